using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Looks up a year's prices for one subject. A price that is missing comes back as null, and is logged as a gap.</summary>
/// <param name="clearedOnly">The replacement_price option: W counts cleared MW only, and P is used only where the seller has none.</param>
public sealed class Pricing(DeliveryYear year, PriceTable? table, string subject, GapLog gaps, bool clearedOnly)
{
    /// <summary>P.</summary>
    public decimal? LdaPrice(string lda, DateSpan days) =>
        PricesOf(lda) is var prices && prices?.LdaPrice is { } price
            ? price.Number
            : Missing(prices?.LdaPriceLacks ?? $"a price for {lda} or an LDA around it", days);

    /// <summary>Cleared MW count at their auction's clearing price; replacement MW and Locational UCAP at P.</summary>
    public decimal? PriceOf(Tranche tranche, DateSpan days) =>
        tranche.Auction.Length == 0
            ? LdaPrice(tranche.Lda, days)
            : PricesOf(tranche.Lda)
                ?.Auctions.FirstOrDefault(auction => auction.Auction == tranche.Auction)
                ?.Price.Number
                ?? Missing($"a price in auction {tranche.Auction} for {tranche.Lda} or an LDA around it", days);

    /// <summary>Whether a tranche weighs in the W of the MW in force beside it.</summary>
    public bool Weighs(Tranche tranche, IEnumerable<Tranche> inForce) =>
        !clearedOnly || tranche.Auction.Length > 0 || inForce.All(other => other.Auction.Length == 0);

    /// <summary>W: the MW-weighted average price of the MW in force. There must be some.</summary>
    public decimal? WeightedPrice(IEnumerable<Tranche> inForce, DateSpan days) =>
        Average(inForce.Select(tranche => (tranche, tranche.Mw.Number)), days);

    /// <summary>W of a whole year, weighted by MW-days.</summary>
    public decimal? YearWeightedPrice(IEnumerable<Holding> holdings, DateSpan days) =>
        Average(
            holdings.SelectMany(
                holding => holding.InForce,
                (holding, tranche) => (tranche, tranche.Mw.Number * holding.Days.Span.Length)
            ),
            days
        );

    private decimal? Average(IEnumerable<(Tranche Tranche, decimal Weight)> tranches, DateSpan days)
    {
        (decimal? value, decimal total) = (0, 0);
        foreach (var (tranche, weight) in tranches)
        {
            if (!clearedOnly || Weighs(tranche, tranches.Select(other => other.Tranche)))
            {
                (value, total) = (value + (PriceOf(tranche, days) * weight), total + weight);
            }
        }

        return value / total;
    }

    private LdaPrices? PricesOf(string lda) => table?.Ldas.FirstOrDefault(prices => prices.Lda == lda);

    private decimal? Missing(string what, DateSpan days)
    {
        gaps.Add(subject, "price", days, $"A price for {year} is missing. Supply {what} in prices.");
        return null;
    }
}
