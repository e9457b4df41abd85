namespace Capsettle.Tests.Elcc;

/// <summary>Each fault ends in exit 2, with its file, line, column and cause, and with nothing printed or written.</summary>
public sealed class BadStudyTests : IDisposable
{
    private const string H0 = "2024-07-01T00:00Z",
        H1 = "2024-07-01T01:00Z",
        H2 = "2024-07-01T02:00Z";
    private const string Units = "unit,class,mw,forced_outage_rate,mttr_hours";

    private readonly StudyFiles files = new()
    {
        ["load.csv"] = $"time,mw|{H0},10|{H1},11|{H2},12",
        ["profiles.csv"] = $"time,sun|{H0},0|{H1},0.5|{H2},1",
        ["units.csv"] = $"{Units}|a,gas,10,0,",
        ["variable.csv"] = "resource,class,nameplate_mw,profile|farm,solar,1,sun",
    };

    public void Dispose() => files.Dispose();

    [Fact]
    public void The_study_that_the_faults_are_put_into_is_sound() =>
        Assert.Equal(1.5, (double)files.Run("adequacy", "--json").Json["eue_mwh"]["value"]);

    [Theory]
    [InlineData("load.csv", $"time,mw|{H0},10|{H1},NaN|{H2},12", "line 3, column mw: 'NaN'")]
    [InlineData("load.csv", $"time,mw|{H0},10|{H1},-5|{H2},12", "line 3, column mw: -5 is not a load of 0 MW or more")]
    [InlineData("load.csv", $"time,mw|{H0},10|{H1},|{H2},12", "line 3, column mw: this cell is blank")]
    [InlineData(
        "load.csv",
        $"time,mw|{H0},10|{H2},12",
        "line 3, column time: the hour 2024-07-01T01:00:00Z is missing"
    )]
    [InlineData(
        "load.csv",
        $"time,mw|{H0},10|{H1},11|2024-06-30T21:00-04:00,11|{H2},12",
        "line 4, column time: the hour 2024-06-30T21:00:00-04:00 is doubled: it is also on line 3"
    )]
    [InlineData(
        "load.csv",
        $"time,mw|{H0},10|2024-07-01T01:30Z,11|{H2},12",
        "line 3, column time: 2024-07-01T01:30:00Z is misaligned"
    )]
    [InlineData(
        "load.csv",
        $"time,mw|{H0},10|2024-07-01T01:00,11|{H2},12",
        "line 3, column time: 2024-07-01T01:00:00 has no offset"
    )]
    [InlineData(
        "load.csv",
        $"time,mw,year|{H0},10,a|{H1},11,b|{H2},12,a",
        "line 4, column year: weather year a starts again"
    )]
    [InlineData("load.csv", $"time,mw,year|{H0},10,a|{H1},11,|{H2},12,a", "line 3, column year: this cell is blank")]
    [InlineData(
        "profiles.csv",
        $"time,sun|{H1},0|{H2},0.5|2024-07-01T03:00Z,1",
        "line 2, column time: the hour 2024-07-01T00:00:00Z is missing; load.csv has it from line 2"
    )]
    [InlineData("profiles.csv", $"time,sun|{H0},0|{H1},|{H2},1", "line 3, column sun: this cell is blank")]
    [InlineData("profiles.csv", $"time,sun|{H0},0|{H1},50|{H2},1", "line 3, column sun: 50 is not output per MW")]
    [InlineData(
        "outage_curves.csv",
        "class,celsius,forced_outage_rate|coal,0,0.1",
        "line 2, column class: no unit is of this class"
    )]
    [InlineData(
        "units.csv",
        $"{Units}|a,gas,10,1.5,20",
        "line 2, column forced_outage_rate: 1.5 must be a fraction from 0 to 1"
    )]
    [InlineData("units.csv", $"{Units}|a,gas,10,,20", "line 2, column forced_outage_rate: this cell is blank")]
    [InlineData(
        "units.csv",
        $"{Units}|a,gas,10,0.1,",
        "line 2, column mttr_hours: a unit that can fail needs a mean time to repair"
    )]
    [InlineData("units.csv", $"{Units}|a,gas,10,0.9,2", "line 2, column mttr_hours: with repairs this quick")]
    [InlineData("units.csv", $"{Units}|a,gas,10,0,|a,gas,10,0,", "line 3, column unit: 'a' is already on line 2")]
    [InlineData(
        "units.csv",
        $"{Units},derated_mw,derated_rate|a,gas,10,0.1,20,11,0.1",
        "line 2, column derated_mw: a derating cannot lose more"
    )]
    [InlineData(
        "variable.csv",
        "resource,class,nameplate_mw,profile|farm,solar,1,son",
        "line 2, column profile: 'son' is not a column of the profiles table"
    )]
    [InlineData(
        "storage.csv",
        "resource,class,mw,mwh,efficiency|b,s,1,4,85",
        "line 2, column efficiency: 85 must be a fraction"
    )]
    [InlineData(
        "storage.csv",
        "resource,class,mw,mwh|b,solar,1,4",
        "line 2, column class: class 'solar' holds two kinds of resource"
    )]
    [InlineData(
        "storage.csv",
        "resource,class,mw,mwh,duration_hours|b,s,1,4,4|c,s,1,6,6",
        "line 3, column duration_hours: class 's' is given two durations"
    )]
    [InlineData(
        "storage.csv",
        "resource,class,mw,mwh|b,s,1,8|c,s,1,2",
        "line 3, column duration_hours: class 's' lasts 2 hours, and an ELCC class must last at least four. A duration_hours of 4 would derate it"
    )]
    [InlineData(
        "combinations.csv",
        "resource,class,mfo_mw,generator_mw,storage_mw,storage_mwh,profile|h,hybrid,1,1,1,4,sun",
        "line 2, column component_class: name a class of the variable table"
    )]
    [InlineData(
        "hydro.csv",
        "resource,class,mw,ordinary_mwh,inflow_profile,downstream|dam,hydro,1,4,sun,dam",
        "line 2, column downstream: the river runs in a circle"
    )]
    [InlineData(
        "demand_response.csv",
        "resource,class,mw,months|d,dr,1,6-13",
        "line 2, column months: '6-13' is not a list of months"
    )]
    [InlineData("study.json", "{|\"initial_charge\": 2}", "line 2, column initial_charge: 2 is not a fraction")]
    [InlineData("study.json", "{\"time_zone\": \"Eastern\"}", "line 1, column time_zone: 'Eastern' is not a time zone")]
    [InlineData("study.json", "{\"trials\": \"many\"}", "line 1, column trials: \"many\" is not a whole number")]
    [InlineData("study.json", "{|\"seed\" 1}", "line 2: not valid JSON")]
    [InlineData(
        "study.json",
        "{|\"target_lole\": 5}",
        "line 2, column target_lole: the target of 5 days a year cannot be met"
    )]
    public void A_fault_is_named_with_its_place(string file, string content, string expected)
    {
        files[file] = content;

        var ran = files.Run("elcc", "--json", "--out", files.Out);

        Assert.Equal((2, ""), (ran.Status, ran.Output));
        Assert.StartsWith(
            $"error: {file}, {expected}",
            Assert.Single(ran.Errors.Split('\n'), line => line.StartsWith("error", StringComparison.Ordinal))
        );
        Assert.False(Directory.Exists(files.Out));
    }

