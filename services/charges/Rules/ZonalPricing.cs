using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>The prices behind price responsive demand in one zone. A price that is missing comes back as null.</summary>
public sealed class ZonalPricing(DeliveryYear year, ZonalTerms? terms, string zone)
{
    /// <summary>The Final Zonal Capacity Price.</summary>
    public decimal? ZonalPrice { get; } = terms?.PriceOf(zone)?.Price.Number;

    public GapCause Missing => ZonalTerms.NoPrice(zone, year);

    /// <summary>
    /// Manual 18, 9.4.1: the Weighted Final Zonal Capacity Price ("Z" in docs/whole-bill.md). It is the zonal price or,
    /// where rows give their own, the mean by MW.
    /// </summary>
    public decimal? WeightedPrice(IReadOnlyList<Tranche> inForce)
    {
        if (inForce.All(tranche => tranche.Price is null))
        {
            return ZonalPrice;
        }

        decimal? value = 0;
        foreach (var tranche in inForce)
        {
            value += tranche.Mw.Number * (tranche.Price?.Number ?? ZonalPrice);
        }

        return value / inForce.Sum(tranche => tranche.Mw.Number);
    }

    /// <summary>Manual 18, 9.4.1 and 9.4.3: Z plus the greater of 20% of it and $20/MW-day.</summary>
    public decimal? PenaltyRate(IReadOnlyList<Tranche> inForce) =>
        WeightedPrice(inForce) is { } price ? Rates.DailyDeficiencyRate(price) : null;
}
