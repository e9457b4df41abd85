using Capsettle.Elcc.Engine;

namespace Capsettle.Tests.Elcc;

/// <summary>Cases without outages, against 10 MW of firm supply, whose answers are exact.</summary>
public sealed class SmallCaseTests
{
    private static (double Days, double Hours, double Events, double Mwh) Indices(Study study)
    {
        var result = study.Adequacy();
        Assert.Equal(0, result.EueMwh.Stderr);
        return (result.LoleDays.Value, result.Lolh.Value, result.Events.Value, Math.Round(result.EueMwh.Value, 9));
    }

    private static Study ShortIn(int length, params int[] hours) =>
        Made.Firm([.. Enumerable.Range(0, length).Select(hour => hours.Contains(hour) ? 11.0 : 10)]);

    [Fact]
    public void Two_short_hours_of_one_day_are_two_events() => Assert.Equal((1, 2, 2, 2), Indices(ShortIn(24, 8, 18)));

    [Fact]
    public void An_event_across_midnight_is_two_days() => Assert.Equal((2, 2, 1, 2), Indices(ShortIn(48, 23, 24)));

    [Fact]
    public void A_day_is_a_calendar_day_in_the_zone_of_the_study() =>
        Assert.Equal((1, 2, 1, 2), Indices(ShortIn(48, 23, 24).With(s => s with { TimeZone = "America/New_York" })));

    [Theory]
    [InlineData("2024-11-03T00:00-04:00", 24, 1)]
    [InlineData("2024-11-03T00:00-04:00", 25, 2)]
    [InlineData("2025-03-09T00:00-05:00", 22, 1)]
    [InlineData("2025-03-09T00:00-05:00", 23, 2)]
    [InlineData("2024-02-28T00:00-05:00", 24, 2)]
    public void Clock_changes_and_leap_days_are_ordinary(string start, int secondShortHour, int days)
    {
        var study = ShortIn(48, 0, secondShortHour).With(s => s with { TimeZone = "America/New_York" });
        Assert.Equal(
            days,
            Indices(
                study with
                {
                    WeatherYears = [study.WeatherYears[0] with { Start = DateTimeOffset.Parse(start) }],
                }
            ).Days
        );
    }

    [Theory]
    [InlineData(false, null, 5)]
    [InlineData(true, null, 5)]
    [InlineData(false, 4.0, 2)]
    [InlineData(true, 4.0, 2)]
    public void Batteries_share_by_effective_nameplate_in_either_order(bool reversed, double? duration, double unserved)
    {
        StorageResource[] batteries =
        [
            new("a", "s", 10, 10) { DurationHours = duration },
            new("b", "s", 10, 40) { DurationHours = duration },
        ];
        Assert.Equal(
            unserved,
            Indices(Made.Firm(20, 30) with { Storage = reversed ? [batteries[1], batteries[0]] : batteries }).Mwh
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.4, 6)]
    [InlineData(0, 10)]
    public void A_year_starts_at_the_initial_charge(double charge, double unserved) =>
        Assert.Equal(
            unserved,
            Indices(
                (Made.Firm(20) with { Storage = [new("a", "s", 10, 10)] }).With(s => s with { InitialCharge = charge })
            ).Mwh
        );

    [Fact]
    public void Supply_equal_to_load_is_not_short_whatever_the_rounding() =>
        Assert.Equal(
            (0, 0, 0, 0),
            Indices(
                Made.Firm(0.1 + 0.2, 0.3) with
                {
                    Units = [new("a", "c", 0.15, 0, null), new("b", "c", 0.15, 0, null)],
                }
            )
        );

    [Fact]
    public void A_day_counts_at_its_peak_only_if_the_hour_of_highest_load_is_short()
    {
        var result = (
            Made.Firm(15, 12).WithProfile("sun", 1, 0) with
            {
                Variable = [new("sun", "solar", 5, "sun")],
            }
        ).Adequacy();
        Assert.Equal((1, 0), (result.LoleDays.Value, result.LolePeakDays.Value));
    }

    [Fact]
    public void Weather_years_count_equally()
    {
        var study = Made.Firm(13) with
        {
            WeatherYears =
            [
                new("a", Made.July, [13]),
                new("b", Made.July.AddYears(1), [10]),
                new("c", Made.July.AddYears(2), [10]),
            ],
        };
        Assert.Equal(1, Indices(study.With(s => s with { Trials = 4 })).Mwh);
    }

    [Fact]
    public void Resources_count_in_the_proportion_offered()
    {
        // 20 - 5 from the unit - 1 from the wind - 2 from the battery; the Energy Resource adds nothing.
        var study = Made.Firm(20).WithProfile("wind", 0.5) with
        {
            Units =
            [
                new("half", "c", 10, 0, null) { Offered = 0.5 },
                new("energy only", "c", 100, 0, null) { Offered = 0 },
            ],
            Variable = [new("wind", "wind", 8, "wind") { Offered = 0.25 }],
            Storage = [new("battery", "s", 4, 16) { Offered = 0.5 }],
        };
        Assert.Equal(12, Indices(study).Mwh);
    }
}
