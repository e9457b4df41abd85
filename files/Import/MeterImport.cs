using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Import;

public enum MeterUnit
{
    Mw,
    Kw,
}

/// <summary>
/// What a meter file does not say about itself. The unit has no default: a file in kW would pass for one in MW.
/// </summary>
public sealed record MeterOptions(MeterUnit Unit)
{
    public const string DefaultTimeZone = "America/New_York";

    /// <summary>Whose load it is, for rows that name no site.</summary>
    public string? Site { get; init; }

    /// <summary>The meter's clock, by its name in the time zone database.</summary>
    public string TimeZone { get; init; } = DefaultTimeZone;

    public He25? He25 { get; init; }
}

/// <summary>
/// Reads meter files, a site's load or a plant's output, and puts them into one table of a case or study.
/// </summary>
public sealed class MeterImport(ImportRun run, MeterOptions options, HourlyOptions hourlyOptions)
{
    private readonly HourlyImport hourly = new(run, hourlyOptions);
    private readonly List<Reading> readings = Read(run, options);

    /// <summary>Each site's load, into a case's meter_readings.csv.</summary>
    public void ToMeterReadings(bool isComparison)
    {
        if (readings.Find(reading => reading.Area == "") is { } unnamed)
        {
            run.Findings.Error(
                new Finding(
                    unnamed.File,
                    unnamed.Line,
                    "site",
                    "the row names no site. Give --site, or else --resource, --load or --profile."
                )
            );
            return;
        }

        hourly.WriteMeterReadings(readings, isComparison);
    }

    /// <summary>The meters' sum, into a case's hourly_output.csv.</summary>
    public void ToHourlyOutput(string resource) => hourly.WriteHourlyOutput(resource, readings);

    /// <summary>The meters' sum, into a study's load.csv.</summary>
    public void ToLoad() => hourly.WriteLoad(readings, Plausibility.CheckMeter);

    /// <summary>The meters' sum as a share of the nameplate, into a column of a study's profiles.csv.</summary>
    public void ToProfile(string name, Nameplate nameplate) => hourly.WriteProfile(name, readings, nameplate);

    private static List<Reading> Read(ImportRun run, MeterOptions options)
    {
        if (DateTimeZoneProviders.Tzdb.GetZoneOrNull(options.TimeZone) is not { } zone)
        {
            run.Refuse(
                "--time-zone",
                $"{CellText.Quote(options.TimeZone)} is not a time zone such as America/Chicago, EST or UTC."
            );
            return [];
        }

        var mwPerUnit = options.Unit == MeterUnit.Kw ? 0.001m : 1;
        var meter = new WideMeter(zone, mwPerUnit, options.He25, run.Findings);
        return
        [
            .. run
                .Downloads.SelectMany(path => meter.Read(path, run.Options))
                .Select(reading => reading.Area == "" ? reading with { Area = options.Site ?? "" } : reading),
        ];
    }
}
