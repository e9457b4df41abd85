using NodaTime;

namespace Capsettle.Tests.Import;

/// <summary>Each value must land in its own hour, however the file writes its times.</summary>
public sealed class SeriesTimeTests : ImportTest
{
    private static readonly DateTimeZone Eastern = DateTimeZoneProviders.Tzdb["America/New_York"];

    public static TheoryData<int, int, string, bool> Clocks() =>
        [
            .. from month in new[] { 3, 11 }
            from minutes in new[] { 5, 15, 30, 60 }
            from label in new[] { "start", "end on the old clock", "end on the new clock", "start and end" }
            from isNewestFirst in new[] { false, true }
            select (month, minutes, label, isNewestFirst),
        ];

    [Theory]
    [MemberData(nameof(Clocks))]
    public void Every_hour_around_a_clock_change_keeps_its_energy(
        int month,
        int minutes,
        string label,
        bool isNewestFirst
    )
    {
        var first = Instant.FromUtc(2025, month, month == 3 ? 9 : 2, 2, 0);
        var perHour = 60 / minutes;
        var rows = Enumerable
            .Range(0, 9 * perHour)
            .Select(i =>
            {
                var start = first + Duration.FromMinutes(i * minutes);
                var startClock = start.InZone(Eastern).ToDateTimeUnspecified();
                var endClock = start.Plus(Duration.FromMinutes(minutes)).InZone(Eastern).ToDateTimeUnspecified();
                var times = label switch
                {
                    "start" => $"{startClock:s}",
                    "end on the old clock" => $"{startClock.AddMinutes(minutes):s}",
                    "end on the new clock" => $"{endClock:s}",
                    _ => $"{startClock:s},{endClock:s}",
                };
                return $"{times},{(1200 + (12 * (i / perHour))) / perHour}";
            });
        var header = label == "start and end" ? "From,To,MWh" : "Datetime,MWh";

        var run = Import(
            "series",
            [header, .. isNewestFirst ? rows.Reverse() : rows],
            ["--load", "--time-zone", "America/New_York", "--stamp", label.Split(' ')[0]]
        );

        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(
            Enumerable.Range(0, 9).Select(hour => $"{first + Duration.FromHours(hour)},{1200 + (12 * hour)}"),
            Written("load")[1..]
        );
    }

    [Fact]
    public void Hour_ending_load_in_no_order_needs_its_flags_and_says_which()
    {
        string[] lines =
        [
            "Datetime,ZONE_MW",
            "2015-11-01 03:00:00,103",
            "2015-11-01 02:00:00,101",
            "2015-11-02 00:00:00,104",
            "2015-11-01 01:00:00,100",
            "2015-11-01 04:00:00,104",
            "2015-11-01 02:00:00,102",
        ];

        var refused = Import("series", lines, "--load");
        AssertRefused(refused, "suggests --stamp end");
        Assert.Contains("--time-zone America/New_York", refused.Error);
        var run = Import("series", lines, "--load", "--stamp", "end", "--time-zone", "EPT");

        Assert.StartsWith("100 101 102 103 104 -", Values("load"));
        Assert.Equal("2015-11-01T04:00:00Z,100", Written("load")[1]);
        Assert.Contains("the rows are in no order", run.Error);
    }

    [Fact]
    public void A_time_that_the_clock_skips_shows_a_wrong_flag() =>
        AssertRefused(
            Import(
                "meter",
                ["Time,MW", "2025-03-09 01:00,1", "2025-03-09 02:00,2"],
                "--unit mw --load --stamp start".Split(' ')
            ),
            "skip the time 2025-03-09T02:00:00. Give --stamp end"
        );

    [Theory]
    [InlineData("2025-11-02", "1 2 2* 3-24", "2025-11-03T04:00:00Z,25")]
    [InlineData("2025-11-02", "1-25", "2025-11-03T04:00:00Z,25")]
    [InlineData("2025-03-09", "1 2 4-24", "2025-03-10T03:00:00Z,23")]
    [InlineData("2025-03-09", "1 3-24", "2025-03-10T03:00:00Z,23")]
    [InlineData("2025-03-09", "1-23", "2025-03-10T03:00:00Z,23")]
    [InlineData("2025-07-14", "1-23 0", "2025-07-15T03:00:00Z,24")]
    public void Hours_may_be_numbered_by_the_clock_or_counted(string day, string hours, string last)
    {
        var labels = hours
            .Split(' ')
            .SelectMany(part =>
                part.Split('-') is [var first, var end]
                    ? Enumerable
                        .Range(int.Parse(first), int.Parse(end) - int.Parse(first) + 1)
                        .Select(hour => $"{hour}")
                    : [part]
            )
            .ToList();

        var run = Import(
            "meter",
            ["Date,Hour Ending,MW", .. labels.Select((hour, i) => $"{day},{hour},{i + 1}")],
            "--unit",
            "mw",
            "--load"
        );

        Assert.Equal((0, string.Join(' ', Enumerable.Range(1, labels.Count))), (run.Exit, Values("load")));
        Assert.Equal(last, Written("load")[^1]);
    }

