using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>Registrations with dates and winter nominations, and tests that start between the hours.</summary>
public class RegistrationTests
{
    /// <summary>10 MW are sold. Registration a nominates 6 of them and b 4, and both pass their test.</summary>
    private static Scenario Registered() =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Drop("capacity")
            .Add(
                "registrations",
                "registration=a resource=D delivery_year=$year nominated_mw=6 seller=S1",
                "registration=b resource=D delivery_year=$year nominated_mw=4 seller=S1"
            )
            .Add(
                "load_tests",
                "registration=a date=2025-08-12 reduction_mw=6",
                "registration=b date=2025-08-12 reduction_mw=4"
            );

    /// <summary>A site of 10 MW, which a test from some time on 12 August is read from.</summary>
    private static Scenario Metered(string start) =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Add("registrations", "registration=a resource=D delivery_year=$year nominated_mw=10")
            .Add("load_tests", $"registration=a date=2025-08-12 start_time={start}")
            .Add("sites", "site=a delivery_year=$year method=firm_service_level peak_load_mw=10 loss_factor=1");

    [Theory]
    [InlineData("", "", "2025-06-01 10")]
    [InlineData("", "end=2025-12-31", "2025-06-01 10|2026-01-01 6")]
    [InlineData("", "start=2025-07-01", "2025-06-01 6|2025-07-01 10")]
    [InlineData("", "winter_nominated_mw=0", "2025-06-01 10|2025-11-01 6|2026-05-01 10")]
    [InlineData("winter_nominated_mw=8", "winter_nominated_mw=1", "2025-06-01 10|2025-11-01 9|2026-05-01 10")]
    [InlineData("winter_nominated_mw=9", "", "2025-06-01 10|2025-11-01 10|2026-05-01 10")]
    [InlineData("end=2026-02-28", "end=2026-02-28", "2025-06-01 10|2026-03-01 0")]
    public async Task Registrations_give_the_ICAP_by_their_dates_and_the_season(string a, string b, string icap)
    {
        var scenario = Registered()
            .Change("registrations", "registration=a", a)
            .Change("registrations", "registration=b", b);

        Assert.Equal(icap.Split('|'), (await scenario.Settle()).Show("positions", "start icap_mw"));
    }

    [Fact]
    public async Task A_row_in_capacity_wins_on_its_days()
    {
        var run = await Registered()
            .Add("capacity", "resource=D seller=S1 start=2025-10-01 end=2025-10-31 icap_mw=7")
            .Settle();

        Assert.Equal(["2025-06-01 10", "2025-10-01 7", "2025-11-01 10"], run.Show("positions", "start icap_mw"));
        Assert.Equal(["deficiency S1 D rpm 3 240 720.00"], run.On("2025-10-31"));
    }

    [Fact]
    public async Task Registrations_that_name_no_seller_give_no_ICAP() =>
        Assert.Contains(
            "D capacity 2025-06-01 2026-05-31",
            (await Registered().Change("registrations", "", "seller=").Settle(3)).Gaps
        );

    [Fact]
    public async Task ICAP_that_is_given_is_held_against_each_seasons_nominations()
    {
        var run = await Registered()
            .Change("registrations", "", "seller= winter_nominated_mw=3")
            .Add("capacity", "resource=D seller=S1 $all icap_mw=10")
            .Settle();

        Assert.Empty(run.Rows("charges"));
        Assert.Contains("only 6 MW are registered for 2025-11-01 to 2026-04-30", run.Errors);
    }

    [Fact]
    public async Task A_registration_that_takes_over_after_the_test_needs_none_and_takes_no_share()
    {
        var run = await Registered()
            .Change("registrations", "registration=b", "end=2025-09-30")
            .Add(
                "registrations",
                "registration=c resource=D delivery_year=$year nominated_mw=4 seller=S1 start=2025-10-01"
            )
            .Settle();

        Assert.Equal(["a 6 0", "b 4 0"], run.Show("compliance", "registration share_mw compliance_mw"));
        Assert.Equal(("", 0), (run.Errors, run.Rows("charges").Count));
    }

    [Fact]
    public async Task A_later_registrations_own_test_is_warned_of_as_unused()
    {
        var run = await Registered()
            .Change("registrations", "registration=b", "start=2025-09-01")
            .Change("load_tests", "registration=b", "date=2025-09-09")
            .Settle();

        Assert.Contains("b was not in effect when D was tested on 2025-08-12", run.Errors);
        Assert.Equal(["load_test S1 PECO cp rpm 4 240 960.00"], run.On("2025-10-01"));
    }

