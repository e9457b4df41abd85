namespace Capsettle.Market;

/// <summary>A run of Eastern calendar days. Both ends are included, so a span is never empty.</summary>
public readonly record struct DateSpan
{
    public DateSpan(DateOnly start, DateOnly end)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(end, start);
        Start = start;
        End = end;
    }

    public DateOnly Start { get; }

    public DateOnly End { get; }

    public int Length => End.DayNumber - Start.DayNumber + 1;

    public bool Contains(DateOnly day) => Start <= day && day <= End;

    public bool Overlaps(DateSpan other) => Start <= other.End && other.Start <= End;

    public DateSpan? Intersect(DateSpan other) =>
        Overlaps(other)
            ? new DateSpan(Start > other.Start ? Start : other.Start, End < other.End ? End : other.End)
            : null;

    public IEnumerable<DateOnly> EachDay()
    {
        for (var day = Start.DayNumber; day <= End.DayNumber; day++)
        {
            yield return DateOnly.FromDayNumber(day);
        }
    }

    public IEnumerable<DeliveryYear> Years()
    {
        for (var year = DeliveryYear.Of(Start); year <= DeliveryYear.Of(End); year = year.Next)
        {
            yield return year;
        }
    }

    public override string ToString() => Start == End ? $"{Start:O}" : $"{Start:O} to {End:O}";
}
