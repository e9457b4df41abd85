using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Days on which an obligation stays the same.</summary>
public readonly record struct LoadStretch(DateSpan Days, decimal Mw);

/// <summary>One LSE's obligation in one zone over a delivery year, inside or outside an FRR plan.</summary>
public sealed class ZoneLoad
{
    private readonly LoadStretch[] known;

    /// <param name="rows">In order of start, each cut to the year. Rows that overlap are added. A null MW is not known.</param>
    public ZoneLoad(string lse, string zone, bool frr, IReadOnlyList<(DateSpan Days, decimal? Mw)> rows)
    {
        Lse = lse;
        Zone = zone;
        Frr = frr;
        var stretches = new List<LoadStretch>(rows.Count);
        var unknown = new List<DateSpan>();
        foreach (var (days, mw) in Overlap(rows) ? Added(rows) : rows)
        {
            if (mw is null)
            {
                unknown.Add(days);
            }
            else if (stretches is [.., var last] && last.Mw == mw && last.Days.End.AddDays(1) == days.Start)
            {
                stretches[^1] = last with { Days = new DateSpan(last.Days.Start, days.End) };
            }
            else
            {
                stretches.Add(new LoadStretch(days, mw.Value));
            }
        }

        known = [.. stretches];
        UnknownDays = Timeline.Runs(unknown);
    }

    public string Lse { get; }

    public string Zone { get; }

    public bool Frr { get; }

    /// <summary>In order of date. Days without a row are left out.</summary>
    public IReadOnlyList<LoadStretch> Known => known;

    /// <summary>The days of a peak load that cannot be turned into an obligation.</summary>
    public IReadOnlyList<DateSpan> UnknownDays { get; }

    /// <summary>The runs of days on which it has load, or may have.</summary>
    public List<DateSpan> DaysWithLoad() =>
        Timeline.Runs(known.Where(stretch => stretch.Mw != 0).Select(stretch => stretch.Days).Concat(UnknownDays));

    /// <summary>The stretches that have any of these days, cut to them.</summary>
    public IEnumerable<LoadStretch> In(DateSpan days)
    {
        for (var i = FirstEndingFrom(days.Start); i < known.Length && known[i].Days.Start <= days.End; i++)
        {
            yield return new LoadStretch(known[i].Days.Intersect(days)!.Value, known[i].Mw);
        }
    }

    private static bool Overlap(IReadOnlyList<(DateSpan Days, decimal? Mw)> rows)
    {
        for (var i = 1; i < rows.Count; i++)
        {
            if (rows[i].Days.Start <= rows[i - 1].Days.End)
            {
                return true;
            }
        }

        return false;
    }

    private static List<(DateSpan Days, decimal? Mw)> Added(IReadOnlyList<(DateSpan Days, decimal? Mw)> rows)
    {
        var spans = rows.Select(row => row.Days).ToList();
        var added = new List<(DateSpan, decimal?)>();
        foreach (var days in Timeline.Runs(spans).SelectMany(run => run.Cut(spans)))
        {
            var inForce = rows.Where(row => row.Days.Overlaps(days));
            added.Add((days, inForce.Aggregate((decimal?)0, (sum, row) => sum + row.Mw)));
        }

        return added;
    }

    private int FirstEndingFrom(DateOnly day)
    {
        var low = 0;
        var high = known.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (known[middle].Days.End < day)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }
}
