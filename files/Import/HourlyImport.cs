using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>
/// The steps that every hourly import shares: lay the hours out, check them, fill them if told to, report, and write.
/// </summary>
internal sealed class HourlyImport
{
    private const int ProfilePlaces = 6;
    private const string FillAdvice =
        "A blank hour is never taken as zero. Type in the values, or import again with --fill linear or --fill previous-day.";

    private static readonly Column Time = new("time", CellKind.Instant, true);
    private static readonly Column Mw = new("mw", CellKind.Number, true);

    private readonly ImportRun run;
    private readonly HourlyOptions options;
    private readonly Period period;
    private readonly List<string[]> report = [HourReport.Columns];

    public HourlyImport(ImportRun run, HourlyOptions options)
    {
        this.run = run;
        this.options = options;
        period = new Period(Midnight("--from", options.From, 0), Midnight("--to", options.To, 1)?.AddHours(-1));
        if (period.First > period.Last)
        {
            run.Refuse("--to", "it is before --from.");
        }
    }

    /// <param name="spikePercent">A load this far from the median of the hours around it is implausible.</param>
    public void WriteSystemLoad(List<Reading> readings, decimal spikePercent)
    {
        if (spikePercent is <= 0 or > 1000)
        {
            run.Refuse("--spike-percent", "it must be above 0, and at most 1000.");
        }

        void Check(Hour[] hours) => Plausibility.CheckLoad(hours, spikePercent);
        WriteColumn("load", Mw, Series("load", readings, Check, Check));
    }

    public void WriteMeteredLoad(List<Reading> readings) =>
        WriteColumn("load", Mw, Series("load", readings, Plausibility.CheckMeter, Plausibility.CheckTwoWayMeter));

    public void WriteTemperatures(List<Reading> readings) =>
        WriteColumn(
            "temperatures",
            Mw with
            {
                Name = "celsius",
            },
            Series("temperature", readings, Plausibility.CheckTemperature)
        );

    public void WriteProfile(string name, List<Reading> readings, OutputScreen screen)
    {
        if (Heading.Key(name) is "" or "time")
        {
            run.Refuse("--profile", $"{CellText.Quote(name)} cannot name a profile.");
        }

        var nameplate = screen.Nameplate;
        var hours = OutputSeries(
            name,
            readings,
            screen.Check,
            screen.Fuel == Fuel.Other ? Plausibility.CheckTwoWayMeter : screen.Check
        );
        if (screen.Fuel == Fuel.Other)
        {
            WarnOfStuckFeed(name, hours);
        }

        if (hours.Length > 0 && nameplate.At(hours[0].Start) is null)
        {
            run.Refuse(
                "--nameplate",
                $"the file gives no MW for {Stamps.EasternClock(hours[0].Start):yyyy-MM-dd}. Add an earlier row, or give --from."
            );
        }

        Write(
            new TableUpdate("profiles", [Time, new(name, CellKind.Number, true)], Keys: 1, Scope: 0)
            {
                Unknown = CellKind.Number,
            },
            hours.Select(hour =>
                Cells(
                    hour,
                    hour.Mw / nameplate.At(hour.Start) is { } share
                        ? Math.Round(share, ProfilePlaces, MidpointRounding.AwayFromZero)
                        : null
                )
            )
        );
    }

    /// <summary>
    /// Each area is a site, with a series of its own. A comparison load is what the site would have drawn without a
    /// test.
    /// </summary>
    public void WriteMeterReadings(List<Reading> readings, bool isComparison)
    {
        var metered = Mw with { Name = "metered_mw" };
        var comparison = Mw with { Name = "comparison_mw" };
        var table = new TableUpdate(
            "meter_readings",
            [new("site", CellKind.Text, true), Time, isComparison ? comparison : metered],
            Keys: 2,
            Scope: 1
        )
        {
            Others = [(isComparison ? metered : comparison) with { Required = false }],
        };
        var sites = readings.GroupBy(r => r.Area).OrderBy(site => site.Key, StringComparer.Ordinal);
        Write(
            table,
            [.. sites.SelectMany(site => Facts(site.Key, SiteSeries(site.Key, [.. site])))],
            "A blank hour is never taken as zero. Type in the readings of any test hours: --fill would put ordinary load in place of the reduction."
        );
    }

    public void WriteHourlyOutput(string resource, List<Reading> readings)
    {
        var hours = OutputSeries(resource, readings, Plausibility.CheckMeteredOutput, Plausibility.CheckTwoWayMeter);
        Write(
            new TableUpdate("hourly_output", [new("resource", CellKind.Text, true), Time, Mw], Keys: 2, Scope: 1),
            Facts(resource, hours)
        );
    }

    /// <summary>A blank would stop the whole case, where an absent hour matters only if a test needs it.</summary>
    private static IEnumerable<string[]> Facts(string id, Hour[] hours) =>
        hours.Where(hour => hour.Mw is not null).Select(hour => (string[])[id, .. Cells(hour, hour.Mw)]);

