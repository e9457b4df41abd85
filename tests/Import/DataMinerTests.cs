namespace Capsettle.Tests.Import;

public sealed class DataMinerTests : ImportTest
{
    private const string LoadHeader =
        "datetime_beginning_utc,datetime_beginning_ept,nerc_region,mkt_region,zone,load_area,mw,is_verified";

    private static readonly string[] November =
    [
        "11/2/2025 4:00:00 AM,11/2/2025 12:00:00 AM",
        "11/2/2025 5:00:00 AM,11/2/2025 1:00:00 AM",
        "11/2/2025 6:00:00 AM,11/2/2025 1:00:00 AM",
        "11/2/2025 7:00:00 AM,11/2/2025 2:00:00 AM",
    ];

    private static readonly string[] MarchSavedAgain =
    [
        "3/9/2025 6:00,3/9/2025 1:00",
        "3/9/2025 7:00,3/9/2025 3:00",
        "3/9/2025 8:00,3/9/2025 4:00",
    ];

    [Fact]
    public void The_total_is_taken_once_and_the_repeated_hour_twice_even_newest_first()
    {
        var run = Import("load", [LoadHeader, .. Load(November).Reverse()], "--date-order", "month-first");

        Assert.Equal((0, ""), (run.Exit, run.Error));
        Assert.Equal(
            [
                "time,mw",
                "2025-11-02T04:00:00Z,1350.5",
                "2025-11-02T05:00:00Z,1353.5",
                "2025-11-02T06:00:00Z,1356.5",
                "2025-11-02T07:00:00Z,1359.5",
            ],
            Written("load")
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Without_the_UTC_column_the_order_of_rows_tells_the_repeated_hours_apart(bool isNewestFirst)
    {
        string[] lines = [LoadHeader, .. isNewestFirst ? Load(November).Reverse() : Load(November)];

        var run = Import("load", lines.Select(line => line.Split(',', 2)[1]), "--date-order", "month-first");

        Assert.Equal((0, "", "1350.5 1353.5 1356.5 1359.5"), (run.Exit, run.Error, Values("load")));
        Assert.StartsWith("2025-11-02T04:00:00Z", Written("load")[1]);
    }

    [Fact]
    public void The_skipped_hour_of_March_is_not_missing()
    {
        Assert.Equal(0, Import("load", [LoadHeader, .. Load(MarchSavedAgain)]).Exit);
        Assert.Equal(
            ["time,mw", "2025-03-09T06:00:00Z,1350.5", "2025-03-09T07:00:00Z,1353.5", "2025-03-09T08:00:00Z,1356.5"],
            Written("load")
        );
    }

    [Theory]
    [InlineData("ppl", "350.5 352.5 354.5")]
    [InlineData("UGI", "50 51 52")]
    [InlineData("COMED", "1000 1001 1002")]
    [InlineData("MIDATL", "350.5 352.5 354.5")]
    public void An_area_is_a_zone_a_load_area_or_a_region(string area, string values)
    {
        Import("load", [LoadHeader, .. Load(MarchSavedAgain)], "--area", area);

        Assert.Equal(values, Values("load"));
    }

    [Fact]
    public void Without_a_total_an_hour_that_lacks_one_area_is_missing()
    {
        var run = Import(
            "load",
            [LoadHeader, .. Load(MarchSavedAgain).Where(line => !line.Contains("RTO") && !line.Contains("UGI,51"))]
        );

        Assert.Equal((3, "1350.5 - 1356.5"), (run.Exit, Values("load")));
        Assert.Contains("2025-03-09T07:00:00Z: no row for UGI", run.Output);
    }

    [Fact]
    public void Downloads_may_overlap_only_where_they_agree()
    {
        string[] lines = [LoadHeader, .. Load(November)];

        AssertRefused(
            Import("load", lines, Folder.Write("b.csv", string.Join('\n', lines).Replace("1353.5", "1354"))),
            "b.csv, line 8, column mw: the hour from 2025-11-02T05:00:00Z is 1354 MW here"
        );
        Assert.Equal(0, Import("load", lines, Folder.Write("b.csv", string.Join('\n', lines))).Exit);
        Assert.Equal("1350.5 1353.5 1356.5 1359.5", Values("load"));
    }

    [Theory]
    [InlineData(
        "3/9/2025 7:00,3/9/2025 2:00",
        "RTO",
        "line 2, column datetime_beginning_ept: 2025-03-09T02:00:00 is not the Eastern time"
    )]
    [InlineData("3/9/2025 7:05,3/9/2025 3:05", "RTO", "is not on the hour")]
    [InlineData("3/9/2025 7:00,3/9/2025 3:00", "DOM", "there is no area 'DOM'")]
    [InlineData("3/9/2025 7:00,3/9/2025 3:00", "CE", "RTO is the total of the other areas")]
    public void Wrong_times_and_areas_are_refused(string stamps, string area, string error) =>
        AssertRefused(Import("load", [LoadHeader, .. Load([stamps])], "--area", "RTO", "--area", area), error);

    [Fact]
    public void Wind_and_solar_share_one_table_and_night_is_zero()
    {
        Assert.Equal(0, Import("wind", Output("wind", 500, 250, 1000), "--nameplate", "1000").Exit);
        var run = Import("solar", Output("solar", -3, 0, 100), "--nameplate", "300");

        Assert.Equal(
            [
                "time,solar,wind",
                "2025-03-09T06:00:00Z,0,0.5",
                "2025-03-09T07:00:00Z,0,0.25",
                "2025-03-09T08:00:00Z,0.333333,1",
            ],
            Written("profiles")
        );
        Assert.Contains("1 hour of slightly negative output", run.Output);
    }

    [Fact]
    public void Output_beyond_the_nameplate_is_implausible()
    {
        Assert.Equal(3, Import("wind", Output("wind", -21, 250, 1001), "--nameplate", "1000").Exit);
        Assert.Equal("- 0.25 -", Values("profiles"));
    }

    [Fact]
    public void Only_areas_that_do_not_overlap_are_added()
    {
        AssertRefused(
            Import("wind", Output("wind", 500), "--nameplate", "1000", "--area", "WEST", "--area", "RFC"),
            "WEST and RFC may overlap"
        );

        Import("wind", Output("wind", 500), "--nameplate", "1000", "--area", "WEST", "--area", "midatl");
        Assert.Equal("0.5", Values("profiles"));
    }

    [Fact]
    public void A_growing_fleet_is_divided_by_each_days_nameplate()
    {
        string[] lines =
        [
            "datetime_beginning_utc,area,wind_generation_mw",
            "7/20/2020 3:00,RTO,100",
            "7/20/2020 4:00,RTO,100",
        ];

        AssertRefused(
            Import("wind", lines, "--nameplate", Folder.Write("mw.csv", "start,nameplate_mw\n2020-07-20,400\n")),
            "the file gives no MW for 2020-07-19"
        );
        Import(
            "wind",
            lines,
            "--nameplate",
            Folder.Write("mw.csv", "start,nameplate_mw\n2020-07-20,400\n2020-01-01,200\n")
        );
        Assert.Equal("0.5 0.25", Values("profiles"));
    }

    private static IEnumerable<string> Load(string[] stamps) =>
        stamps.SelectMany(
            (stamp, i) =>
                new[]
                {
                    $"{stamp},RFC,WEST,CE,CE,{1000 + i},True",
                    $"{stamp},RFC,MIDATL,PL,PLCO,{300.5m + i},True",
                    $"{stamp},RTO,RTO,RTO,RTO,{1350.5m + (3 * i)},True",
                    $"{stamp},RFC,MIDATL,PL,UGI,{50 + i},True",
                }
        );

    private static string[] Output(string fuel, params decimal[] totals) =>
        [
            $"datetime_beginning_utc,datetime_beginning_ept,area,{fuel}_generation_mw",
            .. totals
                .Zip(MarchSavedAgain)
                .SelectMany(h =>
                    new[]
                    {
                        $"{h.Second},MIDATL,{h.First * 0.2m}",
                        $"{h.Second},RFC,{h.First}",
                        $"{h.Second},RTO,{h.First}",
                        $"{h.Second},WEST,{h.First * 0.8m}",
                    }
                ),
        ];
}
