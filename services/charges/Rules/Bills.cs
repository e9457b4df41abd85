using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

public static class Bills
{
    /// <summary>Every seller's charges on one resource in one year.</summary>
    public static Bill Of(
        Assessment assessment,
        PriceTable? prices,
        YearTerms? terms,
        IReadOnlyList<Nonperformance> nonperformance
    )
    {
        var resource = assessment.Position.Resource;
        var bill = new Bill();
        var gaps = new GapLog();
        gaps.AddRange([.. assessment.Position.Gaps, .. assessment.Gaps]);
        foreach (var seller in assessment.Position.Holdings.Select(holding => holding.Seller).Distinct())
        {
            var gross = new GrossCharges(assessment, seller, prices, terms, gaps);
            var billed = new GreaterOf(gross, nonperformance.Where(charge => charge.Seller == seller));
            foreach (var (kind, days) in billed.Withheld)
            {
                gaps.Add(
                    resource,
                    $"{kind.Name()}_offset",
                    days,
                    $"{seller}'s Non-Performance Charges offset a run of days that another gap cuts into. "
                        + "Supply what that gap asks for."
                );
            }

            if (billed.Lines.Count > 0)
            {
                bill.Lines.Add(Line.Fold(billed.Lines, new ChargeLine { Seller = seller, Resource = resource }));
            }

            bill.Forfeits.Add(gross.Forfeits);
        }

        bill.Gaps.Add(gaps.ToList());
        return bill;
    }

    /// <summary>
    /// The Load Management Test Failure Charge: the net shortfall, on every day of the year, or of the summer months
    /// for the summer product.
    /// </summary>
    public static Bill Of(LoadAssessment assessment, PriceTable? prices)
    {
        var year = new DeliveryYear(assessment.Year);
        var gaps = new GapLog();
        gaps.AddRange(assessment.Gaps);
        var pricing = new Pricing(
            year,
            prices,
            $"{assessment.Seller} in {assessment.Zone}",
            gaps,
            assessment.Follows(RuleOption.ReplacementPrice)
        );
        var lines = new List<Line>();
        var heldDays = assessment.Holdings.Select(holding => holding.Days.Span);
        foreach (var days in year.Days.Cut([year.WinterMonths(), .. heldDays]))
        {
            var isCharged = assessment.Product != Product.Summer.Name() || Seasons.Of(days.Start) == Season.Summer;
            if (
                isCharged
                && assessment.ShortfallMw?.Number is > 0 and var mw
                && LoadTestPrice(assessment, days, pricing) is { } price
            )
            {
                lines.Add(new Line(days, Charge.LoadTest, Basis.Rpm, mw, Rates.DailyDeficiencyRate(price)));
            }
        }

        var payer = new ChargeLine
        {
            Seller = assessment.Seller,
            Zone = assessment.Zone,
            Product = assessment.Product,
        };
        return new Bill { Lines = { Line.Fold(lines, payer) }, Gaps = { gaps.ToList() } };
    }

    /// <summary>
    /// The price behind the load test charge: the MW-weighted price of the seller's demand resources in the zone and
    /// product. On days with no MW in force, it is the zone's LDA price.
    /// </summary>
    public static decimal? LoadTestPrice(LoadAssessment assessment, DateSpan days, Pricing pricing)
    {
        var holdings = assessment.Holdings.Where(holding => holding.Days.Contains(days.Start)).ToList();
        if (holdings.Exists(holding => holding.Undecided))
        {
            // The position that is undecided reports the gap.
            return null;
        }

        var inForce = holdings
            .SelectMany(holding => holding.InForce)
            .Where(tranche => tranche.Product == assessment.Product)
            .ToList();
        return inForce.Count > 0 ? pricing.WeightedPrice(inForce, days) : pricing.LdaPrice(assessment.Zone, days);
    }
}
