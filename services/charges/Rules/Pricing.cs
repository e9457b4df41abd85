using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>
/// Looks up a year's prices. A price that is missing comes back as null, and is reported with what to supply.
/// </summary>
/// <param name="clearedOnly">
/// The replacement_price option: the weighted price counts cleared MW only, and the LDA price is used only where the
/// seller has none.
/// </param>
public sealed class Pricing(
    DeliveryYear year,
    PriceTable? table,
    bool clearedOnly,
    Action<string, DateSpan> reportMissing
)
{
    /// <summary>The LDA's clearing prices for the year, weighted by cleared MW ("P" in docs/rules.md).</summary>
    public decimal? LdaPrice(string lda, DateSpan days)
    {
        var prices = PricesOf(lda);
        return prices?.LdaPrice?.Number
            ?? Missing(prices?.LdaPriceLacks ?? $"a price for {lda} or an LDA around it", days);
    }

    /// <summary>
    /// The price of a tranche: for cleared MW, its rows' own price or else its auction's; for replacement MW and
    /// Locational UCAP, the LDA price.
    /// </summary>
    public decimal? PriceOf(Tranche tranche, DateSpan days)
    {
        if (!IsCleared(tranche))
        {
            return LdaPrice(tranche.Lda, days);
        }

        return tranche.Price?.Number ?? ClearingPrice(tranche.Lda, tranche.Auction, days);
    }

    public decimal? ClearingPrice(string lda, string auction, DateSpan days)
    {
        var clearing = PricesOf(lda)?.Auctions.FirstOrDefault(price => price.Auction == auction);
        return clearing?.Price.Number ?? Missing($"a price in auction {auction} for {lda} or an LDA around it", days);
    }

    /// <summary>Whether a tranche counts in the weighted price of the MW in force beside it.</summary>
    public bool Weighs(Tranche tranche, IEnumerable<Tranche> inForce) =>
        !clearedOnly || IsCleared(tranche) || !inForce.Any(IsCleared);

    /// <summary>The MW-weighted average price of the MW in force ("W" in docs/rules.md). There must be some.</summary>
    public decimal? WeightedPrice(IEnumerable<Tranche> inForce, DateSpan days) =>
        Average(inForce.Select(tranche => (tranche, tranche.Mw.Number)), days);

    /// <summary>The average price of a whole year's MW in force, weighted by MW-days.</summary>
    public decimal? YearWeightedPrice(IEnumerable<Holding> holdings, DateSpan days) =>
        Average(
            holdings.SelectMany(
                holding => holding.InForce,
                (holding, tranche) => (tranche, tranche.Mw.Number * holding.Days.Span.Length)
            ),
            days
        );

    private static bool IsCleared(Tranche tranche) => tranche.Auction.Length > 0;

    private decimal? Average(IEnumerable<(Tranche Tranche, decimal Weight)> tranches, DateSpan days)
    {
        decimal? value = 0;
        decimal totalWeight = 0;
        foreach (var (tranche, weight) in tranches)
        {
            if (!clearedOnly || Weighs(tranche, tranches.Select(other => other.Tranche)))
            {
                value += PriceOf(tranche, days) * weight;
                totalWeight += weight;
            }
        }

        // A transfer out at a price far above that of the sender's own rows could take the average below zero.
        return value < 0 ? 0 : value / totalWeight;
    }

    private LdaPrices? PricesOf(string lda) => table?.Ldas.FirstOrDefault(prices => prices.Lda == lda);

    private decimal? Missing(string what, DateSpan days)
    {
        reportMissing($"A price for {year} is missing. Supply {what} in prices.", days);
        return null;
    }
}
