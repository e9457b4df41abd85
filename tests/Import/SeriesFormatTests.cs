namespace Capsettle.Tests.Import;

/// <summary>Made-up files in the layouts that people download.</summary>
public sealed class SeriesFormatTests : ImportTest
{
    private const string GreenButtonHeader = "TYPE,DATE,START TIME,END TIME,USAGE (kWh),COST,NOTES";

    private static readonly string[] ByFuel =
    [
        "datetime_beginning_utc,datetime_beginning_ept,fuel_type,mw,fuel_percentage_of_total,is_renewable",
        "7/20/2025 4:00:00 PM,7/20/2025 12:00:00 PM,Gas,50000,0.4,False",
        "7/20/2025 4:00:00 PM,7/20/2025 12:00:00 PM,Solar,900,0.01,True",
        "7/20/2025 4:00:00 PM,7/20/2025 12:00:00 PM,Wind,250,0.01,True",
        "7/20/2025 5:00:00 PM,7/20/2025 1:00:00 PM,Gas,51000,0.4,False",
        "7/20/2025 5:00:00 PM,7/20/2025 1:00:00 PM,Solar,800,0.01,True",
        "7/20/2025 5:00:00 PM,7/20/2025 1:00:00 PM,Wind,500,0.01,True",
    ];

    [Theory]
    [InlineData("meter --unit kw")]
    [InlineData("series --time-zone America/New_York")]
    public void A_Green_Button_file_gives_a_reading_for_each_hour(string command)
    {
        var words = command.Split(' ');
        var hours = Enumerable.Range(0, 24).Select(hour => $"Electric usage,2025-07-14,{hour:00}:00,{hour:00}:59,5,,");

        var run = Import(
            words[0],
            ["Name,A B", "Account Number,1", "", GreenButtonHeader, .. hours],
            [.. words[1..], "--site", "A"]
        );

        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(string.Join(' ', Enumerable.Repeat("0.005", 24)), Values("meter_readings"));
        Assert.Equal("A,2025-07-14T04:00:00Z,0.005", Written("meter_readings")[1]);
    }

    [Fact]
    public void Green_Button_XML_is_scaled_by_its_power_of_ten()
    {
        // 1752465600 is 2025-07-14T04:00:00Z.
        static string[] Feed(int flow) =>
            [
                """<feed xmlns="http://www.w3.org/2005/Atom" xmlns:e="http://naesb.org/espi">""",
                $"<e:ReadingType><e:flowDirection>{flow}</e:flowDirection><e:powerOfTenMultiplier>3</e:powerOfTenMultiplier><e:uom>72</e:uom></e:ReadingType>",
                .. Enumerable
                    .Range(0, 4)
                    .Select(i =>
                        $"<e:IntervalReading><e:timePeriod><e:duration>1800</e:duration><e:start>{1752465600 + (1800 * i)}</e:start></e:timePeriod><e:value>{100 * (i + 1)}</e:value></e:IntervalReading>"
                    ),
                "</feed>",
            ];

        AssertRefused(Import("series", Feed(19), "--site", "A"), "energy sent to the grid");
        Import("series", Feed(1), "--site", "A");

        Assert.Equal(["A,2025-07-14T04:00:00Z,0.3", "A,2025-07-14T05:00:00Z,0.7"], Written("meter_readings")[1..]);
    }

