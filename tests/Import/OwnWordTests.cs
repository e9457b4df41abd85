namespace Capsettle.Tests.Import;

/// <summary>What a file says of itself counts, whatever the flags say.</summary>
public sealed class OwnWordTests : ImportTest
{
    private static readonly string Hours = string.Join(',', Enumerable.Range(1, 24).Select(n => $"HE{n}"));
    private static readonly string Day = $"2025-07-14,{string.Join(',', Enumerable.Repeat(500, 24))}";

    private static readonly string[] Adjusted =
    [
        "Balancing Authority,UTC Time at End of Hour,Demand (MW),Demand (MW) (Imputed),Demand (MW) (Adjusted),Net Generation (MW) (Adjusted)",
        "PJM,2023-07-10 07:00,82000,,82000,1",
        "PJM,2023-07-10 08:00,96000,83000,83000,1",
        "PJM,2023-07-10 09:00,84000,,84000,1",
        "PJM,2023-07-10 10:00,,85000,85000,1",
    ];

    [Theory]
    [InlineData("Unit,Date,{0}|kW,{1}", "mw", "line 2, column Unit: the file says kW, but --unit says MW")]
    [InlineData("UOM,Date,{0}|KWH,{1}|MWh,{1}", "kw", "line 3, column UOM: the file says MWh, but --unit says kW")]
    [InlineData("Units: kWh|Date,{0}|{1}", "mw", "line 1: the file says kWh, but --unit says MW")]
    [InlineData("UOM,Date,{0}|kVARh,{1}", "kw", "'kVARh' is no unit that can be imported")]
    [InlineData("Start,Usage,Units|{2},1,Wh|{3},1,Wh", "kw", "column Units: the file says Wh, but --unit says kW")]
    [InlineData("Start,Usage (kWh)|{2},1|{3},1", "mw", "the file says kWh, but --unit says MW")]
    [InlineData("Start,Demand (kW)|{2},1|{3},1", "kwh", "the file says kW, but --unit says kWh")]
    [InlineData("Start,kW,Units|{2},1,MW|{3},1,MW", "mw", "the file says MW here, but kW on line 1")]
    [InlineData("Start,Usage|{2},1|{3},1", "kw", "Give --unit kwh")]
    public void A_unit_that_the_file_contradicts_is_refused(string layout, string unit, string error)
    {
        var lines = string.Format(layout, Hours, Day, "2025-07-14 14:00", "2025-07-14 14:15").Split('|');

        AssertRefused(Import("meter", lines, "--unit", unit, "--site", "A"), error);
    }

    [Theory]
    [InlineData("kWh")]
    [InlineData("Unit 2")]
    public void A_unit_that_agrees_or_names_a_generator_is_accepted(string unit)
    {
        var run = Import("meter", [$"Unit,Date,{Hours}", $"{unit},{Day}"], "--unit", "kw", "--site", "A");

        Assert.Equal((0, "", "A,2025-07-14T04:00:00Z,0.5"), (run.Exit, run.Error, Written("meter_readings")[1]));
    }

    [Fact]
    public void A_heading_that_contradicts_the_stamp_is_refused() =>
        AssertRefused(
            Import("meter", ["Interval End,MW", "2025-07-14 14:00,1"], "--unit mw --load --stamp start".Split(' ')),
            "each time is the end of its interval, against --stamp"
        );

    [Fact]
    public void The_EIAs_adjusted_demand_is_used_unless_the_raw_one_is_asked_for()
    {
        var run = Import("eia930", Adjusted);

        Assert.Equal((0, "82000 83000 84000 85000"), (run.Exit, Values("load")));
        Assert.Equal("2023-07-10T07:00:00Z,83000", Written("load")[2]);
        Assert.Matches(@"^[^\n]*line 3, column Demand \(MW\) \(Adjusted\): .* 2 hours.*--raw[^\n]*\n$", run.Error);

        Import("eia930", Adjusted, "--raw", "--replace");
        Assert.Equal("82000 96000 84000 -", Values("load"));
    }

    [Theory]
    [InlineData("load", "datetime_beginning_utc,load_area,mw,mw_corrected")]
    [InlineData("series --load --minutes 60 --value mw", "datetime_beginning_utc,load_area,mw,Revised MW")]
    [InlineData("eia930", "date_time,region,demand (MW),corrected demand (MW)")]
    public void Any_other_corrected_column_is_named(string command, string header)
    {
        var words = command.Split(' ');

        var run = Import(words[0], [header, "2025-07-14 14:00,RTO,96,83"], words[1..]);

        Assert.Contains($"column {header.Split(',')[^1]}: this column seems to correct", run.Error);
    }
}
