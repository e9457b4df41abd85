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
        var (bill, gaps, resource) = (new Bill(), new GapLog(), assessment.Position.Resource);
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
                    $"{seller}'s Non-Performance Charges offset a run of days that another gap cuts into. Supply what that gap asks for."
                );
            }

            bill.Lines.Add(
                billed.Lines.Count == 0
                    ? []
                    : Line.Fold(billed.Lines, new ChargeLine { Seller = seller, Resource = resource })
            );
            bill.Forfeits.Add(gross.Forfeits);
        }

        bill.Gaps.Add(gaps.ToList());
        return bill;
    }

    /// <summary>The Load Management Test Failure Charge: the net shortfall, on every day of the year, or of the summer months for the summer product.</summary>
    public static Bill Of(LoadAssessment assessment, PriceTable? prices)
    {
        var (year, gaps, lines) = (new DeliveryYear(assessment.Year), new GapLog(), new List<Line>());
        gaps.AddRange(assessment.Gaps);
        var pricing = new Pricing(
            year,
            prices,
            $"{assessment.Seller} in {assessment.Zone}",
            gaps,
            assessment.Follows(RuleOption.ReplacementPrice)
        );
        foreach (
            var days in year.Days.Cut([
                year.WinterMonths(),
                .. assessment.Holdings.Select(holding => holding.Days.Span),
            ])
        )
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

    /// <summary>R: W over all the seller's demand resources of the zone and product; with no MW in force, P of the zone.</summary>
    public static decimal? LoadTestPrice(LoadAssessment assessment, DateSpan days, Pricing pricing)
    {
        var holdings = assessment.Holdings.Where(holding => holding.Days.Contains(days.Start)).ToList();
        var inForce = holdings
            .SelectMany(holding => holding.InForce)
            .Where(tranche => tranche.Product == assessment.Product)
            .ToList();

        // The position that is undecided reports the gap.
        return holdings.Exists(holding => holding.Undecided) ? null
            : inForce.Count > 0 ? pricing.WeightedPrice(inForce, days)
            : pricing.LdaPrice(assessment.Zone, days);
    }
}
