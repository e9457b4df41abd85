namespace Capsettle.Market;

/// <summary>A run of five-minute intervals. Its end is the first moment after it, so spans that touch do not overlap.</summary>
public readonly record struct MarkSpan
{
    public MarkSpan(TimeMark start, TimeMark end)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(end, start);
        Start = start;
        End = end;
    }

    public TimeMark Start { get; }

    public TimeMark End { get; }

    /// <summary>The number of its intervals.</summary>
    public int Length => End - Start;

    /// <summary>The Eastern days on which its intervals begin.</summary>
    public DateSpan Days => new(Start.Day, (End + -1).Day);

    /// <summary>The span of a row, where a blank end is five minutes on.</summary>
    public static MarkSpan Between(string start, string end)
    {
        var first = TimeMark.Parse(start);
        return new MarkSpan(first, end.Length == 0 ? first + 1 : TimeMark.Parse(end));
    }

    public static MarkSpan Of(DateSpan days) =>
        new(TimeMark.StartOf(days.Start), TimeMark.StartOf(days.End.AddDays(1)));

    public static MarkSpan Of(DateOnly day) => Of(new DateSpan(day, day));

    /// <summary>The clock hour that holds an interval.</summary>
    public static MarkSpan HourOf(TimeMark interval) => new(interval.Hour, interval.Hour + TimeMark.InAnHour);

    public bool Contains(TimeMark interval) => Start <= interval && interval < End;

    public bool Overlaps(MarkSpan other) => Start < other.End && other.Start < End;

    public MarkSpan? Intersect(MarkSpan other) =>
        Overlaps(other)
            ? new MarkSpan(Start > other.Start ? Start : other.Start, End < other.End ? End : other.End)
            : null;

    public IEnumerable<TimeMark> EachInterval()
    {
        for (var interval = Start; interval < End; interval += 1)
        {
            yield return interval;
        }
    }

    /// <summary>The start of each clock hour that it touches.</summary>
    public IEnumerable<TimeMark> EachHour()
    {
        for (var hour = Start.Hour; hour < End; hour += TimeMark.InAnHour)
        {
            yield return hour;
        }
    }

    public override string ToString() => $"{Start} to {End}";
}
