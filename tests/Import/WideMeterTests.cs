using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Tables;

namespace Capsettle.Tests.Import;

public sealed class WideMeterTests : ImportTest
{
    private static readonly string Header = $"Date,{string.Join(',', Enumerable.Range(1, 24).Select(n => $"HE{n}"))}";

    [Fact]
    public void HE1_starts_at_Eastern_midnight_and_kW_become_MW()
    {
        Assert.Equal(
            0,
            Import("meter", ["Site 7", Header, $"2025-07-01,{Run(1, 24)}"], "--unit", "kw", "--site", "R1").Exit
        );

        var lines = Written("meter_readings");
        Assert.Equal(
            ["site,time,metered_mw", "R1,2025-07-01T04:00:00Z,0.001", "R1,2025-07-02T03:00:00Z,0.024"],
            [lines[0], lines[1], lines[^1]]
        );
    }

    [Theory]
    [InlineData("1,2,,{0}")]
    [InlineData("1,,2,{0}")]
    [InlineData("1,2,0,{0}")]
    [InlineData("1,2,{0},")]
    [InlineData("1,2,{0}")]
    public void Every_layout_of_the_short_day_gives_its_23_hours(string layout)
    {
        var run = Load(Header, $"2025-03-09,{string.Format(layout, Run(3, 23))}");

        Assert.Equal((0, Run(1, 23, ' ')), (run.Exit, Values("load")));
        Assert.Equal("2025-03-10T03:00:00Z,23", Written("load")[^1]);
    }

    [Theory]
    [InlineData("", "1,2,3,{0}", "last")]
    [InlineData(",HE25", "1,2,3,{0}", "last")]
    [InlineData(",HE25", "1,2,{0},3", "repeated")]
    [InlineData(",HE2*", "1,2,{0},3", "last")]
    public void Every_layout_of_the_long_day_gives_its_25_hours(string extra, string layout, string he25)
    {
        var run = Load(Header + extra, $"2025-11-02,{string.Format(layout, Run(4, 25))}", "--he25", he25);

        Assert.Equal((0, "", Run(1, 25, ' ')), (run.Exit, run.Error, Values("load")));
        Assert.Equal("2025-11-03T04:00:00Z,25", Written("load")[^1]);
    }

    [Fact]
    public void An_unexplained_HE25_gets_a_warning() =>
        Assert.Contains(
            "line 2, column HE25: HE25 could be the day's last hour or its repeated hour",
            Load(Header, $"2025-11-02,{Run(1, 25)}").Error
        );

    [Fact]
    public void A_long_day_with_24_values_lacks_its_repeated_hour() =>
        Assert.Equal((3, $"1 2 - {Run(3, 24, ' ')}"), (Load(Header, $"2025-11-02,{Run(1, 24)}").Exit, Values("load")));

    [Fact]
    public void A_short_day_with_two_possible_gaps_is_not_guessed() =>
        Assert.Contains("23 missing", Load(Header, $"2025-03-09,1,2,,{Run(4, 23)},").Output);

    [Fact]
    public void A_meter_on_standard_time_needs_its_zone()
    {
        AssertRefused(
            Load(Header, $"2025-03-09,{Run(1, 24)}"),
            "has 23 hours in America/New_York, but the row has 24 values"
        );

        Assert.Equal(0, Load(Header, $"2025-03-09,{Run(1, 24)}", "--time-zone", "EST").Exit);
        Assert.Equal("2025-03-10T04:00:00Z,24", Written("load")[^1]);
    }

    [Fact]
    public void An_ordinary_day_with_25_values_is_refused() =>
        AssertRefused(Load(Header, $"2025-07-01,{Run(1, 25)}"), "line 2, column HE25: 2025-07-01 has 24 hours");

    [Fact]
    public void Each_site_has_its_own_hours_and_an_absent_day_is_missing()
    {
        var run = Import(
            "meter",
            [
                $"Meter,{Header}",
                $"A,2025-07-01,{Run(1, 24)}",
                $"B,2025-07-01,-1,{Run(2, 23)},9999",
                $"A,2025-07-03,{Run(1, 24)}",
            ],
            "--unit",
            "mw"
        );

        Assert.Equal((3, 1 + 48 + 23), (run.Exit, Written("meter_readings").Length));
        Assert.Matches("(?s)A: 72 hours.*24 missing, 0 implausible.*B: 24 hours.*0 missing, 1 implausible", run.Output);
    }

    [Fact]
    public void Imported_readings_and_output_are_tables_of_a_case()
    {
        Import("meter", [Header, $"2025-07-01,{Run(1, 24)}"], "--unit", "mw", "--site", "A");
        Import("meter", [Header, $"2025-07-01,{Run(31, 54)}"], "--unit", "mw", "--site", "A", "--comparison");
        Import("meter", [Header, $"2025-07-01,-0.1,MISSING,{Run(3, 24)}"], "--unit", "mw", "--resource", "G1");
        var findings = new Findings();

        var facts = Case.Read(new DiskPath(Folder["out"]), ReadOptions.Default, findings).Facts.ToList();

        Assert.Empty(findings.Errors.Concat(findings.Warnings));
        Assert.Equal(
            Enumerable.Range(1, 24).Select(n => $"{n} {n + 30}"),
            facts
                .Select(fact => fact.MeterReadings)
                .OfType<MeterReadingFact>()
                .Select(r => $"{r.MeteredMw} {r.ComparisonMw}")
        );
        Assert.Equal(
            $"0 {Run(3, 24, ' ')}",
            string.Join(' ', facts.Select(fact => fact.HourlyOutput).OfType<HourlyOutputFact>().Select(hour => hour.Mw))
        );
    }

    private static string Run(int first, int last, char separator = ',') =>
        string.Join(separator, Enumerable.Range(first, last - first + 1));

    private (int Exit, string Output, string Error) Load(string header, string row, params string[] flags) =>
        Import("meter", [header, row], ["--unit", "mw", "--load", .. flags]);
}
