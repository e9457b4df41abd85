using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Lays readings out as an unbroken run of hours, whatever their order in the files.</summary>
internal static class HourlySeries
{
    /// <summary>Over a century. A longer span comes from a mistyped year.</summary>
    private const int MostHours = 1_000_000;

    /// <summary>
    /// The sum of the areas for each hour, from the first reading to the last and over all of
    /// <paramref name="period"/>. An hour that lacks any area is missing, because a part of the load would pass for the
    /// whole.
    /// </summary>
    public static Hour[] Sum(IReadOnlyList<Reading> readings, Period period, Findings findings)
    {
        var earliest = readings.MinBy(r => r.Start)!;
        var latest = readings.MaxBy(r => r.Start)!;
        var first = period.First < earliest.Start ? period.First.Value : earliest.Start;
        var last = period.Last > latest.Start ? period.Last.Value : latest.Start;
        if ((last - first).TotalHours >= MostHours)
        {
            findings.Error(
                latest.Finding(
                    $"the hours run from {Stamps.Text(first)} to {Stamps.Text(last)}, and the limit is {MostHours:N0} hours. Look for a mistyped year."
                )
            );
            return [];
        }

        var byHour = WithoutRepeats(readings, findings).ToLookup(r => r.Start);
        var areas = readings.Select(r => r.Area).Distinct().Order(StringComparer.Ordinal).ToList();
        return
        [
            .. Enumerable
                .Range(0, (int)(last - first).TotalHours + 1)
                .Select(i => Total(first.AddHours(i), [.. byHour[first.AddHours(i)]], areas)),
        ];
    }

    /// <summary>
    /// Rejects each hour of a sum in which one of its areas is implausible. A small area can be far out and barely move
    /// the total.
    /// </summary>
    public static void CheckAreas(Hour[] sum, IReadOnlyList<Reading> readings, Action<Hour[]> check, Findings findings)
    {
        var areas = readings
            .GroupBy(reading => reading.Area)
            .OrderBy(area => area.Key, StringComparer.Ordinal)
            .ToList();
        foreach (var area in areas.Count > 1 && sum.Length > 0 ? areas : [])
        {
            if (!area.Any(reading => reading.Mw > 0))
            {
                findings.Warn(
                    area.First().Finding($"{area.Key} is never above zero. It is added to the others as it is.")
                );
                continue;
            }

            var hours = Sum([.. area], new Period(null, null), findings);
            check(hours);
            foreach (var hour in hours.Where(hour => hour.State == HourState.Implausible))
            {
                var total = sum[(int)(hour.Start - sum[0].Start).TotalHours];
                if (total.State == HourState.Sound)
                {
                    total.Source = hour.Source;
                    total.Reject(HourState.Implausible, $"in {area.Key}, {hour.Cause}");
                }
            }
        }
    }

    /// <summary>Downloads may overlap, as long as they agree.</summary>
    public static IEnumerable<Reading> WithoutRepeats(IReadOnlyList<Reading> readings, Findings findings)
    {
        var kept = new Dictionary<(DateTime, string), Reading>();
        var errors = new ListedErrors(findings, Limits.ErrorsListedPerColumn);
        foreach (var reading in readings)
        {
            if (!kept.TryGetValue((reading.Start, reading.Area), out var earlier) || earlier.Mw is null)
            {
                kept[(reading.Start, reading.Area)] = reading;
            }
            else if (reading.Mw is { } mw && mw != earlier.Mw)
            {
                var interval = reading.Minutes == 60 ? "hour" : "interval";
                errors.Add(
                    reading.Finding(
                        $"the {interval} from {Stamps.Text(reading.Start)} is {mw.ToText()} MW here, but {earlier.Mw.Value.ToText()} MW in {earlier.Place}. Delete one of the two."
                    )
                );
            }
        }

        return kept.Values;
    }

    private static Hour Total(DateTime start, List<Reading> parts, List<string> areas)
    {
        var blank = parts.Find(part => part.Mw is null);
        var hour = new Hour(start) { Source = blank ?? parts.FirstOrDefault() };
        if (parts.Count < areas.Count)
        {
            hour.Reject(
                HourState.Missing,
                parts.Count == 0 ? "no row" : $"no row for {string.Join(", ", areas.Except(parts.Select(p => p.Area)))}"
            );
        }
        else if (blank is not null)
        {
            hour.Reject(HourState.Missing, (blank.Cause ?? "no value") + (areas.Count > 1 ? $" for {blank.Area}" : ""));
        }
        else
        {
            hour.Given = parts.Sum(part => part.Mw);
            hour.Mw = hour.Given;
        }

        return hour;
    }
}

/// <summary>The first and last hours to write. Null leaves that end where the download has it.</summary>
internal sealed record Period(DateTime? First, DateTime? Last)
{
    public bool Contains(DateTime start) => !(start < First) && !(start > Last);
}
