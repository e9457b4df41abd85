using Capsettle.Tests.Support;

namespace Capsettle.Tests.Import;

public sealed class Eia930Tests : ImportTest
{
    [Fact]
    public void A_stamp_ends_its_hour()
    {
        Assert.Equal(0, Import("eia930", Demand("100 101")).Exit);
        Assert.Equal(["time,mw", "2024-06-01T04:00:00Z,100", "2024-06-01T05:00:00Z,101"], Written("load"));
    }

    [Fact]
    public void Every_bad_hour_is_reported_and_none_is_filled_unasked()
    {
        var run = Import(
            "eia930",
            Demand("100 MISSING EMPTY 103 104 2147480000 106 107 150 109 110 absent 112 0"),
            "--report",
            Folder["report.csv"]
        );

        Assert.Equal((3, "100 - - 103 104 - 106 107 - 109 110 - 112 -"), (run.Exit, Values("load")));
        Assert.Contains("3 missing, 3 implausible, 0 filled, 6 left blank", run.Output);
        Assert.Contains(
            "2024-06-01T05:00:00Z to 2024-06-01T06:00:00Z, 2 hours: no value (download.csv, line 3); left blank",
            run.Output
        );
        Assert.Contains("2,147,480,000 MW is over 4 times the median", run.Output);
        Assert.Equal(7, Folder.Lines("report.csv").Length);
        Assert.Equal(
            "load,2024-06-01T15:00:00Z,2024-06-01T11:00:00,missing,no row,,,,left blank,",
            Folder.Lines("report.csv")[5]
        );
    }

    [Theory]
    [InlineData("--fill linear", 3, "- 100 101.333 102.667 104 105 106 107")]
    [InlineData("--fill linear --longest-fill 1", 3, "- 100 - - 104 105 106 107")]
    [InlineData("--keep-implausible", 3, "- 100 - - 104 150 106 107")]
    [InlineData("--spike-percent 50", 3, "- 100 - - 104 150 106 107")]
    public void Hours_are_filled_or_kept_only_as_told(string flags, int exit, string values)
    {
        var run = Import("eia930", Demand("EMPTY 100 EMPTY EMPTY 104 150 106 107"), flags.Split(' '));

        Assert.Equal((exit, values), (run.Exit, Values("load")));
    }

    [Fact]
    public void The_previous_day_fills_from_outside_the_period()
    {
        var day = string.Join(' ', Enumerable.Range(100, 24));

        var run = Import(
            "eia930",
            Demand($"{day} EMPTY"),
            "--fill",
            "previous-day",
            "--from",
            "2024-06-02",
            "--to",
            "2024-06-02"
        );

        Assert.Equal((0, day), (run.Exit, Values("load")));
        Assert.Contains("24 missing, 0 implausible, 24 filled", run.Output);
    }

    [Fact]
    public void A_frozen_reading_is_implausible() =>
        Assert.Contains(
            "23 implausible",
            Import("eia930", Demand(string.Join(' ', Enumerable.Repeat(100, 24)))).Output
        );

    [Fact]
    public void One_balancing_authority_is_picked_out()
    {
        Import(
            "eia930",
            [
                "Balancing Authority,UTC Time at End of Hour,Demand (MW)",
                "MISO,06/21/2024 5:00:00 AM,\"70,100\"",
                "PJM,06/21/2024 5:00:00 AM,\"90,200\"",
            ]
        );

        Assert.Equal(["time,mw", "2024-06-21T04:00:00Z,90200"], Written("load"));
    }

    [Fact]
    public void Blanks_can_be_filled_later_but_values_change_only_with_replace()
    {
        Import("eia930", Demand("100 EMPTY 102"));
        Assert.Equal(0, Import("eia930", Demand("100 EMPTY 102"), "--fill", "linear").Exit);

        var refused = Import("eia930", Demand("100 99"));
        Assert.Equal((2, "100 101 102"), (refused.Exit, Values("load")));
        Assert.Contains(
            "load.csv, line 3, column mw: the import would change 101 to 99, and alter 1 more. Give --replace",
            refused.Error
        );

        Import("eia930", Demand("100 99"), "--replace");
        Assert.Equal("100 99", Values("load"));
    }

    [Theory]
    [InlineData("2024-06-01 06:00:00,1O1", "download.csv, line 3, column demand (MW): '1O1' is not a number")]
    [InlineData("2204-06-01 06:00:00,101", "Look for a mistyped year")]
    [InlineData(",101", "line 3, column date_time: a time is needed")]
    public void A_bad_row_stops_the_import(string row, string error) =>
        AssertRefused(Import("eia930", [.. Demand("100"), row]), error);

    [Fact]
    public void The_raw_PJM_file_has_its_missing_hours_and_spikes_reported()
    {
        var run = ImportFile("eia930", Repo.Shared("data", "eia930_pjm_raw_2020-2024.csv"));

        Assert.Equal(3, run.Exit);
        Assert.Contains(
            "43,848 hours from 2019-12-31T23:00:00Z to 2024-12-31T22:00:00Z; 116 missing, 12 implausible, 0 filled",
            run.Output
        );
        Assert.Contains("2021-10-19T03:00:00Z: 2,147,480,000 MW", run.Output);
    }

    [Fact]
    public async Task The_raw_PJM_file_runs_as_a_study_only_once_it_is_filled()
    {
        var download = Repo.Shared("data", "eia930_pjm_raw_2020-2024.csv");
        string[] period = ["--from", "2020-06-01", "--to", "2024-05-31"],
            adequacy = ["adequacy", Folder["out"], "--trials", "64", "--json"];
        Folder.Write("out/units.csv", File.ReadAllBytes(Repo.Shared("studies", "pjm", "units.csv")));

        ImportFile("eia930", download, period);
        Assert.Contains("column mw: this cell is blank", (await Run.Of(adequacy)).Errors);

        Assert.Equal(0, ImportFile("eia930", download, [.. period, "--fill", "previous-day"]).Exit);
        var run = await Run.Of(adequacy);
        Assert.True(run.Status == 0, run.Errors);
        Assert.InRange(Written("load").Skip(1).Max(line => decimal.Parse(line.Split(',')[1])), 140_000, 155_000);
    }

    private static string[] Demand(string values) =>
        [
            "date_time,demand (MW)",
            .. values
                .Split(' ')
                .Select((value, i) => $"{new DateTime(2024, 6, 1, 5, 0, 0).AddHours(i):yyyy-MM-dd HH:mm:ss},{value}")
                .Where(line => !line.Contains("absent")),
        ];
}
