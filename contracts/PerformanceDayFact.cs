using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>These read a row in canonical form.</summary>
public partial class PerformanceDayFact
{
    /// <summary>The number of intervals that one reading holds for.</summary>
    public int IntervalsInReading => Minutes == "60" ? TimeMark.InAnHour : 1;

    public MarkSpan Span
    {
        get
        {
            var first = TimeMark.Parse(Start);
            return new MarkSpan(first, first + (NumberList.CountOf(Mw) * IntervalsInReading));
        }
    }
}
