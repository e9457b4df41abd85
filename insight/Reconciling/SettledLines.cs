using Capsettle.Insight.Billing;
using Capsettle.Market;

namespace Capsettle.Insight.Reconciling;

/// <summary>Knows the lines that a market does not work out at all, so that none is said to be settled at $0.00.</summary>
internal sealed class SettledLines(List<DateSpan> emergencies, HashSet<DeliveryYear> wholeYears)
{
    public static async Task<SettledLines> OfAsync(MarketView view)
    {
        var emergencies = (await view.FactsAsync("emergencies")).Select(fact => fact.Emergencies);
        var years = (await view.FactsAsync("years")).Select(fact => fact.Years).Where(row => row.Bill == "whole");
        return new SettledLines(
            [.. emergencies.Select(row => MarkSpan.Between(row.Start, row.End).Days)],
            [.. years.Select(row => DeliveryYear.Parse(row.DeliveryYear))]
        );
    }

    /// <summary>Why none of some lines can be checked on a bill. Null where any can.</summary>
    public string? WhyNot(List<BillLine> lines, BillMonth bill)
    {
        var reasons = lines.ConvertAll(line => WhyNot(line, bill));
        return reasons.Contains(null) ? null : reasons[0];
    }

    private string? WhyNot(BillLine line, BillMonth bill)
    {
        if (line.Kind.NeedsWholeBill && DeliveryYear.Of(bill.FirstDay) is var year && !wholeYears.Contains(year))
        {
            return $"Only penalties are settled for {year}. Give --bill whole, or put whole in the bill column of years.";
        }

        if (line.Kind.Billed != BillingCycle.Instalments)
        {
            return null;
        }

        // PJM may begin the instalments earlier than they begin here, so any emergency of the last year will do.
        return emergencies.Exists(BillLine.DaysBehind(bill, bill).Overlaps)
            ? null
            : "No emergency before this bill is given. Supply emergencies and performance.";
    }
}
