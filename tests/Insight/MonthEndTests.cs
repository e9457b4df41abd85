using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

public class MonthEndTests
{
    private const string Columns = "month line billed accrued forecast";

    /// <summary>A unit tests 5 MW short in summer, for $1,200 a day, and has no winter test yet.</summary>
    private static Scenario SummerTested(int year = 2025) =>
        new Scenario(year)
            .Unit("U2", 50, 50, "unlimited")
            .Add("rating_tests", $"resource=U2 date={year}-07-15 tested_mw=45");

    /// <summary>Another is also 20 MW short from 22 November to 10 January, for $4,800 a day.</summary>
    private static Scenario Fleet => SummerTested().Unit("U1", 100, 100).Derate("U1", "2025-11-22", "2026-01-10", 80);

    /// <summary>Of 10 MW sold, registration a nominates 6 and b only 3. Neither is tested.</summary>
    private static Scenario Demand =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Add(
                "registrations",
                "registration=a resource=D delivery_year=$year nominated_mw=6",
                "registration=b resource=D delivery_year=$year nominated_mw=3"
            );

    [Fact]
    public async Task Each_line_is_split_at_the_day_and_falls_on_its_bill()
    {
        var run = await Fleet.Settle(0, "--as-of", "2025-12-20");

        Assert.Equal(
            [
                "2025-11 deficiency 43200.00 0.00 0.00",
                "2025-12 deficiency 0.00 96000.00 52800.00",
                "2026-01 deficiency 0.00 0.00 48000.00",
                "2026-06 rating_test 0.00 183600.00 37200.00",
            ],
            run.Show("month_end", Columns, row => row["party"] == "S1")
        );
        Assert.Contains("2026-06 rating_test_credit 0.00 -183600.00 -37200.00", run.Show("month_end", Columns));
        Assert.Equal(["U2 rating_test 2026-02-28"], run.Show("assumptions", "subject test due"));
        Assert.Empty(run.Gaps);
    }

    [Theory]
    [InlineData("2026-02-28", 0, 1)]
    [InlineData("2026-03-01", 3, 0)]
    public async Task A_test_is_a_gap_once_it_is_overdue(string asOf, int status, int assumptions) =>
        Assert.Equal(assumptions, (await Fleet.Settle(status, "--as-of", asOf)).Rows("assumptions").Count);

    [Fact]
    public async Task In_the_old_era_a_winter_test_that_is_taken_to_pass_leaves_summers_shortfall()
    {
        var run = await SummerTested(2024).Settle(0, "--as-of", "2024-09-30", "--seller", "S1");

        Assert.Equal(["2025-06 rating_test 0.00 146400.00 291600.00"], run.Show("month_end", Columns));
        Assert.Equal(["2025-06 438000.00"], run.Show("bill", "month amount"));
    }

    [Fact]
    public async Task A_registration_is_taken_to_give_what_it_nominates_and_no_more()
    {
        var run = await Demand.Settle(0, "--as-of", "2025-06-30", "--seller", "S1");

        Assert.Equal(["2026-08 load_test 0.00 7200.00 80400.00"], run.Show("month_end", Columns));
        Assert.Equal(["a 2026-03-31", "b 2026-03-31"], run.Show("assumptions", "subject due"));
    }

    [Theory]
    [InlineData("price_responsive_demand")]
    [InlineData("der")]
    public async Task A_PRD_or_DER_test_is_not_due_until_the_year_ends(string type)
    {
        var untested = new Scenario(2028)
            .Unit("D", 10, 10, type)
            .Add("zones", "delivery_year=$year zone=PECO scaling_factor=1")
            .Add("zonal_prices", "delivery_year=$year zone=PECO price=210")
            .Add("registrations", "registration=a resource=D delivery_year=$year nominated_mw=10");

        var run = await untested.Settle(0, "--as-of", "2029-04-30");

        Assert.Equal(["a 2029-05-31"], run.Show("assumptions", "subject due"));
        Assert.NotEmpty((await untested.Settle(3, "--as-of", "2029-06-01")).Gaps);
    }