    [Theory]
    [InlineData("Start,kWh", "kw", "0.1")]
    [InlineData("Start,Usage (K Wh)", "kw", "0.1")]
    [InlineData("Start,kW-hr", "kw", "0.1")]
    [InlineData("Start,Kilowatt Hours", "kw", "0.1")]
    [InlineData("Start,Usage", "kwh", "0.1")]
    [InlineData("Start,Demand (kW)", "kw", "0.025")]
    [InlineData("Start,Value", "kw", "0.025")]
    public void Energy_is_added_up_and_power_is_averaged(string header, string unit, string mw)
    {
        Import("meter", [header, .. Quarters("10 20 30 40")], "--unit", unit, "--site", "A");

        Assert.Equal($"A,2025-07-14T18:00:00Z,{mw}", Assert.Single(Written("meter_readings")[1..]));
    }

    [Fact]
    public void A_running_total_gets_a_warning() =>
        Assert.Contains(
            "running total",
            Import(
                "meter",
                ["Start,kWh", .. Quarters(string.Join(' ', Enumerable.Range(5000, 24)))],
                "--unit",
                "kwh",
                "--load"
            ).Error
        );

    [Fact]
    public void An_hour_that_lacks_an_interval_is_missing()
    {
        var run = Import(
            "meter",
            ["Start,MWh", .. Quarters("1 1 1 1 1 absent 1 1 1 N/A 1 1 1 -9999 1 1")],
            "--unit",
            "mwh",
            "--load"
        );

        Assert.Equal((3, "4 - - -"), (run.Exit, Values("load")));
        Assert.Contains("the rows cover only 45 of its minutes", run.Output);
    }

    [Fact]
    public void A_meter_may_change_its_interval_when_each_row_has_both_ends()
    {
        string[] lines =
        [
            "Date,Start Time,End Time,kWh",
            "2025-07-14,22:00,23:00,8",
            "2025-07-14,23:00,23:30,4",
            "2025-07-14,23:30,00:00,5",
        ];

        Import("meter", lines, "--unit", "kw", "--load");

        Assert.Equal("0.008 0.009", Values("load"));
    }

    [Fact]
    public void A_column_of_time_zones_tells_the_repeated_hours_apart()
    {
        string[] lines = ["Start,Time Zone,MW", "2025-11-02 01:00,EST,2", "2025-11-02 01:00,EDT,1"];

        Import("meter", lines, "--unit", "mw", "--load", "--minutes", "60");

        Assert.Equal(["2025-11-02T05:00:00Z,1", "2025-11-02T06:00:00Z,2"], Written("load")[1..]);
    }

    [Theory]
    [InlineData(
        "load",
        "datetime_beginning_utc,datetime_beginning_ept,load_area,mw",
        "2025-07-14 07:00:01,2025-07-14 03:00:01,RTO,5"
    )]
    [InlineData(
        "load",
        "datetime_beginning_utc,datetime_beginning_ept,load_area,mw",
        "2025-07-14 06:59:59,2025-07-14 03:00:00,RTO,5"
    )]
    [InlineData("eia930", "date_time,demand", "2025-07-14 08:00:02,5")]
    [InlineData("series --load --minutes 60 --time-zone UTC", "Date,Start Time,MW", "2025-07-14,06:59:58,5")]
    public void Stray_seconds_are_dropped_with_a_warning(string command, string header, string row)
    {
        var words = command.Split(' ');

        var run = Import(words[0], [header, row], words[1..]);

        Assert.Equal((0, "2025-07-14T07:00:00Z,5"), (run.Exit, Written("load")[1]));
        Assert.Matches("line 2, .* has stray seconds", run.Error);
    }

    [Fact]
    public void A_time_off_the_intervals_is_refused() =>
        AssertRefused(
            Import("meter", ["Start,MW", .. Quarters("1 1 1 1"), "2025-07-14 15:07,1"], "--unit", "mw", "--load"),
            "line 6, column MW: an interval of 15 minutes cannot start at 2025-07-14T19:07:00Z"
        );

    private static IEnumerable<string> Quarters(string values) =>
        values
            .Split(' ')
            .Select((value, i) => $"{new DateTime(2025, 7, 14, 14, 0, 0).AddMinutes(15 * i):s},{value}")
            .Where(line => !line.Contains("absent"));
}
