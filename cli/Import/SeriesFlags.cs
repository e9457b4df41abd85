using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary>The flags that say how to read a series, where its file does not.</summary>
internal static class SeriesFlags
{
    private static readonly Option<string[]> Time = new("--time")
    {
        Description = "The column of times. Give it twice for a date and a time of day.",
        HelpName = "HEADING",
    };
    private static readonly Option<string[]> Value = new("--value")
    {
        Description = "The column of values. Repeat it if each site has a column.",
        HelpName = "HEADING",
    };
    private static readonly Option<string> SiteColumn = new("--site-column")
    {
        Description = "The column that names each row's site, or the area that it adds to a sum.",
        HelpName = "HEADING",
    };
    private static readonly Option<string> Site = new("--site")
    {
        Description = "Whose load it is, when the file has no site column.",
        HelpName = "ID",
    };
    private static readonly Option<string[]> Where = new("--where")
    {
        Description = "Read only the rows that have this value. It can be repeated.",
        HelpName = "HEADING=VALUE",
    };
    private static readonly Option<string> Zone = new("--time-zone")
    {
        Description = $"The file's clock, such as {SeriesOptions.EasternTime} or UTC. EST is standard time all year.",
        HelpName = "ZONE",
    };
    private static readonly Option<string> Stamp = new Option<string>("--stamp")
    {
        Description = "Whether a row's time is the start or the end of its interval.",
    }.AcceptOnlyFromAmong("start", "end");
    private static readonly Option<string> Minutes = new Option<string>("--minutes")
    {
        Description = "The length of an interval. By default, the file's usual one.",
    }.AcceptOnlyFromAmong("5", "15", "30", "60");
    private static readonly Option<int[]> Year = new("--year")
    {
        Description = "A calendar year in which to lay out a typical year, as from PVWatts. It can be repeated.",
        HelpName = "YEAR",
    };
    private static readonly Option<string> ExtraHour = new Option<string>("--he25")
    {
        Description = "Which hour HE25 holds on the day that the clocks go back.",
    }.AcceptOnlyFromAmong("last", "repeated");

    public static Option[] All => [Time, Value, SiteColumn, Site, Where, Zone, Stamp, Minutes, Year, ExtraHour];

    public static Option<string> Unit(bool isRequired) =>
        new Option<string>("--unit")
        {
            Description = "What the values are in. An hour's kWh is its kW. A file that says otherwise is refused.",
            Required = isRequired,
        }.AcceptOnlyFromAmong(SeriesUnit.Names);

    public static SeriesOptions Read(ParseResult parsed, Option<string> unit) =>
        new()
        {
            TimeColumns = parsed.GetValue(Time) ?? [],
            ValueColumns = parsed.GetValue(Value) ?? [],
            SiteColumn = parsed.GetValue(SiteColumn),
            Site = parsed.GetValue(Site),
            Where = parsed.GetValue(Where) ?? [],
            Unit = parsed.GetValue(unit),
            TimeZone = parsed.GetValue(Zone),
            Stamp = parsed.GetValue(Stamp) is { } stamp ? Enum.Parse<StampPlace>(stamp, ignoreCase: true) : null,
            Minutes = parsed.GetValue(Minutes) is { } minutes ? int.Parse(minutes) : null,
            Years = parsed.GetValue(Year) ?? [],
            He25 = parsed.GetValue(ExtraHour) is { } choice ? Enum.Parse<He25>(choice, ignoreCase: true) : null,
        };
}
