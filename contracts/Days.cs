using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Days
{
    public DateSpan Span => new(DateOnly.FromDayNumber(First), DateOnly.FromDayNumber(Last));

    public static implicit operator Days(DateSpan span) =>
        new() { First = span.Start.DayNumber, Last = span.End.DayNumber };

    public bool Contains(DateOnly day) => First <= day.DayNumber && day.DayNumber <= Last;
}
