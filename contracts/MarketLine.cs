using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class MarketLine
{
    /// <summary>The units of <see cref="DailyMicroMw"/> in one MW.</summary>
    public const int MicroMwInMw = 1_000_000;

    public DateSpan Days => Spans.Between(Start, End);

    public bool IsPacked => DailyCents.Count > 0;

    /// <summary>Its amount over all its days.</summary>
    public Money Total => IsPacked ? new Money(DailyCents.Sum()) : Money.Parse(Amount) * Days.Length;
}
