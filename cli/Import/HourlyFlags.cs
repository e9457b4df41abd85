using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary>The flags that every hourly import has.</summary>
internal static class HourlyFlags
{
    private static readonly Option<string> From = new("--from")
    {
        Description = "The first Eastern day to write. By default, where the download starts.",
        HelpName = "DATE",
    };
    private static readonly Option<string> To = new("--to")
    {
        Description = "The last Eastern day to write. By default, where the download ends.",
        HelpName = "DATE",
    };
    private static readonly Option<string> Fill = new Option<string>("--fill")
    {
        Description = "How to fill missing and implausible hours. Without it they are left blank.",
    }.AcceptOnlyFromAmong("linear", "previous-day");
    private static readonly Option<int> LongestFill = new("--longest-fill")
    {
        Description = "Longer runs of hours are left blank.",
        HelpName = "HOURS",
        DefaultValueFactory = _ => HourlyOptions.DefaultLongestFill,
    };
    private static readonly Option<bool> Keep = new("--keep-implausible")
    {
        Description = "Report implausible values, but write them as they are.",
    };
    public static readonly Option<string> Report = new("--report")
    {
        Description = "Also write a CSV file with a row for each missing or implausible hour.",
        HelpName = "FILE",
    };

    /// <summary>Only for system load, so it is not among <see cref="All"/>.</summary>
    public static readonly Option<decimal> Spike = new("--spike-percent")
    {
        Description = "A load this far from the median of the hours around it is implausible.",
        HelpName = "PERCENT",
        DefaultValueFactory = _ => 20,
    };

    public static Option[] All => [From, To, Fill, LongestFill, Keep, Report];

    public static HourlyOptions Read(ParseResult parsed) =>
        new()
        {
            From = parsed.GetValue(From),
            To = parsed.GetValue(To),
            Fill = parsed.GetValue(Fill) switch
            {
                null => null,
                "linear" => FillMethod.Linear,
                _ => FillMethod.PreviousDay,
            },
            LongestFill = parsed.GetValue(LongestFill),
            KeepsImplausible = parsed.GetValue(Keep),
        };
}
