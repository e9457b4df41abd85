using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

public class SiteTests
{
    /// <summary>Registration a is one site, whose load is 4 and then 6 MW where it would have been 7.</summary>
    private static Scenario Metered(string day = "2025-08-12", string site = "") =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Add("registrations", "registration=a resource=D delivery_year=$year nominated_mw=10")
            .Add("load_tests", $"registration=a date={day} start_time=14:00")
            .Add(
                "sites",
                $"site=a delivery_year=$year method=firm_service_level peak_load_mw=10 winter_peak_load_mw=8 weather_factor=1.25 loss_factor=1.1 {site}"
            )
            .Add(
                "meter_readings",
                $"site=a time={day}T14:00 metered_mw=4 comparison_mw=7",
                $"site=a time={day}T15:00 metered_mw=6 comparison_mw=7",
                $"site=a time={day}T16:00 metered_mw=0 comparison_mw=7"
            );

    [Theory]
    [InlineData("2025-10-31", "", "4.5")]
    [InlineData("2025-11-01", "", "5.5")]
    [InlineData("2026-04-30", "", "5.5")]
    [InlineData("2026-05-01", "", "4.5")]
    [InlineData("2025-08-12", "peak_load_mw=5", "0.3")]
    [InlineData("2025-08-12", "method=guaranteed_load_drop", "2.2")]
    [InlineData("2025-08-12", "method=guaranteed_load_drop peak_load_mw=7", "1.5")]
    [InlineData("2026-01-13", "method=guaranteed_load_drop winter_peak_load_mw=4", "0.55")]
    public async Task A_reduction_is_the_two_hour_average_by_the_sites_method_and_the_season(
        string day,
        string site,
        string reduction
    ) => Assert.Equal([reduction], (await Metered(day, site).Settle()).Show("compliance", "reduction_mw"));

    [Fact]
    public async Task A_reduction_that_is_given_wins() =>
        Assert.Equal(
            ["9"],
            (await Metered().Change("load_tests", "", "reduction_mw=9").Settle()).Show("compliance", "reduction_mw")
        );

    [Theory]
    [InlineData(
        "meter_readings",
        "metered_mw=6",
        "metered_mw=",
        "the metered_mw of a for the hour from 15:00 in meter_readings"
    )]
    [InlineData(
        "meter_readings",
        "metered_mw=6",
        "time=2025-08-13T15:00",
        "the metered_mw of a for the hour from 15:00 in meter_readings"
    )]
    [InlineData("meter_readings", "metered_mw=4", "comparison_mw=", "the comparison_mw of a for the hour from 14:00")]
    [InlineData("sites", "", "loss_factor=", "the loss_factor of a in sites")]
    public async Task Meter_data_that_is_missing_is_a_gap_and_never_a_load_of_zero(
        string table,
        string match,
        string change,
        string supply
    )
    {
        var run = await Metered(site: "method=guaranteed_load_drop").Change(table, match, change).Settle(3);
        Assert.Contains($"Supply {supply}", run.Rows("gaps").Single()["message"]);
        Assert.Empty(run.Rows("charges"));
    }

    [Theory]
    [InlineData("start_time=", "reduction_mw: give reduction_mw, or a start_time")]
    [InlineData("start_time=22:05", "start_time: a test that is read from meters must start on a five-minute mark")]
    public async Task A_metered_test_needs_a_start_that_leaves_it_two_hours_of_its_day(string change, string message) =>
        Assert.Contains(
            $"load_tests.csv, line 2, column {message}",
            (await Metered().Change("load_tests", "", change).Settle(2)).Errors
        );

    [Theory]
    [InlineData("", "b")]
    [InlineData("submitted=2024-11-30", "a b")]
    [InlineData("ucap_mw=6", "a b")]
    public async Task A_site_replaced_early_may_not_be_registered_again_that_year(string request, string registered)
    {
        var run = await Metered()
            .Add("registrations", "registration=b resource=D delivery_year=$year nominated_mw=1 waived=true")
            .Unit("Old", 5, 5, "energy_efficiency")
            .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=5")
            .Add("departed_sites", "replacement=R site=a")
            .Add(
                "replacements",
                $"id=R seller=S1 resource=Old source_type=buy_bid source=B ucap_mw=5 $all submitted=2024-11-29 early_reason=departed_load {request}"
            )
            .Settle();
        Assert.Equal(registered, string.Join(' ', run.Show("compliance", "registration")));
        Assert.Equal(
            registered == "b",
            run.Errors.Contains("registrations.csv, line 2, column registration: site a departed")
        );
    }
}