    [Theory]
    [InlineData("wind", "0.25 0.5")]
    [InlineData("solar", "0.9 0.8")]
    public void Generation_by_fuel_gives_the_fuel_of_the_profile(string fuel, string values)
    {
        var run = Import("series", ByFuel, "--profile", fuel, "--nameplate", "1000");

        Assert.Equal((0, values), (run.Exit, Values("profiles")));
        Assert.StartsWith("2025-07-20T16:00:00Z", Written("profiles")[1]);
        Assert.Contains($"The rows have fuel_type {fuel}", run.Output, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void Several_series_are_not_added_unasked()
    {
        AssertRefused(
            Import("series", ByFuel, "--resource", "G"),
            "--where fuel_type=Gas, or give --site-column fuel_type"
        );
        AssertRefused(
            Import("series", ByFuel, "--resource", "G", "--where", "fuel_type=Coal"),
            "one of Gas, Solar, Wind"
        );

        Import(
            "series",
            ByFuel,
            "--resource",
            "G",
            "--where",
            "fuel_type=wind",
            "--where",
            "fuel_type=solar",
            "--site-column",
            "fuel_type"
        );

        Assert.Equal("1150 1300", Values("hourly_output"));
    }

    [Fact]
    public void A_total_is_taken_alone_and_never_added_to_its_parts()
    {
        string[] lines =
        [
            "datetime_beginning_ept,zone,load_area,mw",
            "7/20/2025 1:00,CE,CE,70",
            "7/20/2025 1:00,RTO,RTO,100",
            "7/20/2025 2:00,CE,CE,71",
            "7/20/2025 2:00,RTO,RTO,101",
        ];

        AssertRefused(Import("series", lines, "--load", "--site-column", "load_area"), "RTO seems to be the total");
        Import("series", lines, "--load");

        Assert.Equal(["2025-07-20T05:00:00Z,100", "2025-07-20T06:00:00Z,101"], Written("load")[1..]);
    }

    [Theory]
    [InlineData("2025-07-20T05", "2025-07-20T06")]
    [InlineData("2025-07-20T01-04", "2025-07-20T02-04")]
    public void The_EIA_API_gives_demand_by_the_end_of_its_hour(string first, string second)
    {
        Import(
            "series",
            [
                "period,respondent,respondent-name,type,type-name,value,value-units",
                $"{second},PJM,\"PJM Interconnection, LLC\",DF,Day-ahead demand forecast,95000,megawatthours",
                $"{second},PJM,\"PJM Interconnection, LLC\",D,Demand,91000,megawatthours",
                $"{first},MISO,Midcontinent,D,Demand,70000,megawatthours",
                $"{first},PJM,\"PJM Interconnection, LLC\",DF,Day-ahead demand forecast,94000,megawatthours",
                $"{first},PJM,\"PJM Interconnection, LLC\",D,Demand,90000,megawatthours",
            ],
            "--load"
        );

        Assert.Equal(["2025-07-20T04:00:00Z,90000", "2025-07-20T05:00:00Z,91000"], Written("load")[1..]);
    }

    [Fact]
    public void The_EIA_API_is_read_as_JSON_too()
    {
        var run = Import(
            "series",
            [
                """{"response": {"total": "3", "data": [""",
                """{"period": "2025-07-20T05", "respondent": "PJM", "value": "90000", "value-units": "megawatthours"},""",
                """{"period": "2025-07-20T06", "respondent": "PJM", "value": null, "value-units": "megawatthours"},""",
                """{"period": "2025-07-20T07", "respondent": "PJM", "value": 91000.5, "value-units": "megawatthours"}]}}""",
            ],
            "--load"
        );

        Assert.Equal((3, "90000 - 91000.5"), (run.Exit, Values("load")));
        Assert.StartsWith("2025-07-20T04:00:00Z", Written("load")[1]);
    }

    [Fact]
    public void Gridstatus_load_is_averaged_over_five_minute_intervals()
    {
        var start = new DateTime(2025, 7, 20, 14, 0, 0);
        string At(int i) => $"{start.AddMinutes(5 * i):yyyy-MM-dd HH:mm:ss}-04:00";
        string[] lines =
        [
            ",Time,Interval Start,Interval End,Load,AE,PJM RTO",
            .. Enumerable.Range(0, 12).Select(i => $"{i},{At(i)},{At(i)},{At(i + 1)},{1000 + i},7,{1000 + i}"),
        ];

        AssertRefused(Import("series", lines, "--load"), "Give --unit mw or kw");
        Import("series", lines, "--load", "--unit", "mw");

        Assert.Equal(["2025-07-20T18:00:00Z,1005.5"], Written("load")[1..]);
    }

    [Fact]
    public void PVWatts_is_AC_output_on_standard_time_in_the_years_given()
    {
        string[] lines =
        [
            "PVWatts: Hourly PV Performance Data",
            "DC System Size (kW):,4",
            "Month,Day,Hour,Beam Irradiance (W/m^2),Ambient Temperature (C),DC Array Output (W),AC System Output (W)",
            "7,1,11,800,25,2100,2000",
            "7,1,12,850,26,3150,3000",
            "Totals, , ,1650,51,5250,5000",
        ];
        string[] flags = ["--profile", "solar", "--nameplate", "0.004", "--time-zone", "America/New_York"];

        AssertRefused(Import("series", lines, flags), "Give --year");
        Import("series", lines, [.. flags, "--year", "2023"]);

        Assert.Equal(["2023-07-01T16:00:00Z,0.5", "2023-07-01T17:00:00Z,0.75"], Written("profiles")[1..]);
    }

    [Fact]
    public void A_row_for_each_day_may_have_a_column_for_each_half_hour()
    {
        var ends = Enumerable.Range(1, 48).Select(i => $"{i / 2}:{i % 2 * 30:00}");
        var values = string.Join(',', Enumerable.Range(1, 48));

        Import(
            "meter",
            [$"Meter,Date,UOM,{string.Join(',', ends)},Total", $"A,2025-07-14,KWH,{values},1176"],
            "--unit",
            "kw"
        );

        var lines = Written("meter_readings");
        Assert.Equal(["A,2025-07-14T04:00:00Z,0.003", "A,2025-07-15T03:00:00Z,0.095"], [lines[1], lines[^1]]);
    }

    [Theory]
    [InlineData("Meter Number,Start,kW|B,{0},3|A,{0},1|A,{1},2|B,{1},4", "")]
    [InlineData("Premise,Start,kW|B,{0},3|A,{0},1|A,{1},2|B,{1},4", "--site-column Premise")]
    [InlineData("Start,A,B|{0},1,3|{1},2,4", "--value A --value B")]
    public void Many_sites_come_in_rows_or_in_columns(string layout, string flags)
    {
        var lines = string.Format(layout, "2025-07-14 14:00", "2025-07-14 15:00").Split('|');

        Import("meter", lines, $"--unit kw {flags}".Trim().Split(' '));

        Assert.Equal(
            [
                "A,2025-07-14T18:00:00Z,0.001",
                "A,2025-07-14T19:00:00Z,0.002",
                "B,2025-07-14T18:00:00Z,0.003",
                "B,2025-07-14T19:00:00Z,0.004",
            ],
            Written("meter_readings")[1..]
        );
    }

    [Fact]
    public void Temperatures_at_odd_minutes_become_each_hours_mean_in_Celsius()
    {
        var run = Import(
            "series",
            [
                "STATION,DATE,REPORT_TYPE,HourlyDewPointTemperature,HourlyDryBulbTemperature",
                "1,2025-01-20T00:20:00,FM-16,5,30",
                "1,2025-01-20T00:54:00,FM-15,5,34",
                "1,2025-01-20T01:54:00,FM-15,5,71s",
                "1,2025-01-20T02:54:00,FM-15,5,14",
                "1,2025-01-20T03:54:00,FM-15,5,999",
            ],
            "--temperature --unit f --time-zone EST".Split(' ')
        );

        Assert.Equal((3, "0 - -10 -"), (run.Exit, Values("temperatures")));
        Assert.Equal(["time,celsius", "2025-01-20T05:00:00Z,0"], Written("temperatures")[..2]);
        Assert.Contains("537.22 °C is no air temperature", run.Output);
    }

    [Theory]
    [InlineData("tmpf", "10")]
    [InlineData("temperature_2m (°C)", "50")]
    [InlineData("Temp (F)", "10")]
    public void A_heading_gives_the_unit_of_a_temperature(string heading, string celsius)
    {
        Import("series", [$"time_utc,{heading}", "2025-07-20T10:00,50"], "--temperature");

        Assert.Equal($"2025-07-20T10:00:00Z,{celsius}", Written("temperatures")[1]);
    }

    [Theory]
    [InlineData("When,kW|{0},1|{1},2", "--time When")]
    [InlineData("Start,Import (kWh),Export (kWh)|{0},1,0|{1},2,0", "--value 'Import (kWh)'")]
    [InlineData("Start,Premise,kW|{0},X,1|{0},Y,1|{1},X,2|{1},Y,2", "--site-column Premise")]
    [InlineData("Start,kW|{0},|{1},", "no column holds numbers")]
    [InlineData("Start,kW|{0},1", "give --minutes")]
    [InlineData("Date,kWh|2025-07-14,1|2025-07-15,2", "must be hourly or finer")]
    public void A_file_that_cannot_be_placed_gets_the_flags_that_would_place_it(string layout, string advice)
    {
        var lines = string.Format(layout, "2025-07-14 14:00", "2025-07-14 15:00").Split('|');

        AssertRefused(Import("meter", lines, "--unit", "kw", "--site", "A"), advice);
    }

    [Fact]
    public void The_importer_of_one_layout_points_to_the_importer_of_any() =>
        AssertRefused(Import("wind", ByFuel, "--nameplate", "1000"), "capsettle import series reads any file");
}
