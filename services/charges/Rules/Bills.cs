using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Puts the rules' lines together, with the gaps and what each of them withholds.</summary>
public static class Bills
{
    /// <summary>Every seller's lines on one resource in one year.</summary>
    public static Bill Of(
        Assessment assessment,
        PriceTable? prices,
        YearTerms? terms,
        ZonalTerms? zonal,
        IReadOnlyList<Nonperformance> nonperformance
    )
    {
        var resource = assessment.Position.Resource;
        var bill = new Bill();
        var gaps = new GapLog();
        var withheld = new List<Withheld>();
        gaps.AddRange([.. assessment.Position.Gaps, .. assessment.Gaps]);
        foreach (var seller in assessment.Position.Holdings.Select(holding => holding.Seller).Distinct())
        {
            var gross = new GrossCharges(assessment, seller, prices, terms, zonal, gaps);
            var billed = new GreaterOf(gross, nonperformance.Where(charge => charge.Seller == seller));
            if (billed.Lines.Count > 0)
            {
                bill.Lines.Add(Line.Fold(billed.Lines, new ChargeLine { Seller = seller, Resource = resource }));
            }

            bill.Forfeits.Add(gross.Forfeited);
            bill.MarketItems.Add(gross.MarketItems);
            withheld.AddRange(
                gross.Withheld.Select(line => Withheld.FromSeller(seller, resource, line.Days, line.Charge.Kind()))
            );
            withheld.AddRange(
                gross.WithheldForfeits.Select(days =>
                    Withheld.FromSeller(seller, resource, days, LineKinds.ReliefForfeit)
                )
            );
            foreach (var line in billed.Withheld)
            {
                withheld.Add(Withheld.FromSeller(seller, resource, line.Days, line.Charge.Kind()));
                gaps.Add(UnknownOffset(resource, seller, line), line.Days, withheld[^1]);
            }
        }

        var trades = AuctionTrades.Of(assessment.Position, prices);
        if (terms is { WholeBill: true })
        {
            bill.MarketItems.Add(trades);
            bill.FrrPlan.Add(FrrPlans.Of(assessment.Position));
            withheld.AddRange(WithheldItems(bill, gaps));
        }
        else
        {
            // These only weigh the credits of price responsive demand's penalties. Allocation knows on which days.
            bill.MarketItems.Add(trades.Where(item => item.Line == Charge.AuctionCredit.Name()));
        }

        bill.Gaps.Add(WithheldLines.Assign(withheld, gaps.ToList()));
        return bill;
    }

    /// <summary>A buy bid's line of the whole bill.</summary>
    public static Bill Of(ClearedBid bid, PriceTable? prices)
    {
        var bill = new Bill { MarketItems = { AuctionTrades.Of(bid, prices) } };
        var gaps = new GapLog();
        var withheld = WithheldItems(bill, gaps);
        bill.Gaps.Add(WithheldLines.Assign(withheld, gaps.ToList()));
        return bill;
    }

    /// <summary>One seller's load test lines in one zone, product and year.</summary>
    public static Bill Of(LoadAssessment assessment, PriceTable? prices)
    {
        var gaps = new GapLog();
        gaps.AddRange(assessment.Gaps);
        var clearedOnly = assessment.Follows(RuleOption.ReplacementPrice);
        var pricing = new Pricing(new DeliveryYear(assessment.Year), prices, clearedOnly, ReportMissingPrice);
        var lines = new List<Line>();
        var withheld = new List<Withheld>();
        foreach (var days in LoadTestFailures.DaysCharged(assessment))
        {
            if (LoadTestFailures.LineOn(days, assessment, pricing) is { } line)
            {
                lines.Add(line);
            }
            else
            {
                withheld.Add(LinesOn(days));
            }
        }

        var payer = new ChargeLine
        {
            Seller = assessment.Seller,
            Zone = assessment.Zone,
            Product = assessment.Product,
        };
        return new Bill
        {
            Lines = { Line.Fold(lines, payer) },
            Gaps = { WithheldLines.Assign(withheld, gaps.ToList()) },
        };

        Withheld LinesOn(DateSpan days) =>
            new(Withheld.FromSeller(assessment.Seller, "", days, Charge.LoadTest.Kind()))
            {
                Zone = assessment.Zone,
                Product = assessment.Product,
            };

        void ReportMissingPrice(string message, DateSpan days)
        {
            var cause = new GapCause($"{assessment.Seller} in {assessment.Zone}", "price", message)
            {
                Seller = assessment.Seller,
            };
            gaps.Add(cause, days, LinesOn(days));
        }
    }

    /// <summary>Reports what a bill's market lines lack, and gives those that are withheld.</summary>
    private static List<Withheld> WithheldItems(Bill bill, GapLog gaps)
    {
        var unknown = bill.MarketItems.Where(item => !item.IsKnown).ToList();
        foreach (var item in unknown.Where(item => item.Cause is not null))
        {
            gaps.Add(item.Cause!, item.Days.Span, item.AsWithheld());
        }

        return unknown.ConvertAll(item => item.AsWithheld());
    }

    private static GapCause UnknownOffset(string resource, string seller, Line line) =>
        GapCause.OfResource(
            resource,
            $"{GreaterOf.KindOf(line.Charge).Name()}_offset",
            $"{seller}'s Non-Performance Charges offset a run of days that another gap cuts into. "
                + "Supply what that gap asks for.",
            seller
        );
}
