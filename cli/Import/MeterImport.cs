using System.CommandLine;
using Capsettle.Cli.Tables;
using NodaTime;

namespace Capsettle.Cli.Import;

/// <summary><c>capsettle import meter</c>: a site's load or a plant's output, for a case or a study.</summary>
internal static class MeterImport
{
    // No default: a file in kW would pass for one in MW.
    private static readonly Option<string> Unit = new Option<string>("--unit")
    {
        Description = "What the values are in. An hour's kWh is its kW.",
        Required = true,
    }.AcceptOnlyFromAmong("mw", "kw");
    private static readonly Option<string> Site = new("--site")
    {
        Description = "Whose load it is, when the file has no site column.",
        HelpName = "ID",
    };
    private static readonly Option<bool> Comparison = new("--comparison")
    {
        Description = "The values are the sites' comparison load, for a guaranteed load drop.",
    };
    private static readonly Option<string> Resource = new("--resource")
    {
        Description = "Write the meters' sum to a case's hourly_output.csv, for this resource.",
        HelpName = "ID",
    };
    private static readonly Option<bool> Load = new("--load")
    {
        Description = "Write the meters' sum to a study's load.csv.",
    };
    private static readonly Option<string> Profile = new("--profile")
    {
        Description = "Write the meters' sum to this column of a study's profiles.csv.",
        HelpName = "NAME",
    };
    private static readonly Option<string> Installed = new(Nameplate.Flag)
    {
        Description = $"With --profile. {Nameplate.Help}",
        HelpName = "MW|FILE",
    };
    private static readonly Option<string> Zone = new("--time-zone")
    {
        Description = "The meter's clock. EST is standard time all year.",
        HelpName = "ZONE",
        DefaultValueFactory = _ => "America/New_York",
    };
    private static readonly Option<string> ExtraHour = new Option<string>("--he25")
    {
        Description = "Which hour HE25 holds on the day that the clocks go back.",
    }.AcceptOnlyFromAmong("last", "repeated");

    public static Command Create() =>
        ImportRun.Command(
            "meter",
            "A meter file with columns HE1 to HE24, into a case's meter_readings.csv or another hourly table.",
            [Unit, Site, Comparison, Resource, Load, Profile, Installed, Zone, ExtraHour, .. HourlyImport.Flags],
            Import
        );

    private static void Import(ImportRun run)
    {
        var (given, import, readings) = (run.Arguments, new HourlyImport(run), Read(run));
        switch
            (
                given.GetValue(Comparison),
                given.GetValue(Resource),
                given.GetValue(Load),
                given.GetValue(Profile),
                given.GetValue(Installed)
            )

        {
            case (_, null, false, null, null) when readings.Find(r => r.Area == "") is { } unnamed:
                run.Findings.Error(
                    new Finding(
                        unnamed.File,
                        unnamed.Line,
                        "site",
                        "the row names no site. Give --site, or else --resource, --load or --profile."
                    )
                );
                break;
            case (var isComparison, null, false, null, null):
                import.WriteMeterReadings(readings, isComparison);
                break;
            case (false, { Length: > 0 } resource, false, null, null):
                import.WriteHourlyOutput(resource, readings);
                break;
            case (false, null, true, null, null):
                import.WriteLoad(readings, Plausibility.CheckMeter);
                break;
            case (false, null, false, { } name, { } installed):
                import.WriteProfile(name, readings, Nameplate.Read(installed, run.Options, run.Findings));
                break;
            default:
                run.Refuse(
                    "import meter",
                    "give at most one of --comparison, --resource ID, --load, and --profile NAME with --nameplate."
                );
                break;
        }
    }

    private static List<Reading> Read(ImportRun run)
    {
        var given = run.Arguments;
        if (DateTimeZoneProviders.Tzdb.GetZoneOrNull(given.GetRequiredValue(Zone)) is not { } zone)
        {
            run.Refuse(
                Zone.Name,
                $"{CellText.Quote(given.GetRequiredValue(Zone))} is not a time zone such as America/Chicago, EST or UTC."
            );
            return [];
        }

        var he25 = given.GetValue(ExtraHour) is { } choice ? Enum.Parse<He25>(choice, ignoreCase: true) : (He25?)null;
        var meter = new WideMeter(zone, given.GetValue(Unit) == "kw" ? 0.001m : 1, he25, run.Findings);
        return
        [
            .. run
                .Paths.SelectMany(path => meter.Read(path, run.Options))
                .Select(r => r.Area == "" ? r with { Area = given.GetValue(Site) ?? "" } : r),
        ];
    }
}
