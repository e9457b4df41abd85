using System.CommandLine;
using Capsettle.Files.Import;

namespace Capsettle.Cli.Import;

/// <summary>
/// <c>capsettle import series</c>, and <c>capsettle import meter</c>, which is the same with a meter's defaults.
/// </summary>
internal static class SeriesCommands
{
    private static readonly Option<bool> Comparison = new("--comparison")
    {
        Description = "The values are the sites' comparison load, for a guaranteed load drop.",
    };
    private static readonly Option<string> Resource = new("--resource")
    {
        Description = "Write the sites' sum to a case's hourly_output.csv, for this resource.",
        HelpName = "ID",
    };
    private static readonly Option<bool> Load = new("--load")
    {
        Description = "Write the sites' sum to a study's load.csv.",
    };
    private static readonly Option<string> Profile = new("--profile")
    {
        Description = "Write the sites' sum to this column of a study's profiles.csv.",
        HelpName = "NAME",
    };
    private static readonly Option<string> Installed = new(NameplateFlag.Name)
    {
        Description = $"With --profile. {NameplateFlag.Help}",
        HelpName = "MW|FILE",
    };
    private static readonly Option<bool> Temperature = new("--temperature")
    {
        Description = "Write the values to a study's temperatures.csv.",
    };

    private static Option[] Tables => [Comparison, Resource, Load, Profile, Installed, Temperature];

    public static Command Series()
    {
        var unit = SeriesFlags.Unit(isRequired: false);
        return DownloadCommand.Create(
            "series",
            "Any file with a time and a value, into an hourly table of a case or study.",
            [unit, .. SeriesFlags.All, .. Tables, HourlyFlags.Spike, .. HourlyFlags.All],
            (run, parsed) =>
            {
                var series = new SeriesImport(run, SeriesFlags.Read(parsed, unit), HourlyFlags.Read(parsed));
                Import(run, parsed, series, () => series.ToSystemLoad(parsed.GetValue(HourlyFlags.Spike)));
            }
        );
    }

    public static Command Meter()
    {
        // No default: a file in kW would pass for one in MW.
        var unit = SeriesFlags.Unit(isRequired: true);
        return DownloadCommand.Create(
            "meter",
            "A meter's readings, by day or by interval, into a case's meter_readings.csv or another hourly table. The clock is Eastern by default.",
            [unit, .. SeriesFlags.All, .. Tables, .. HourlyFlags.All],
            (run, parsed) =>
            {
                var options = SeriesFlags.Read(parsed, unit) with { AssumesEasternTime = true };
                var meters = new SeriesImport(run, options, HourlyFlags.Read(parsed));
                Import(run, parsed, meters, meters.ToMeteredLoad);
            }
        );
    }

    private static void Import(ImportRun run, ParseResult parsed, SeriesImport series, Action toLoad)
    {
        var isComparison = parsed.GetValue(Comparison);
        var resource = parsed.GetValue(Resource);
        var isLoad = parsed.GetValue(Load);
        var profile = parsed.GetValue(Profile);
        var installed = parsed.GetValue(Installed);
        var isTemperature = parsed.GetValue(Temperature);
        bool[] chosen = [isComparison, resource is not null, isLoad, profile is not null, isTemperature];
        if (chosen.Count(isChosen => isChosen) > 1 || (profile is null) != (installed is null) || resource == "")
        {
            run.Refuse(
                $"import {parsed.CommandResult.Command.Name}",
                "give at most one of --comparison, --resource ID, --load, --temperature, and --profile NAME with --nameplate."
            );
        }
        else if (resource is not null)
        {
            series.ToHourlyOutput(resource);
        }
        else if (profile is not null)
        {
            series.ToProfile(profile, NameplateFlag.Read(installed!, run));
        }
        else if (isLoad)
        {
            toLoad();
        }
        else if (isTemperature)
        {
            series.ToTemperatures();
        }
        else
        {
            series.ToMeterReadings(isComparison);
        }
    }
}
