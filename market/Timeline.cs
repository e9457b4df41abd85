namespace Capsettle.Market;

/// <summary>A quantity is constant between the ends of the spans that make it up, so a rule runs once a stretch, not once a day.</summary>
public static class Timeline
{
    /// <summary>Cuts a span wherever one of the others starts or ends.</summary>
    public static List<DateSpan> Cut(this DateSpan whole, IEnumerable<DateSpan> others)
    {
        var starts = new List<int> { whole.Start.DayNumber, whole.End.DayNumber + 1 };
        foreach (var other in others)
        {
            if (whole.Intersect(other) is { } inside)
            {
                starts.Add(inside.Start.DayNumber);
                starts.Add(inside.End.DayNumber + 1);
            }
        }

        starts.Sort();
        var stretches = new List<DateSpan>();
        for (var i = 1; i < starts.Count; i++)
        {
            if (starts[i] != starts[i - 1])
            {
                stretches.Add(
                    new DateSpan(DateOnly.FromDayNumber(starts[i - 1]), DateOnly.FromDayNumber(starts[i] - 1))
                );
            }
        }

        return stretches;
    }

    /// <summary>The unbroken runs of days that the spans cover, in order.</summary>
    public static List<DateSpan> Runs(IEnumerable<DateSpan> spans)
    {
        var runs = new List<DateSpan>();
        foreach (var span in spans.OrderBy(span => span.Start.DayNumber))
        {
            if (runs.Count == 0 || runs[^1].End.DayNumber + 1 < span.Start.DayNumber)
            {
                runs.Add(span);
            }
            else if (span.End > runs[^1].End)
            {
                runs[^1] = new DateSpan(runs[^1].Start, span.End);
            }
        }

        return runs;
    }

    /// <summary>Joins stretches that touch and hold equal values. They must come in order.</summary>
    public static List<(DateSpan Days, T Value)> Fold<T>(IEnumerable<(DateSpan Days, T Value)> stretches)
    {
        var folded = new List<(DateSpan Days, T Value)>();
        foreach (var (days, value) in stretches)
        {
            if (
                folded.Count > 0
                && folded[^1].Days.End.AddDays(1) == days.Start
                && EqualityComparer<T>.Default.Equals(folded[^1].Value, value)
            )
            {
                folded[^1] = (new DateSpan(folded[^1].Days.Start, days.End), value);
            }
            else
            {
                folded.Add((days, value));
            }
        }

        return folded;
    }
}
