using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Advising;

/// <summary>How a seller's part in one resource did on a day of emergency. MW are UCAP.</summary>
/// <param name="SpareMw">Its position less its commitment, which is negative where it is short.</param>
/// <param name="Margins">For each interval, how much more commitment it could have met. It is negative for a shortfall.</param>
/// <param name="LeastHeadroomMw">Its lowest actual performance, less its commitment.</param>
internal sealed record AssessedUnit(
    Position Position,
    Holding Holding,
    decimal SpareMw,
    List<decimal> Margins,
    decimal LeastHeadroomMw
)
{
    public string Resource => Position.Resource;

    public decimal ShortMw => Math.Max(0, -SpareMw) - Margins.Sum(margin => Math.Min(0, margin));

    public decimal SurplusMw => Margins.Sum(margin => Math.Max(0, margin));
}

/// <summary>A commitment that fell short on a day of emergency, and a resource that might still take some of it.</summary>
internal sealed record RetroactiveChoice(Pairing Pairing, DateOnly Day, AssessedUnit Replaced, AssessedUnit Source)
{
    private const int MostAmounts = 16;

    /// <summary>A demand resource is replaced to the end of the year.</summary>
    public DateSpan Days =>
        new(Day, Replaced.Position.Type.To<ResourceType>().IsLikeDemand ? DeliveryYear.Of(Day).LastDay : Day);

    /// <summary>
    /// The MW worth trying, in rising order, given the moves that are planned already. They are the most that can move,
    /// and those at which a shortfall ends, a bonus is used up, or the source reaches its lowest output.
    /// </summary>
    public List<decimal> AmountsAfter(IReadOnlyList<Move> planned)
    {
        var thatDay = planned.Where(move => move.Days.Contains(Day)).ToList();
        var relieved = thatDay.FindAll(move => move.Pairing.Resource == Replaced.Resource);
        var relievedMw = relieved.Sum(move => move.Mw);
        var takenMw = thatDay.Where(move => move.Pairing.Source == Source.Resource).Sum(move => move.Mw);

        var committedMw = Replaced.Holding.Commitments.First(one => one.Product == Pairing.Product.Name()).Mw.Number;
        var leftMw = committedMw - relieved.Where(move => move.Pairing.Product == Pairing.Product).Sum(move => move.Mw);
        var mostMw = Math.Min(leftMw, Source.SpareMw - takenMw);
        List<decimal> turns =
        [
            .. Replaced.Margins.Append(Replaced.SpareMw).Select(margin => -margin - relievedMw),
            .. Source.Margins.Select(margin => margin - takenMw),
        ];
        return Within(mostMw, [.. Thinned(Within(mostMw, turns)), Source.LeastHeadroomMw - takenMw, mostMw]);
    }

    private static List<decimal> Within(decimal mostMw, List<decimal> amounts) =>
        [
            .. amounts
                .Select(mw => decimal.Round(mw, 6, MidpointRounding.ToZero))
                .Where(mw => mw > 0 && mw <= mostMw)
                .Distinct()
                .Order(),
        ];

    /// <summary>Evenly spaced ones, with the first and the last.</summary>
    private static IEnumerable<decimal> Thinned(List<decimal> amounts) =>
        amounts.Count <= MostAmounts
            ? amounts
            : Enumerable
                .Range(0, MostAmounts)
                .Select(place => amounts[place * (amounts.Count - 1) / (MostAmounts - 1)]);
}
