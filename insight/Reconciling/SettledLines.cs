using Capsettle.Insight.Billing;
using Capsettle.Market;

namespace Capsettle.Insight.Reconciling;

/// <summary>Knows the lines that a market does not work out at all, so that none is said to be settled at $0.00.</summary>
internal sealed class SettledLines(List<DateSpan> emergencies)
{
    public static async Task<SettledLines> OfAsync(MarketView view)
    {
        var emergencies = (await view.FactsAsync("emergencies")).Select(fact => fact.Emergencies);
        return new SettledLines([.. emergencies.Select(row => MarkSpan.Between(row.Start, row.End).Days)]);
    }

    /// <summary>Why none of some lines can be checked on a bill. Null where any can.</summary>
    public string? WhyNot(List<BillLine> lines, BillMonth bill)
    {
        var reasons = lines.ConvertAll(line => WhyNot(line, bill));
        return reasons.Contains(null) ? null : reasons[0];
    }

    private string? WhyNot(BillLine line, BillMonth bill)
    {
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
