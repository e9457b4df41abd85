using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Reads files with times and values, and puts them into one table of a case or study.</summary>
public sealed class SeriesImport(ImportRun run, SeriesOptions options, HourlyOptions hourlyOptions)
{
    private readonly HourlyImport hourly = new(run, hourlyOptions);

    /// <summary>Each site's load, into a case's meter_readings.csv.</summary>
    public void ToMeterReadings(bool isComparison)
    {
        var readings = Read(new SeriesUse());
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
    public void ToHourlyOutput(string resource) => hourly.WriteHourlyOutput(resource, ReadParts(new SeriesUse()));

    /// <summary>The meters' sum, into a study's load.csv. It may jump or stop, as a meter's readings do.</summary>
    public void ToMeteredLoad() => hourly.WriteMeteredLoad(ReadParts(new SeriesUse()));

    /// <summary>The areas' sum, into a study's load.csv.</summary>
    /// <param name="spikePercent">A load this far from the median of the hours around it is implausible.</param>
    public void ToSystemLoad(decimal spikePercent) =>
        hourly.WriteSystemLoad(ReadParts(new SeriesUse { IsSystemLoad = true }), spikePercent);

    /// <summary>The sum as a share of the nameplate, into a column of a study's profiles.csv.</summary>
    public void ToProfile(string name, Nameplate nameplate)
    {
        var fuel = OutputScreen.FuelOf(name);
        var readings = ReadParts(new SeriesUse { Fuel = fuel });
        hourly.WriteProfile(name, readings, new OutputScreen(fuel, nameplate, SeriesClock.Given(options)));
    }

    /// <summary>One station's air temperature, into a study's temperatures.csv.</summary>
    public void ToTemperatures()
    {
        var readings = Read(new SeriesUse { IsTemperature = true });
        if (SitesOf(readings) is { Count: > 1 } stations)
        {
            run.Refuse(
                readings[0].File,
                $"a study has one temperature for each hour, but there is one for each of {SeriesSheet.Listed(stations)}. Choose one with --where or --value."
            );
        }

        hourly.WriteTemperatures(readings);
    }

    private static List<string> SitesOf(List<Reading> readings) =>
        [.. readings.Select(reading => reading.Area).Distinct()];

    private List<Reading> Read(SeriesUse use) => new SeriesReader(run, options, use).Read();

    /// <summary>Readings whose sites are to be added up.</summary>
    private List<Reading> ReadParts(SeriesUse use)
    {
        var readings = Read(use);
        var sites = SitesOf(readings);
        if (
            sites.Count > 1
            && sites.Intersect(RowChoice.Totals, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } total
        )
        {
            run.Refuse(
                readings[0].File,
                $"{total} seems to be the total of the others, so it cannot be added to them. Choose with --where or --value."
            );
        }

        return readings;
    }
}