    [Fact]
    public async Task The_whole_bill_is_kept_to_a_month_and_split_within_it()
    {
        var whole = SummerTested().Add("zonal_prices", "delivery_year=$year zone=PECO price=210");

        var run = await whole.Settle(0, "--bill", "whole", "--month", "2025-09", "--as-of", "2025-09-10");

        Assert.Contains("2025-09 auction_credit 0.00 -100000.00 -200000.00", run.Show("month_end", Columns));
        Assert.Equal(["2025-09-01 2025-09-30"], run.Show("market_lines", "start end").Distinct());
    }

    [Fact]
    public async Task An_emergency_accrues_until_each_instalment_is_billed()
    {
        var run = await Emergencies.Storms.OneShortOneLong().Settle(0, "--as-of", "2026-04-15");

        Assert.Equal(
            [
                "2026-03 non_performance 9733.34 0.00 0.00",
                "2026-04 non_performance 0.00 9733.33 0.00",
                "2026-05 non_performance 0.00 9733.33 0.00",
            ],
            run.Show("month_end", Columns, row => row["party"] == "S1")
        );
    }

    [Fact]
    public async Task A_summer_only_registration_is_overdue_in_November()
    {
        var scenario = Demand.Change("registrations", "registration=b", "winter_nominated_mw=0");

        var run = await scenario.Settle(3, "--as-of", "2025-11-01");

        Assert.Equal(["b load_test 2025-06-01 2026-05-31"], run.Gaps);
        Assert.Equal(["a"], run.Show("assumptions", "subject"));
    }

    [Fact]
    public async Task Results_are_kept_to_a_month_with_its_gaps_alone()
    {
        var october = await Fleet.Settle(0, "--month", "2025-10");
        var december = await Fleet.Settle(3, "--month", "2025-12");

        Assert.Equal(["2026-06 L1 -37200.00", "2026-06 S1 37200.00"], october.Show("bill", "month party amount"));
        Assert.Equal((31, 31), (october.Rows("charges").Count, october.Rows("credits").Count));
        Assert.All(october.Show("positions", "start end"), days => Assert.Equal("2025-10-01 2025-10-31", days));
        Assert.Contains("$148,800.00", december.Output);
        Assert.Single(december.Gaps);
    }

    [Fact]
    public async Task Another_year_has_neither_the_results_nor_the_gaps()
    {
        var run = await Fleet.Settle(0, "--delivery-year", "2026/2027");

        Assert.Equal((0, 0), (run.Rows("charges").Count, run.Rows("bill").Count));
    }

    [Fact]
    public async Task A_running_market_is_split_without_storing_what_is_assumed()
    {
        await using var loaded = await Loaded.OfAsync(Fleet);
        var before = await loaded.JournalsAsync();

        var request = new MonthEndRequest { AsOf = "2025-12-31", Lse = "L1" };
        var answer = await loaded.Insight.GetMonthEndAsync(request, loaded.Market.Options);

        Assert.Equal(("-43200.00", "-332400.00", "-85200.00"), (answer.Billed, answer.Accrued, answer.Forecast));
        Assert.Equal((true, true, 0), (answer.Wholeness.IsWhole, answer.AssumesForOthers, answer.Assumptions.Count));
        Assert.Equal(before, await loaded.JournalsAsync());
    }

    [Fact]
    public async Task What_a_gap_withholds_is_marked()
    {
        using var scratch = new Scratch();
        Fleet.WriteTo(scratch.Path);

        var run = await Run.Of("month-end", scratch.Path, "--as-of", "2026-03-31", "--seller", "S1");

        Assert.Equal(3, run.Status);
        Assert.Matches(@"2026-06 +S1 +rating_test +\$183,600.00 \(part\)", run.Output);
        Assert.Contains("has no winter test", run.Output);
    }

    [Theory]
    [InlineData("--as-of 31/12/2025", "is not a date")]
    [InlineData("--month 2025-13", "is not a month")]
    [InlineData("--delivery-year 2025", "is not a year")]
    [InlineData("--month 2025-12 --delivery-year 2025/2026", "not both")]
    public async Task A_bad_flag_is_named(string flags, string message) =>
        Assert.Contains(message, (await Fleet.Settle(2, flags.Split(' '))).Errors);
}
