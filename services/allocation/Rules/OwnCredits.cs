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
        Func<DateOnly, DailyObligations> obligationsOn,
        GapLog gaps
    )
    {
        var credits = new List<OwnCredit>();
        foreach (
            var total in totals.OrderBy(total => total.Day).ThenBy(total => total.Charge.Name(), StringComparer.Ordinal)
        )
        {
            var obligations = obligationsOn(total.Day);
            if (obligations.UncheckedShares is { } shares)
            {
                credits.AddRange(Of(total, shares, gaps));
                continue;
            }

            var day = new DateSpan(total.Day, total.Day);
            foreach (var cause in obligations.WhyNotSharedUnchecked)
            {
                gaps.Add(cause, day, Withheld.FromLses(day, total.Charge.Kind()));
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
