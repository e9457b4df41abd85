using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class EmergencyStretch
{
    public MarkSpan Span => new(new TimeMark(FirstMark), new TimeMark(FirstMark + Intervals));

    /// <summary>
    /// Manual 18, 8.4A: whether a resource is assessed in one of these intervals. The answer is the same throughout a
    /// clock hour.
    /// </summary>
    public bool Assesses(Performer performer, Product product, string lda, string zone, TimeMark interval)
    {
        if (performer == Performer.TransmissionUpgrade)
        {
            return Areas.Count == 1 && Areas[0] == lda;
        }

        var isInArea = IsRtoWide || Ldas.Contains(lda) || Ldas.Contains(zone);
        return isInArea && (performer != Performer.Demand || Performers.IsDemandAvailable(product, interval));
    }
}
