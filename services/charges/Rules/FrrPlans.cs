using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Manual 18, 11.8.1: what allocation holds against an FRR entity's obligation, and the price of a shortage.</summary>
public static class FrrPlans
{
    /// <summary>FRR ICAP x f. A holding that is undecided may have any part in a plan.</summary>
    public static IEnumerable<PlannedMw> Of(Position position) =>
        from holding in position.Holdings
        where holding.Undecided || holding.FrrMw > 0
        select new PlannedMw
        {
            Seller = holding.Seller,
            Resource = position.Resource,
            Lda = position.Lda,
            Days = holding.Days,
            Mw = holding.Undecided ? null : holding.FrrMw * position.Factor.Final?.Number,
        };

    /// <summary>The FRR rate through 2024/2025, and then the price at point 1 of the demand curve.</summary>
    public static FrrRates RatesOf(DeliveryYear year, PriceTable? prices, ParameterTable? parameters)
    {
        var rates = new FrrRates { Year = year.StartYear };
        if (year.ChargesFrrAtTopPrice)
        {
            foreach (var lda in parameters?.Ldas.Where(lda => lda.TopPrice is not null) ?? [])
            {
                rates.ByZone[lda.Lda] = lda.TopPrice;
            }

            return rates;
        }

        foreach (var lda in prices?.Ldas.Where(lda => lda.LdaPrice is not null) ?? [])
        {
            rates.ByZone[lda.Lda] = Rates.FrrRate(lda.LdaPrice);
        }

        return rates;
    }
}
