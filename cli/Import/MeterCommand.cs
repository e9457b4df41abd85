using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary><c>capsettle import meter</c>: a site's load or a plant's output, for a case or a study.</summary>
internal static class MeterCommand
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
    private static readonly Option<string> Installed = new(NameplateFlag.Name)
    {
        Description = $"With --profile. {NameplateFlag.Help}",
        HelpName = "MW|FILE",
    };
    private static readonly Option<string> Zone = new("--time-zone")
    {
        Description = "The meter's clock. EST is standard time all year.",
        HelpName = "ZONE",
        DefaultValueFactory = _ => MeterOptions.DefaultTimeZone,
    };
    private static readonly Option<string> ExtraHour = new Option<string>("--he25")
    {
        Description = "Which hour HE25 holds on the day that the clocks go back.",
    }.AcceptOnlyFromAmong("last", "repeated");

    public static Command Create() =>
        DownloadCommand.Create(
            "meter",
            "A meter file with columns HE1 to HE24, into a case's meter_readings.csv or another hourly table.",
            [Unit, Site, Comparison, Resource, Load, Profile, Installed, Zone, ExtraHour, .. HourlyFlags.All],
            Import
        );

    private static void Import(ImportRun run, ParseResult parsed)
    {
        var options = new MeterOptions(Enum.Parse<MeterUnit>(parsed.GetRequiredValue(Unit), ignoreCase: true))
        {
            Site = parsed.GetValue(Site),
            TimeZone = parsed.GetRequiredValue(Zone),
            He25 = parsed.GetValue(ExtraHour) is { } choice ? Enum.Parse<He25>(choice, ignoreCase: true) : null,
        };
        var meters = new MeterImport(run, options, HourlyFlags.Read(parsed));

        var isComparison = parsed.GetValue(Comparison);
        var resource = parsed.GetValue(Resource);
        var isLoad = parsed.GetValue(Load);
        var profile = parsed.GetValue(Profile);
        var installed = parsed.GetValue(Installed);
        switch (isComparison, resource, isLoad, profile, installed)
        {
            case (_, null, false, null, null):
                meters.ToMeterReadings(isComparison);
                break;
            case (false, { Length: > 0 }, false, null, null):
                meters.ToHourlyOutput(resource);
                break;
            case (false, null, true, null, null):
                meters.ToLoad();
                break;
            case (false, null, false, not null, not null):
                meters.ToProfile(profile, NameplateFlag.Read(installed, run));
                break;
            default:
                run.Refuse(
                    "import meter",
                    "give at most one of --comparison, --resource ID, --load, and --profile NAME with --nameplate."
                );
                break;
        }
    }
}
