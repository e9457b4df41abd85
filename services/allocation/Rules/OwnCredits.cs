using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

public sealed record OwnCredit(PostedTotal Total, string Lse, decimal ObligationMw, Money Amount);

/// <summary>
/// An LSE's credits from posted totals, without the other LSEs' obligations.
/// Those decide who gets a spare cent, so each credit here is rounded alone and may differ from the bill by one.
/// </summary>
public static class OwnCredits
{
    public static List<OwnCredit> Of(
        IEnumerable<PostedTotal> totals,
        IReadOnlyCollection<Obligation> rows,
        Func<DeliveryYear, ObligationTable> obligationsOf,
        GapLog gaps
    )
    {
        var credits = new List<OwnCredit>();
        foreach (
            var year in totals
                .OrderBy(total => total.Day)
                .ThenBy(total => total.Charge.Name(), StringComparer.Ordinal)
                .GroupBy(total => DeliveryYear.Of(total.Day))
        )
        {
            var allocator = new Allocator(year.Key, obligationsOf(year.Key));
            foreach (var total in year)
            {
                if (allocator.SharesOn(total.Day) is { } shares)
                {
                    credits.AddRange(Of(total, shares, gaps));
                }
                else if (allocator.IsUnknown(total.Day) || !rows.Any(row => row.Days.Contains(total.Day)))
                {
                    allocator.ReportUncredited(total.Day, total.Charge.Kind(), gaps);
                }
            }
        }

        return credits;
    }

    private static IEnumerable<OwnCredit> Of(PostedTotal total, Shares shares, GapLog gaps)
    {
        if (shares.ObligationsMw.Sum().Exceeds(total.RtoUcapMw))
        {
            const string Message =
                "The obligations given add up to more than the RTO's. Correct them, or rto_ucap_mw in posted_totals.";
            var day = new DateSpan(total.Day, total.Day);
            gaps.Add(new GapCause("RTO", "correction", Message), day, Withheld.FromLses(day, total.Charge.Kind()));
            return [];
        }

        return shares
            .Lses.Zip(shares.ObligationsMw, (lse, mw) =>
                new OwnCredit(total, lse, mw, Money.Of(mw / total.RtoUcapMw, total.Amount.Dollars))
            )
            .Where(credit => credit.Amount.Cents > 0);
    }
}
