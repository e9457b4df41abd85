using System.CommandLine;
using Capsettle.Cli.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Import;

/// <summary>The steps that every hourly import shares: lay the hours out, check them, fill them if told to, report, and write.</summary>
internal sealed class HourlyImport
{
    private const int ProfilePlaces = 6;

    private static readonly Column Time = new("time", CellKind.Instant, true),
        Mw = new("mw", CellKind.Number, true);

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
        DefaultValueFactory = _ => 72,
    };
    private static readonly Option<bool> Keep = new("--keep-implausible")
    {
        Description = "Report implausible values, but write them as they are.",
    };
    private static readonly Option<string> Report = new("--report")
    {
        Description = "Also write a CSV file with a row for each missing or implausible hour.",
        HelpName = "FILE",
    };

    private readonly ImportRun run;
    private readonly Period period;
    private readonly List<string[]> report = [HourReport.Columns];

    public HourlyImport(ImportRun run)
    {
        this.run = run;
        period = new Period(Midnight(From, 0), Midnight(To, 1)?.AddHours(-1));
        if (period.First > period.Last)
        {
            run.Refuse(To.Name, $"it is before {From.Name}.");
        }
    }

    public static Option[] Flags => [From, To, Fill, LongestFill, Keep, Report];

    public void WriteLoad(List<Reading> readings, Action<Hour[]> check)
    {
        var hours = Series("load", readings, check);
        Write(new TableUpdate("load", [Time, Mw], Keys: 1, Scope: 0), hours.Select(hour => Cells(hour, hour.Mw)));
    }

    public void WriteProfile(string name, List<Reading> readings, Nameplate nameplate)
    {
        if (Heading.Key(name) is "" or "time")
        {
            run.Refuse("--profile", $"{CellText.Quote(name)} cannot name a profile.");
        }

        var hours = OutputSeries(name, readings, all => Plausibility.CheckOutput(all, nameplate));
        if (hours.Length > 0 && nameplate.At(hours[0].Start) is null)
        {
            run.Refuse(
                Nameplate.Flag,
                $"the file gives no MW for {Stamps.EasternClock(hours[0].Start):yyyy-MM-dd}. Add an earlier row, or give {From.Name}."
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

    /// <summary>Each area is a site, with a series of its own. A comparison load is what the site would have drawn without a test.</summary>
    public void WriteMeterReadings(List<Reading> readings, bool isComparison)
    {
        var (metered, comparison) = (Mw with { Name = "metered_mw" }, Mw with { Name = "comparison_mw" });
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
            [.. sites.SelectMany(site => Facts(site.Key, Series(site.Key, [.. site], Plausibility.CheckMeter)))]
        );
    }

    public void WriteHourlyOutput(string resource, List<Reading> readings)
    {
        var hours = OutputSeries(resource, readings, Plausibility.CheckMeteredOutput);
        Write(
            new TableUpdate("hourly_output", [new("resource", CellKind.Text, true), Time, Mw], Keys: 2, Scope: 1),
            Facts(resource, hours)
        );
    }

    /// <summary>A blank would stop the whole case, where an absent hour matters only if a test needs it.</summary>
    private static IEnumerable<string[]> Facts(string id, Hour[] hours) =>
        hours.Where(hour => hour.Mw is not null).Select(hour => (string[])[id, .. Cells(hour, hour.Mw)]);

    private static string[] Cells(Hour hour, decimal? value) => [Stamps.Text(hour.Start), value?.ToText() ?? ""];

    private Hour[] OutputSeries(string name, List<Reading> readings, Action<Hour[]> check) =>
        Series(name, readings, hours =>
        {
            check(hours);
            var idle = Array.FindAll(hours, hour => hour.Mw < 0);
            Array.ForEach(idle, hour => hour.Mw = 0);
            if (idle.Count(hour => period.Contains(hour.Start)) is > 0 and var count)
            {
                run.Summary.Add(
                    $"{name}: {HourReport.Count(count)} of slightly negative output, which an idle plant draws, set to 0."
                );
            }
        });

    /// <summary>The hours of the period. Those outside it still serve as neighbours for checking and filling.</summary>
    private Hour[] Series(string name, List<Reading> readings, Action<Hour[]> check)
    {
        if (run.HasFailed)
        {
            return [];
        }

        if (!readings.Exists(reading => period.Contains(reading.Start)))
        {
            run.Refuse(
                readings[0].File,
                $"no hour of {name} is within {From.Name} and {To.Name}. They run from {Stamps.Text(readings.Min(r => r.Start))} to {Stamps.Text(readings.Max(r => r.Start))}."
            );
            return [];
        }

        var hours = HourlySeries.Sum(readings, period, run.Findings);
        check(hours);
        foreach (var hour in hours.Where(hour => hour.State == HourState.Implausible && run.Arguments.GetValue(Keep)))
        {
            hour.Mw = hour.Given;
        }

        if (run.Arguments.GetValue(Fill) is { } method)
        {
            Filling.Fill(
                hours,
                method == "linear" ? FillMethod.Linear : FillMethod.PreviousDay,
                run.Arguments.GetValue(LongestFill)
            );
        }

        hours = Array.FindAll(hours, hour => period.Contains(hour.Start));
        var areas = string.Join(" + ", readings.Select(r => r.Area).Distinct().Order(StringComparer.Ordinal));
        run.Summary.AddRange(
            hours.Length == 0 ? [] : HourReport.Lines(areas == "" || areas == name ? name : $"{name} ({areas})", hours)
        );
        run.HasGaps |= Array.Exists(hours, hour => hour.Mw is null);
        report.AddRange(HourReport.Rows(name, hours));
        return hours;
    }

    private void Write(TableUpdate table, IEnumerable<string[]> rows)
    {
        if (run.HasFailed)
        {
            return;
        }

        run.Update(table, rows);
        if (run.Arguments.GetValue(Report) is { } path)
        {
            run.Write(path, report);
        }

        if (run.HasGaps)
        {
            run.Summary.Add(
                run.Arguments.GetValue(Fill) is null
                    ? "A blank hour is never taken as zero. Type in the values, or import again with --fill linear or --fill previous-day."
                    : $"The blank hours are in runs over {LongestFill.Name}, or have no hours to fill from. Type them in, or leave them out with {From.Name} and {To.Name}."
            );
        }
    }

    private DateTime? Midnight(Option<string> flag, int daysLater)
    {
        var text = run.Arguments.GetValue(flag);
        if (DateOnly.TryParseExact(text, "O", out var day) && day.Year is >= 1900 and <= 2999)
        {
            return Stamps.StartOf(day.AddDays(daysLater), Stamps.Eastern);
        }

        if (text is not null)
        {
            run.Refuse(flag.Name, $"{CellText.Quote(text)} is not a date such as 2025-06-01.");
        }

        return null;
    }
}
