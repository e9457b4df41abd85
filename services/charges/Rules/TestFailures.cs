using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Attachment DD 7.1(b) and 7A: the UCAP that failed a rating or operational test is charged each day.</summary>
public static class TestFailures
{
    public static void AddTo(GrossCharges bill)
    {
        foreach (var shortfall in bill.Shortfalls)
        {
            var basis = shortfall.Basis.To<Basis>();
            var rateFrom = basis == Basis.Frr ? RateFrom.FrrRate : RateFrom.DailyDeficiencyRate;
            var recipe = new Recipe(shortfall.Charge.To<Charge>(), MwFrom.TestShortfall, rateFrom, basis);
            var rate = shortfall.Mw is null ? null : RateOf(bill, shortfall, basis);
            bill.Add(shortfall.Days.Span, recipe, shortfall.Mw?.Number, rate);
        }
    }

    private static decimal? RateOf(GrossCharges bill, Shortfall shortfall, Basis basis)
    {
        var days = shortfall.Days.Span;
        if (basis == Basis.Frr)
        {
            return bill.Pricing.LdaPrice(shortfall.FrrZone, days) is { } zonePrice ? Rates.FrrRate(zonePrice) : null;
        }

        return WeightedPrice(bill, days) is { } price ? Rates.DailyDeficiencyRate(price) : null;
    }

    /// <summary>
    /// A shortfall never spans two holdings. Through 2024/2025 a seller is charged on days without MW in force too, at the
    /// whole year's price.
    /// </summary>
    private static decimal? WeightedPrice(GrossCharges bill, DateSpan days)
    {
        var holding = bill.Holdings.Find(holding => holding.Days.Contains(days.Start));
        return holding is { InForce.Count: > 0 }
            ? bill.Pricing.WeightedPrice(holding.InForce, days)
            : bill.Pricing.YearWeightedPrice(bill.Holdings, days);
    }
}
