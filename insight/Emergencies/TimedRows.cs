using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Emergencies;

/// <summary>Cuts rows of performance, performance_days and posted_intervals, to make room for another.</summary>
internal static class TimedRows
{
    /// <summary>Null for a row of any other table.</summary>
    public static MarkSpan? SpanOf(Fact fact) =>
        fact switch
        {
            { Performance: { } row } => MarkSpan.Between(row.Start, row.End),
            { PostedIntervals: { } row } => MarkSpan.Between(row.Start, row.End),
            _ => fact.PerformanceDays?.Span,
        };

    /// <summary>Null for a row that is not a resource's readings.</summary>
    public static string? ResourceOf(Fact fact) => fact.Performance?.Resource ?? fact.PerformanceDays?.Resource;

    /// <summary>What is left of a row before and after some intervals that it meets.</summary>
    public static IEnumerable<Fact> Outside(Fact fact, MarkSpan cut)
    {
        var whole = SpanOf(fact)!.Value;
        if (whole.Start < cut.Start)
        {
            yield return PartOf(fact, new MarkSpan(whole.Start, cut.Start));
        }

        if (cut.End < whole.End)
        {
            yield return PartOf(fact, new MarkSpan(cut.End, whole.End));
        }
    }

    private static Fact PartOf(Fact fact, MarkSpan part)
    {
        var start = part.Start.ToString();
        var end = part.End.ToString();
        return fact switch
        {
            { Performance: { } row } => new Fact
            {
                Performance = new(row) { Start = start, End = end },
            },
            { PostedIntervals: { } row } => new Fact
            {
                PostedIntervals = new(row) { Start = start, End = end },
            },
            _ => new Fact { PerformanceDays = PartOf(fact.PerformanceDays, part) },
        };
    }

    /// <summary>A cut may fall inside an hourly reading, so the part has a value for each five minutes.</summary>
    private static PerformanceDayFact PartOf(PerformanceDayFact day, MarkSpan part)
    {
        var first = day.Span.Start;
        var places = part.EachInterval().Select(interval => (interval - first) / day.IntervalsInReading).ToList();
        return new PerformanceDayFact
        {
            Resource = day.Resource,
            Start = part.Start.ToString(),
            Mw = EachOf(day.Mw),
            AssignedMw = OneOrEachOf(day.AssignedMw),
            ExcusedMw = OneOrEachOf(day.ExcusedMw),
            DispatchedMw = OneOrEachOf(day.DispatchedMw),
            DispatchedShare = OneOrEachOf(day.DispatchedShare),
        };

        string OneOrEachOf(string list) => NumberList.CountOf(list) <= 1 ? list : EachOf(list);

        string EachOf(string list)
        {
            var values = list.Split(' ');
            return string.Join(' ', places.Select(place => values[place]));
        }
    }
}