    [Fact]
    public void A_fleet_that_is_short_at_any_load_cannot_meet_the_target()
    {
        files["units.csv"] = $"{Units}|a,gas,10,0.5,20";
        Assert.Contains(
            "column target_lole: the target of 0.1 days a year cannot be met by scaling the load: the system is short more often",
            files.Run("elcc").Errors
        );
    }

    [Fact]
    public void An_hour_missing_between_two_delivery_years_is_an_error()
    {
        files["load.csv"] = "time,mw|2024-05-31T22:00-04:00,1|2024-06-01T00:00-04:00,1";
        Assert.Contains(
            "load.csv, line 3, column time: the hour 2024-06-01T03:00:00Z is missing",
            files.Run("adequacy").Errors
        );
    }

    [Theory]
    [InlineData("", "", true)]
    [InlineData("a", "b", false)]
    public void Days_missing_between_two_years_get_a_warning_unless_the_years_are_labelled(
        string first,
        string second,
        bool warns
    )
    {
        File.Delete(Path.Combine(files.Folder, "variable.csv"));
        files["load.csv"] = $"time,mw,year|2024-05-30T23:00-04:00,1,{first}|2024-06-02T00:00-04:00,1,{second}";

        var ran = files.Run("adequacy");

        Assert.Equal(
            (0, warns),
            (
                ran.Status,
                ran.Errors.Contains(
                    "warning: load.csv, line 3, column time: 48 hours from 2024-05-31T04:00:00Z are missing",
                    StringComparison.Ordinal
                )
            )
        );
    }

    [Fact]
    public void Every_problem_is_listed_at_once()
    {
        (files["load.csv"], files["units.csv"]) = ($"time,mw|{H0},-1", $"{Units}|a,gas,-10,0,");

        var errors = files.Run("adequacy", "--trials", "0").Errors;

        Assert.All(
            ["load.csv, line 2, column mw", "units.csv, line 2, column mw", "--trials: 0 is not from 1"],
            place => Assert.Contains($"error: {place}", errors)
        );
    }

    [Fact]
    public void Short_years_old_data_and_unknown_settings_get_warnings()
    {
        File.Delete(Path.Combine(files.Folder, "variable.csv"));
        (files["load.csv"], files["study.json"]) = ("time,mw|2011-07-01T00:00Z,1", "{\"trails\": 5}");

        var ran = files.Run("adequacy");

        Assert.Equal(0, ran.Status);
        Assert.All(["2011/2012 has only 1 hours", "before June 2012", "Did you mean trials?"], warning =>
            Assert.Contains(warning, ran.Errors)
        );
    }
}
