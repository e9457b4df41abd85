using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>
/// Turns the times that a file gives into the UTC starts of its intervals. A local clock skips an hour in spring and
/// repeats one in autumn, and only the order of the rows tells the repeated hours apart.
/// </summary>
internal sealed class LocalClock(DateTimeZone zone, StampPlace stamp, Findings findings)
{
    private static readonly TimeSpan Nearby = TimeSpan.FromHours(4);

    private readonly ListedErrors errors = new(findings);

    /// <summary>
    /// The rows of one site in one file, in the file's order. Each comes with the time as written, and is returned with
    /// its start. A row at a time that the clock skipped is left out.
    /// </summary>
    public List<Reading> Place(IReadOnlyList<Reading> rows)
    {
        var placed = new List<Reading>(rows.Count);
        var repeated = new List<int>();
        foreach (var (index, row) in rows.Index())
        {
            if (row.Start.Kind == DateTimeKind.Utc)
            {
                placed.Add(row with { Start = row.Start - Lead(row) });
                continue;
            }

            var starts = Instants(row.Start - Lead(row));
            var ends = stamp == StampPlace.End ? Instants(row.Start) : starts;
            if (starts.Count > 1 || ends.Count > 1)
            {
                repeated.Add(index);
            }
            else if (starts.Count == 1)
            {
                placed.Add(row with { Start = starts[0] });
            }
            else if (ends.Count == 1)
            {
                // The interval before the spring change ends at 02:00 in some files, and at 03:00 in others.
                placed.Add(row with { Start = ends[0] - Lead(row) });
            }
            else
            {
                Skip(row);
            }
        }

        foreach (var night in repeated.GroupBy(index => rows[index].Start.Date))
        {
            placed.AddRange(PlaceRepeated(rows, [.. night]));
        }

        return placed;
    }

    private TimeSpan Lead(Reading row) => TimeSpan.FromMinutes(stamp == StampPlace.End ? row.Minutes : 0);

    /// <summary>The moments at which the clock shows this time: none, one or two.</summary>
    private List<DateTime> Instants(DateTime clock)
    {
        var mapping = zone.MapLocal(LocalDateTime.FromDateTime(clock));
        return mapping.Count switch
        {
            0 => [],
            1 => [mapping.First().ToDateTimeUtc()],
            _ => [mapping.First().ToDateTimeUtc(), mapping.Last().ToDateTimeUtc()],
        };
    }

    private void Skip(Reading row)
    {
        var skipped = $"the clocks of {zone.Id} skip the time {row.Start:s}";
        if (row.Mw == 0)
        {
            findings.Warn(row.Finding($"{skipped}, so its 0 is not read."));
        }
        else if (row.Mw is not null)
        {
            var orEnd = stamp == StampPlace.Start ? "--stamp end if each time ends its interval, or " : "";
            errors.Add(
                row.Finding($"{skipped}. Give {orEnd}--time-zone EST or UTC if the file's clock never changes.")
            );
        }
    }

    /// <summary>
    /// A time that comes once is taken for the earlier of its two intervals, and the later is then missing.
    /// </summary>
    private IEnumerable<Reading> PlaceRepeated(IReadOnlyList<Reading> rows, List<int> night)
    {
        var isOldestFirst = IsOldestFirst(rows, night);
        var times = night.Select(index => rows[index]).GroupBy(row => row.Start).OrderBy(time => time.Key).ToList();
        if (isOldestFirst is null && times.Find(time => time.DistinctBy(row => row.Mw).Count() > 1) is { } doubled)
        {
            findings.Warn(
                doubled
                    .First()
                    .Finding(
                        $"the clocks repeat {doubled.Key:s}, and the rows are in no order. This row is taken for the earlier of the two."
                    )
            );
        }

        // The interval before the autumn change ends at 02:00 in some files, and at a second 01:00 in others.
        var first = times[0].First();
        var endsOnNewClock =
            Instants(first.Start - Lead(first)).Count == 1
            && times[0].Count() > 1
            && times.TrueForAll(time => Instants(time.Key).Count > 1 || time.Count() == 1);
        foreach (var time in times)
        {
            foreach (var (turn, row) in (isOldestFirst == false ? time.Reverse() : time).Index())
            {
                var starts = endsOnNewClock
                    ? Instants(row.Start).ConvertAll(end => end - Lead(row))
                    : Instants(row.Start - Lead(row));
                yield return row with
                {
                    Start = starts[turn % starts.Count],
                };
            }
        }
    }

    /// <summary>Goes by where the rows of the next few hours stand. Null when those are in no order.</summary>
    private static bool? IsOldestFirst(IReadOnlyList<Reading> rows, List<int> night)
    {
        var change = rows[night[0]].Start;
        var signs = new HashSet<bool>();
        foreach (var (index, row) in rows.Index())
        {
            if (
                row.Start.Date == change.Date
                && row.Start.Hour > 0
                && (row.Start - change).Duration() < Nearby
                && !night.Contains(index)
            )
            {
                signs.UnionWith(night.Select(other => (index > other) == (row.Start > rows[other].Start)));
            }
        }

        // A file that ends at the change has no rows after it, and goes by its two ends.
        if (signs.Count == 0 && rows[0].Start != rows[^1].Start)
        {
            return rows[0].Start < rows[^1].Start;
        }

        return signs.Count == 1 ? signs.First() : null;
    }
}