    private static string[] Cells(Hour hour, decimal? value) => [Stamps.Text(hour.Start), value?.ToText() ?? ""];

    private Hour[] OutputSeries(string name, List<Reading> readings, Action<Hour[]> check, Action<Hour[]> checkArea) =>
        Series(
            name,
            readings,
            hours =>
            {
                check(hours);
                RaiseToZero(name, hours, "of slightly negative output, which an idle plant draws, set to 0");
            },
            checkArea
        );

    /// <summary>
    /// Manual 18, 8.6: a site gets no credit for load below zero, so an hour of export counts as 0 MW.
    /// </summary>
    private Hour[] SiteSeries(string site, List<Reading> readings)
    {
        var hours = Series(site, readings, Plausibility.CheckTwoWayMeter);
        RaiseToZero(site, hours, "of export set to 0, since load below zero earns no credit (Manual 18, 8.6)");
        return hours;
    }

    private void RaiseToZero(string name, Hour[] hours, string what)
    {
        var negative = Array.FindAll(hours, hour => hour.Mw < 0);
        Array.ForEach(negative, hour => hour.Mw = 0);
        if (negative.Count(hour => period.Contains(hour.Start)) is > 0 and var count)
        {
            run.Summary.Add($"{name}: {HourReport.Count(count)} {what}.");
        }
    }

    /// <summary>
    /// A profile's name may not show that it is of wind or solar. Its values are then kept, with a warning.
    /// </summary>
    private void WarnOfStuckFeed(string name, Hour[] hours)
    {
        var copy = Array.ConvertAll(hours, hour => new Hour(hour.Start)
        {
            Source = hour.Source,
            Mw = hour.IsFilled ? null : hour.Mw,
        });
        OutputScreen.CheckFeed(copy);
        if (Array.Find(copy, hour => hour.State == HourState.Implausible) is { Source: { } source } stuck)
        {
            run.Findings.Warn(
                source.Finding(
                    $"{stuck.Cause}. If {name} is wind or solar, put that word in its name to have such hours listed."
                )
            );
        }
    }

    /// <summary>The hours of the period. Those outside it still serve as neighbours for checking and filling.</summary>
    /// <param name="checkArea">The check of each area, where the series may be a sum of several.</param>
    private Hour[] Series(string name, List<Reading> readings, Action<Hour[]> check, Action<Hour[]>? checkArea = null)
    {
        if (run.HasFailed)
        {
            return [];
        }

        if (!readings.Exists(reading => period.Contains(reading.Start)))
        {
            run.Refuse(
                readings[0].File,
                $"no hour of {name} is within --from and --to. They run from {Stamps.Text(readings.Min(r => r.Start))} to {Stamps.Text(readings.Max(r => r.Start))}."
            );
            return [];
        }

        var hours = HourlySeries.Sum(readings, period, run.Findings);
        check(hours);
        if (checkArea is not null)
        {
            HourlySeries.CheckAreas(hours, readings, checkArea, run.Findings);
        }

        foreach (var hour in hours.Where(hour => hour.State == HourState.Implausible && options.KeepsImplausible))
        {
            hour.Mw = hour.Given;
        }

        if (options.Fill is { } method)
        {
            Filling.Fill(hours, method, options.LongestFill);
        }

        hours = Array.FindAll(hours, hour => period.Contains(hour.Start));
        var areas = string.Join(" + ", readings.Select(r => r.Area).Distinct().Order(StringComparer.Ordinal));
        run.Summary.AddRange(
            hours.Length == 0
                ? []
                : HourReport.Lines(areas == "" || areas == name ? name : $"{name} ({areas})", hours, readings[0].Unit)
        );
        run.HasGaps |= Array.Exists(hours, hour => hour.Mw is null);
        report.AddRange(HourReport.Rows(name, hours));
        return hours;
    }

    private void WriteColumn(string table, Column column, Hour[] hours) =>
        Write(new TableUpdate(table, [Time, column], Keys: 1, Scope: 0), hours.Select(hour => Cells(hour, hour.Mw)));

    private void Write(TableUpdate table, IEnumerable<string[]> rows, string adviceOnBlanks = FillAdvice)
    {
        if (run.HasFailed)
        {
            return;
        }

        run.Update(table, rows);
        run.HourReport = report;
        if (run.HasGaps)
        {
            run.Summary.Add(
                options.Fill is null
                    ? adviceOnBlanks
                    : "The blank hours are in runs over --longest-fill, or have no hours to fill from. Type them in, or leave them out with --from and --to."
            );
        }
    }

    private DateTime? Midnight(string flag, string? text, int daysLater)
    {
        if (DateOnly.TryParseExact(text, "O", out var day) && day.Year is >= 1900 and <= 2999)
        {
            return Stamps.StartOf(day.AddDays(daysLater), Stamps.Eastern);
        }

        if (text is not null)
        {
            run.Refuse(flag, $"{CellText.Quote(text)} is not a date such as 2025-06-01.");
        }

        return null;
    }
}
