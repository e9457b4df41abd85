using System.Runtime.InteropServices;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing.Emergencies;

/// <summary>The dense table of performance, with its rows arranged by the clock hours that they touch.</summary>
internal sealed class PerformanceRows
{
    // A row for a whole season would stand under thousands of hours, so one longer than this is kept apart.
    private const int MostIndexedIntervals = 24 * TimeMark.InAnHour;

    private readonly Series series;
    private readonly int resource;
    private readonly int start;
    private readonly int end;
    private readonly int mw;
    private readonly int assigned;
    private readonly int excused;
    private readonly int dispatched;
    private readonly int share;
    private readonly Dictionary<TimeMark, HashSet<int>> byHour = [];
    private readonly HashSet<int> longRows = [];

    // By row. Its times are read once, when it comes.
    private readonly List<MarkSpan> spans = [];

    /// <param name="touch">Is told the span of each row that comes, changes or goes.</param>
    public PerformanceRows(Series series, Action<MarkSpan> touch)
    {
        this.series = series;
        resource = series.Column("resource");
        start = series.Column("start");
        end = series.Column("end");
        mw = series.Column("mw");
        assigned = series.Column("assigned_mw");
        excused = series.Column("excused_mw");
        dispatched = series.Column("dispatched_mw");
        share = series.Column("dispatched_share");
        series.Watch(
            (row, hasCome) =>
            {
                Index(row, hasCome);
                touch(spans[row]);
            }
        );
    }

    /// <summary>The rows of each resource that has any, in no fixed order.</summary>
    public IEnumerable<List<int>> OfEachResource => series.Subjects;

    /// <summary>The rows with any interval in a clock hour, in no fixed order.</summary>
    public IEnumerable<int> In(TimeMark hour) =>
        longRows.Where(row => spans[row].Overlaps(MarkSpan.HourOf(hour))).Concat(byHour.GetValueOrDefault(hour) ?? []);

    public string ResourceOf(int row) => series.Text(row, resource);

    public MarkSpan SpanOf(int row) => spans[row];

    public Source SourceOf(int row) => series.SourceOf(row);

    public Reading ReadingOf(int row) =>
        Reading.Of(
            series.Number(row, mw)!.Value,
            series.Number(row, assigned),
            series.Number(row, excused),
            series.Number(row, dispatched),
            series.Number(row, share)
        );

    private void Index(int row, bool hasCome)
    {
        if (hasCome)
        {
            CollectionsMarshal.SetCount(spans, Math.Max(spans.Count, row + 1));
            spans[row] = MarkSpan.Between(series.Text(row, start), series.Text(row, end));
        }

        var span = spans[row];
        if (span.Length > MostIndexedIntervals)
        {
            Mark(longRows);
            return;
        }

        for (var hour = span.Start.Hour; hour < span.End; hour += TimeMark.InAnHour)
        {
            Mark(CollectionsMarshal.GetValueRefOrAddDefault(byHour, hour, out _) ??= []);
        }

        bool Mark(HashSet<int> rows) => hasCome ? rows.Add(row) : rows.Remove(row);
    }
}
