using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

public class CombinationTests
{
    private const string Solar = "type=variable elcc_class=solar nameplate_mw=100",
        Storage = "type=limited_duration elcc_class=storage nameplate_mw=50 eford=0.2";

    /// <summary>100 MW of ICAP are committed, and both tests are 40.</summary>
    private static Scenario Tested(int year = 2025) =>
        new Scenario(year).Unit("H", 100, 100, "combination").Tested("H", 40, 40);

    private static Scenario OfParts(int year, string accreditation, params string[] parts) =>
        new Scenario(year)
            .Unit("H", 100, 0, "combination", factor: null)
            .Add("accreditation", $"resource=H delivery_year=$year {accreditation}")
            .Add("components", [.. parts.Select(part => $"resource=H delivery_year=$year {part}")])
            .Add(
                "class_ratings",
                "elcc_class=solar delivery_year=$year rating=0.3",
                "elcc_class=storage delivery_year=$year rating=0.75"
            );

    private static string Mw(Run run, string day) =>
        string.Join(' ', run.Show("charges", "mw", row => row["date"] == day));

    [Theory]
    [InlineData("mfo_mw=200", Solar, "0.4")]
    [InlineData("mfo_mw=100", Solar, "0.6")]
    [InlineData("mfo_mw=50", Solar, "1")]
    [InlineData("mfo_mw=200 icap_mw=120", Solar, "0.5")]
    [InlineData("mfo_mw=200 icap_mw=120 cir_mw=30", Solar, "0.25")]
    [InlineData("mfo_mw=200", "type=unlimited nameplate_mw=100 eford=0.1", "0.8")]
    [InlineData("mfo_mw=200 icap_mw=100 accredited_ucap_mw=70", Solar, "0.7")]
    [InlineData("", Solar, "")]
    [InlineData("mfo_mw=200", "type=variable elcc_class=wind nameplate_mw=100", "")]
    public async Task Accredited_UCAP_is_the_sum_of_the_components_up_to_the_Maximum_Facility_Output(
        string accreditation,
        string part,
        string factor
    ) =>
        Assert.Equal(
            [factor],
            (await OfParts(2024, accreditation, Storage, part).Settle()).Show("positions", "ucap_factor")
        );

    [Fact]
    public async Task From_2026_a_fall_in_a_components_rating_or_adjustment_is_an_accreditation_deficiency()
    {
        // At the auction: 100 x 0.35 x 1.2 + 30 = 72 MW. Finally: 60.
        var run = await OfParts(
                2026,
                "mfo_mw=100",
                Storage,
                Solar,
                "stage=bra type=variable elcc_class=solar performance_adjustment=1.2"
            )
            .Add(
                "class_ratings",
                "elcc_class=solar delivery_year=$year stage=bra rating=0.35",
                "elcc_class=storage delivery_year=$year stage=bra rating=0.75"
            )
            .Add("commitments", "id=C resource=H seller=S1 delivery_year=$year auction=BRA ucap_mw=75")
            .Tested("H", 100, 100)
            .Settle();
        Assert.Equal(
            ["accreditation_deficiency S1 H rpm 12 200 2400.00", "deficiency S1 H rpm 3 240 720.00"],
            run.On("2026-06-01")
        );
    }

    [Theory]
    [InlineData(2025, "10", "55", "10")]
    [InlineData(2024, "10", "10", "55")]
    public async Task In_both_eras_the_95th_percentile_comes_off_the_ICAP_commitment(
        int year,
        string october,
        string november,
        string may
    )
    {
        var run = await Tested(year)
            .Add(
                "variable_output",
                "resource=H delivery_year=$year season=summer mw=50",
                "resource=H delivery_year=$year season=winter mw=5"
            )
            .Settle();
        Assert.Equal(
            (october, november, may),
            (Mw(run, $"{year}-10-31"), Mw(run, $"{year}-11-01"), Mw(run, $"{year + 1}-05-01"))
        );
    }

    [Theory]
    [InlineData("2025-10-31T09:00", false)]
    [InlineData("2025-10-31T10:00", true)]
    [InlineData("2026-05-01T21:00", true)]
    [InlineData("2026-05-02T01:00Z", true)]
    [InlineData("2026-05-01T22:00", false)]
    [InlineData("2025-11-01T08:00", true)]
    [InlineData("2025-11-01T09:00", false)]
    [InlineData("2026-04-30T17:00", false)]
    [InlineData("2026-04-30T18:00", true)]
    public async Task Summer_counts_the_hours_ending_11_to_22_and_winter_all_but_those_beginning_9_to_17(
        string time,
        bool counts
    )
    {
        // Of 0 and 20 the 95th percentile is 19.
        var run = await Tested()
            .Add(
                "hourly_output",
                "resource=H time=2025-07-01T12:00 mw=0",
                "resource=H time=2026-01-01T00:00 mw=0",
                $"resource=H time={time} mw=20"
            )
            .Settle();
        Assert.Equal(counts ? "41" : "60", Mw(run, time[..10]));
        Assert.Contains("of the 2,208 summer hours of 2025/2026", run.Errors);
    }

    [Fact]
    public async Task A_percentile_that_is_given_wins_and_one_that_is_missing_is_a_gap_only_where_the_test_is_short()
    {
        var market = Tested()
            .Add("hourly_output", "resource=H time=2025-07-01T12:00 mw=50")
            .Add("variable_output", "resource=H delivery_year=$year season=summer mw=0");
        var run = await market.Settle(3);
        Assert.Equal(
            ("60", "", "H variable_output 2025-11-01 2026-04-30"),
            (Mw(run, "2025-06-01"), Mw(run, "2025-11-01"), run.Gaps.Single())
        );
        Assert.Empty((await market.Change("rating_tests", "date=2026-01-15", "tested_mw=100").Settle()).Gaps);
    }

    [Theory]
    [InlineData(
        "2025-07-01T16:00Z",
        "line 3, column resource: line 2 also has resource H, time 2025-07-01T12:00:00-04:00"
    )]
    [InlineData("2025-07-01T12:30", "line 3, column time: '2025-07-01T12:30:00' is not the start of an hour")]
    public async Task An_hour_is_given_once_by_its_start(string time, string message) =>
        Assert.Contains(
            message,
            (
                await Tested()
                    .Add("hourly_output", "resource=H time=2025-07-01T12:00 mw=1", $"resource=H time={time} mw=2")
                    .Settle(2)
            ).Errors
        );
}
