using System.Runtime.InteropServices;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;

namespace Capsettle.Allocation;

/// <summary>Reads the series of obligations. Most rows are of one day, so the few that are longer are listed apart.</summary>
internal sealed class ObligationRows
{
    private readonly Series series;
    private readonly int lse;
    private readonly int zone;
    private readonly int start;
    private readonly int end;
    private readonly int ucapMw;
    private readonly int peakLoadMw;
    private readonly int frr;
    private readonly HashSet<int> longRows = [];
    private readonly Dictionary<string, int> rowsInZone = [];

    // The warnings of overlap, for each LSE and zone that has had a long row. Null where they must be sought again.
    private readonly Dictionary<(string Lse, string Zone, bool Frr), List<Problem>?> overlaps = [];

    /// <param name="changed">Is told the days of each row that comes or goes.</param>
    public ObligationRows(Series series, Action<DateSpan> changed)
    {
        this.series = series;
        lse = series.Column("lse");
        zone = series.Column("zone");
        start = series.Column("start");
        end = series.Column("end");
        ucapMw = series.Column("ucap_mw");
        peakLoadMw = series.Column("peak_load_mw");
        frr = series.Column("frr");
        series.Watch(
            (row, hasCome) =>
            {
                var days = DaysOf(row);
                Count(row, hasCome, isLong: days.Length > 1);
                changed(days);
            }
        );
    }

    /// <summary>The zones that have rows.</summary>
    public IEnumerable<string> Zones => rowsInZone.Where(rows => rows.Value > 0).Select(rows => rows.Key);

    public Obligation this[int row] =>
        new(
            series.Text(row, lse),
            series.Text(row, zone),
            series.Number(row, ucapMw),
            series.Number(row, peakLoadMw),
            series.Flag(row, frr)
        );

    /// <summary>Its obligation, or else its peak load.</summary>
    public decimal LoadOf(int row) => series.Number(row, ucapMw) ?? series.Number(row, peakLoadMw) ?? 0;

    public DateSpan DaysOf(int row) => new(series.Day(row, start), series.Day(row, end));

    public Source SourceOf(int row) => series.SourceOf(row);

    /// <summary>The rows that hold for a day, by LSE and then by key.</summary>
    public List<int> On(DateOnly day)
    {
        var rows = series.RowsFrom(day);
        rows.AddRange(longRows.Where(row => series.Day(row, start) < day && day <= series.Day(row, end)));
        Sort(CollectionsMarshal.AsSpan(rows));
        return rows;
    }

    /// <summary>All the rows of the same LSE, zone and kind of load.</summary>
    public List<int> Like(int row) => series.RowsLike(row);

    /// <summary>The rows of each LSE and kind of load in a zone, in order of date.</summary>
    public IEnumerable<List<int>> In(string name) =>
        series.Subjects.Where(rows => series.Text(rows[0], zone) == name).Select(rows => series.InOrder(rows).ToList());

    /// <summary>Warns of rows of one LSE in one zone that share days. Only those that have changed are read again.</summary>
    public List<Problem> Overlaps()
    {
        foreach (var subject in overlaps.Where(known => known.Value is null).Select(known => known.Key).ToList())
        {
            var rows = series.RowsOf(subject.Lse, subject.Zone, subject.Frr ? "true" : "false");
            overlaps[subject] = [.. OverlapsAmong([.. series.InOrder(rows)])];
        }

        return [.. overlaps.Values.SelectMany(problems => problems!)];
    }

    private IEnumerable<Problem> OverlapsAmong(List<int> rows)
    {
        foreach (var (first, second) in rows.Zip(rows.Skip(1)))
        {
            if (DaysOf(first).Intersect(DaysOf(second)) is { } shared)
            {
                var row = this[first];
                var message =
                    $"{row.Lse} has another row in {row.Zone} for {shared} ({SourceOf(first).Origin}); the two are added";
                yield return Problem.At(SourceOf(second), "start", message, shared).AsWarning();
            }
        }
    }

    private void Count(int row, bool hasCome, bool isLong)
    {
        var name = series.Text(row, zone);
        CollectionsMarshal.GetValueRefOrAddDefault(rowsInZone, name, out _) += hasCome ? 1 : -1;
        if (isLong && hasCome)
        {
            longRows.Add(row);
        }
        else if (isLong)
        {
            longRows.Remove(row);
        }

        if (isLong || overlaps.Count > 0)
        {
            var subject = (series.Text(row, lse), name, series.Flag(row, frr));
            if (isLong || overlaps.ContainsKey(subject))
            {
                overlaps[subject] = null;
            }
        }
    }

    /// <summary>Rows mostly come by LSE already, which leaves only each LSE's few to sort.</summary>
    private void Sort(Span<int> rows)
    {
        var lses = new string[rows.Length];
        var isByLse = true;
        for (var i = 0; i < rows.Length; i++)
        {
            lses[i] = series.Text(rows[i], lse);
            isByLse &= i == 0 || string.CompareOrdinal(lses[i - 1], lses[i]) <= 0;
        }

        if (!isByLse)
        {
            lses.AsSpan().Sort(rows, string.CompareOrdinal);
        }

        Comparison<int> byKey = CompareWithinLse;
        var first = 0;
        for (var next = 1; next <= rows.Length; next++)
        {
            if (next == rows.Length || lses[next] != lses[first])
            {
                rows[first..next].Sort(byKey);
                first = next;
            }
        }
    }

    private int CompareWithinLse(int one, int other)
    {
        // In a key a bar follows the zone, and it sorts after any letter. So DPL-SOUTH comes before DPL.
        var oneZone = series.Text(one, zone);
        var otherZone = series.Text(other, zone);
        if (oneZone != otherZone)
        {
            var oneStartsOther =
                oneZone.StartsWith(otherZone, StringComparison.Ordinal)
                || otherZone.StartsWith(oneZone, StringComparison.Ordinal);
            return oneStartsOther ? otherZone.Length - oneZone.Length : string.CompareOrdinal(oneZone, otherZone);
        }

        var byStart = series.Day(one, start).CompareTo(series.Day(other, start));
        return byStart != 0 ? byStart : series.Flag(one, frr).CompareTo(series.Flag(other, frr));
    }
}
