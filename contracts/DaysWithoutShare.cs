using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class DaysWithoutShare
{
    public List<DateSpan> Spans() => [.. Days.Select(days => days.Span)];
}
