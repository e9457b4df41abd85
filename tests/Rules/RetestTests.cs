using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>On 10 July registration a, of D, reduces by 4 of its 10 MW. Registration b, of E in the same zone, delivers all that it nominates.</summary>
public class RetestTests
{
    // With these MW beside it, a is just under 25% of the seller's, or exactly that.
    private const int Few = 31,
        Many = 30;

    private static Scenario Market(int others, params string[] retests) =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Unit("E", others, others, "demand")
            .Add(
                "registrations",
                "registration=a resource=D delivery_year=$year nominated_mw=10",
                $"registration=b resource=E delivery_year=$year nominated_mw={others}"
            )
            .Add(
                "load_tests",
                [
                    "registration=a date=2025-07-10 reduction_mw=4",
                    $"registration=b date=2025-07-10 reduction_mw={others}",
                    .. retests.Select(cells => $"registration=a reduction_mw=8 {cells}"),
                ]
            );

    private static async Task<string> Standing(Scenario market) =>
        string.Join(' ', (await market.Settle()).Show("compliance", "reduction_mw"));

    [Theory]
    [InlineData(Few, "6 31")]
    [InlineData(Many, "8 30")]
    public async Task With_under_25_percent_failed_the_latest_retest_stands_and_from_25_percent_there_is_one(
        int others,
        string standing
    ) => Assert.Equal(standing, await Standing(Market(others, "date=2025-07-20", "date=2025-07-30 reduction_mw=6")));

    [Theory]
    [InlineData(Many, "date=2025-09-01 requested=2025-08-24", "8 30")]
    [InlineData(Many, "date=2025-09-01 requested=2025-08-25", "4 30")]
    [InlineData(Many, "date=2025-08-24", "8 30")]
    [InlineData(Few, "date=2025-09-01 requested=2025-08-25", "8 31")]
    public async Task The_one_retest_is_requested_before_the_46th_day(int others, string retest, string standing) =>
        Assert.Equal(standing, await Standing(Market(others, retest)));

    [Fact]
    public async Task A_retest_is_withheld_while_its_request_date_or_the_share_that_failed_is_not_known()
    {
        Assert.Equal(["a retest 2025-06-01 2026-05-31"], (await Market(Many, "date=2025-08-25").Settle(3)).Gaps);
        Assert.Equal(
            ["a retest", "b load_test"],
            (await Market(Few, "date=2025-07-20").Drop("load_tests", "registration=b").Settle(3)).Show(
                "gaps",
                "subject missing"
            )
        );
    }

    [Theory]
    [InlineData("2025-07-10", "2025-10-31", "8 31")]
    [InlineData("2025-07-10", "2025-11-01", "4 31")]
    [InlineData("2025-11-01", "2026-04-30", "8 31")]
    [InlineData("2026-02-28", "2026-05-01", "4 31")]
    [InlineData("2026-03-01", "2026-05-31", "8 31")]
    public async Task A_retest_is_in_the_tests_own_season_or_in_May_after_March(
        string test,
        string retest,
        string standing
    ) =>
        Assert.Equal(
            standing,
            await Standing(Market(Few, $"date={retest}").Change("load_tests", "date=2025-07-10", $"date={test}"))
        );

    [Theory]
    [InlineData("mill", "2025-07-20", "8 29")]
    [InlineData("mill", "2025-07-21", "4 31")]
    [InlineData("", "2025-07-20", "8 31")]
    public async Task A_retest_covers_failed_registrations_and_their_affiliates_together(
        string affiliates,
        string day,
        string standing
    ) =>
        Assert.Equal(
            standing,
            await Standing(
                Market(Few, "date=2025-07-20")
                    .Change("registrations", "", $"affiliates={affiliates}")
                    .Add("load_tests", $"registration=b date={day} reduction_mw=29")
            )
        );

    [Theory]
    [InlineData(Few, "2025-07-18T14:00", "4 31")]
    [InlineData(Few, "2025-07-18T14:01", "8 31")]
    [InlineData(Many, "2025-07-18T14:00", "8 30")]
    public async Task With_under_25_percent_failed_the_seller_may_elect_48_hours_ahead_to_keep_the_first_result(
        int others,
        string elected,
        string standing
    ) => Assert.Equal(standing, await Standing(Market(others, $"date=2025-07-20 start_time=14:00 elected={elected}")));

    [Theory]
    [InlineData("resources", "lda=PS")]
    [InlineData("commitments", "ucap_mw=0")]
    public async Task The_share_that_failed_is_of_the_MW_tested_in_one_zone(string table, string change) =>
        Assert.Equal(
            "8 31",
            await Standing(
                Market(Few, "date=2025-07-20", "date=2025-07-30 reduction_mw=6").Change(table, "resource=E", change)
            )
        );

    [Fact]
    public async Task A_retest_that_does_not_count_is_named_with_its_cause() =>
        Assert.Contains(
            "warning: load_tests.csv, line 4, column date: this retest does not count: it is not in the season",
            (await Market(Few, "date=2025-11-01").Settle()).Errors
        );
}
