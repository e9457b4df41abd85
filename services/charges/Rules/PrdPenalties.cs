using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Manual 18, 9.4: what price responsive demand pays for a shortage, and for a failed test.</summary>
public static class PrdPenalties
{
    private static readonly Recipe Compliance = new(Charge.PrdCompliance, MwFrom.Shortage, RateFrom.PrdPenaltyRate);
    private static readonly Recipe Test = new(Charge.PrdTest, MwFrom.LoadShortfall, RateFrom.PrdPenaltyRate);

    /// <summary>Manual 18, 9.4.1. It stands in place of the deficiency charge.</summary>
    public static void AddTo(GrossCharges bill)
    {
        if (bill.Type != ResourceType.PriceResponsiveDemand)
        {
            return;
        }

        foreach (var holding in bill.Holdings.Where(holding => holding.Undecided || holding.CommitmentMw.Exceeds(0)))
        {
            var days = holding.Days.Span;
            var factor = bill.Position.Factor.Final;
            decimal? shortage = holding.IsKnown && factor is not null ? holding.ShortageMw(factor) : null;
            var rate = bill.ZonalPricing.PenaltyRate(holding.InForce);
            if (shortage > 0 && rate is null)
            {
                bill.ReportMissing(bill.ZonalPricing.Missing, days);
            }

            bill.Add(days, Compliance, shortage, rate);
        }
    }

    /// <summary>Manual 18, 9.4.3: the net shortfall x FPR, on every day of the year.</summary>
    public static Bill BillOf(LoadAssessment assessment, YearTerms? terms, ZonalTerms? zonal)
    {
        var year = new DeliveryYear(assessment.Year);
        var pricing = new ZonalPricing(year, zonal, assessment.Zone);
        var gaps = new GapLog();
        gaps.AddRange(assessment.Gaps);
        var lines = new List<Line>();
        var withheld = new List<Withheld>();
        foreach (var days in LoadTestFailures.DaysCharged(assessment))
        {
            if (LineOn(days, assessment, terms, pricing) is { } line)
            {
                lines.Add(line);
                continue;
            }

            var hidden = Withheld.FromSeller(assessment.Seller, "", days, Charge.PrdTest.Kind());
            hidden.Zone = assessment.Zone;
            withheld.Add(hidden);
            if (assessment.ShortfallMw is not null)
            {
                gaps.Add(terms is null ? NoFpr(year) : pricing.Missing, days, hidden);
            }
        }

        var payer = new ChargeLine { Seller = assessment.Seller, Zone = assessment.Zone };
        return new Bill
        {
            Lines = { Line.Fold(lines, payer) },
            Gaps = { WithheldLines.Assign(withheld, gaps.ToList()) },
        };
    }

    /// <summary>Null where a gap hides the shortfall, the FPR or the price.</summary>
    public static Line? LineOn(DateSpan days, LoadAssessment assessment, YearTerms? terms, ZonalPricing pricing)
    {
        var mw = assessment.ShortfallMw?.Number * terms?.Fpr.Number;
        var rate = pricing.PenaltyRate(InForceOn(days.Start, assessment));
        return mw is null || rate is null ? null : new Line(days, Test, mw.Value, rate.Value);
    }

    /// <summary>The seller's MW on all its price responsive demand in the zone.</summary>
    public static List<Tranche> InForceOn(DateOnly day, LoadAssessment assessment) =>
        [.. assessment.Holdings.Where(holding => holding.Days.Contains(day)).SelectMany(holding => holding.InForce)];

    private static GapCause NoFpr(DeliveryYear year) =>
        new(year.ToString(), "fpr", "A PRD test shortfall cannot be turned into UCAP. Supply the fpr in years.");
}