    [Theory]
    [InlineData("end=2025-07-31", "column date: b is in effect only for 2025-06-01 to 2025-07-31")]
    [InlineData("end=2026-06-01", "column end: 2026-06-01 is not in 2025/2026")]
    [InlineData("start=2025-08-01 end=2025-07-01", "column end: 2025-07-01 is before the start")]
    public async Task Dates_that_cannot_be_right_are_refused(string dates, string error) =>
        Assert.Contains(error, (await Registered().Change("registrations", "registration=b", dates).Settle(2)).Errors);

    [Theory]
    [InlineData("", "6")]
    [InlineData("end=2025-11-30", "10")]
    [InlineData("winter_nominated_mw=2", "7.5")]
    public async Task A_dispatch_calls_its_part_of_what_is_nominated_that_day(string other, string expectedMw)
    {
        var run = await Registered()
            .Change("registrations", "registration=b", other)
            .Add("lda_parameters", "delivery_year=$year lda=RTO net_cone_icap=360")
            .Add("emergencies", "area=RTO start=2025-12-23T18:00 end=2025-12-23T18:05")
            .Add("dispatches", "registration=a start=2025-12-23T18:00 end=2025-12-23T19:00")
            .Add(
                "sites",
                "site=a delivery_year=$year method=firm_service_level winter_peak_load_mw=8 weather_factor=1 loss_factor=1"
            )
            .Add("meter_readings", "site=a time=2025-12-23T18:00 metered_mw=7")
            .Settle();

        Assert.Equal([expectedMw], run.Show("performance_lines", "expected_mw"));
    }

    [Fact]
    public async Task A_derate_can_be_tried_on_registered_ICAP()
    {
        using var scratch = new Scratch();
        Registered().WriteTo(scratch.Path);

        var run = await Run.Of(
            "what-if",
            scratch.Path,
            "--derate",
            "resource=D,start=2025-10-01,end=2025-10-02,icap_mw=9"
        );

        Assert.Contains("$480.00", run.Output);
    }

    // The hours from 14:00, 15:00 and 16:00 reduce by 3, 6 and 2 MW.
    [Theory]
    [InlineData("14:00", "4.5")]
    [InlineData("14:30", "5.5")] // (6 x 30 + 6 x 60 + 4 x 30) / 120
    [InlineData("14:20", "5.4")] // (4.5 x 40 + 6 x 60) / 100: the last 20 minutes are not measured.
    [InlineData("14:45", "4.571429")] // (6 x 60 + 2.667 x 45) / 105
    public async Task Hourly_readings_measure_the_clock_hours_with_30_minutes_of_the_test(
        string start,
        string reduction
    )
    {
        var scenario = Metered(start)
            .Add(
                "meter_readings",
                "site=a time=2025-08-12T14:00 metered_mw=7",
                "site=a time=2025-08-12T15:00 metered_mw=4",
                "site=a time=2025-08-12T16:00 metered_mw=8"
            );

        Assert.Equal([reduction], (await scenario.Settle()).Show("compliance", "reduction_mw"));
    }

    [Fact]
    public async Task Five_minute_readings_measure_just_the_two_hours_and_every_one_is_needed()
    {
        // From 14:05 the load is 4 MW. The test's last five minutes draw 10, and those around it 1.
        var scenario = Metered("14:05");
        for (var interval = 0; interval <= 25; interval++)
        {
            var time = new TimeOnly(14, 0).AddMinutes(5 * interval);
            var mw = interval switch
            {
                0 or 25 => 1,
                24 => 10,
                _ => 4,
            };
            scenario.Add("meter_readings", $"site=a time=2025-08-12T{time:HH:mm} minutes=5 metered_mw={mw}");
        }

        Assert.Equal(["5.75"], (await scenario.Settle()).Show("compliance", "reduction_mw"));
        var run = await scenario.Drop("meter_readings", "metered_mw=10").Settle(3);
        Assert.Contains("the metered_mw of a for the 5 minutes from 16:00", run.Files["gaps.csv"]);
    }

    [Fact]
    public async Task A_test_between_the_marks_is_refused() =>
        Assert.Contains("must start on a five-minute mark", (await Metered("14:07").Settle(2)).Errors);
}
