using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Attachment DD 8.2: the MW by which a commitment exceeds the position are charged each day.</summary>
public static class Deficiencies
{
    private static readonly Recipe Deficiency = new(Charge.Deficiency, MwFrom.Shortage, RateFrom.DailyDeficiencyRate);
    private static readonly Recipe Ordinary = Deficiency with { Mw = MwFrom.OrdinaryShortage };
    private static readonly Recipe Accreditation = new(
        Charge.AccreditationDeficiency,
        MwFrom.AccreditationShortage,
        RateFrom.WeightedPrice
    );
    private static readonly Recipe Delay = new(
        Charge.TransmissionDelay,
        MwFrom.Shortage,
        RateFrom.TransmissionDelayRate
    );

    public static void AddTo(GrossCharges bill)
    {
        // Price responsive demand has a penalty of its own.
        if (bill.Type == ResourceType.PriceResponsiveDemand)
        {
            return;
        }

        foreach (var holding in bill.Holdings.Where(holding => holding.Undecided || holding.CommitmentMw.Exceeds(0)))
        {
            var price = holding.Undecided ? null : bill.Pricing.WeightedPrice(holding.InForce, holding.Days.Span);
            var factor = bill.Position.Factor.Final;
            decimal? shortage = holding.IsKnown && factor is not null ? holding.ShortageMw(factor) : null;
            if (shortage == 0)
            {
                continue;
            }

            if (bill.Type == ResourceType.TransmissionUpgrade)
            {
                AddDelay(bill, holding.Days.Span, shortage, price);
            }
            else if (AccreditationSplit.AppliesTo(bill.Type, bill.Year))
            {
                AddSplit(bill, holding, shortage, price);
            }
            else
            {
                bill.Add(holding.Days.Span, Deficiency, shortage, RateAt(price));
            }
        }
    }

    /// <summary>Manual 18, 9.1.4: a transmission upgrade's shortage has a rate of its own.</summary>
    private static void AddDelay(GrossCharges bill, DateSpan days, decimal? shortage, decimal? price)
    {
        var netCone = shortage is null
            ? null
            : bill.Need(bill.Terms?.NetCone, "net_cone", days, $"the net_cone of {bill.Year} in years");
        decimal? rate =
            price is null || netCone is null ? null : Rates.TransmissionDelayRate(price.Value, netCone.Value);
        bill.Add(days, Delay, shortage, rate);
    }

    private static void AddSplit(GrossCharges bill, Holding holding, decimal? shortage, decimal? price)
    {
        var days = holding.Days.Span;
        var factor = bill.Position.Factor;
        decimal? ordinary = null;
        if (shortage is not null && bill.Need(factor.Bra, "bra_factor", days, factor.BraLacks) is { } braFactor)
        {
            ordinary = AccreditationSplit.OrdinaryMw(shortage.Value, holding.ShortageMw(braFactor));
        }

        bill.Add(days, Ordinary, ordinary, RateAt(price));
        bill.Add(days, Accreditation, shortage - ordinary, price);
    }

    private static decimal? RateAt(decimal? price) => price is { } known ? Rates.DailyDeficiencyRate(known) : null;
}
