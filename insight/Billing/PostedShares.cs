using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Billing;

/// <summary>An LSE's shares of the penalties, from PJM's posted totals, where the market cannot work them out.</summary>
internal sealed record PostedShares(List<PostedCredit> Credits, Wholeness Wholeness, List<Gap> Gaps)
{
    public const string Note =
        "An LSE's shares of penalties come from posted_totals. A day without a row there has none, "
        + "and each day's share may differ from the bill by a cent.";

    /// <summary>Null where the market has every seller's facts, so that its own totals are shared.</summary>
    /// <param name="lse">Blank for every LSE.</param>
    public static async Task<PostedShares?> OfAsync(MarketView view, string lse, DateSpan days)
    {
        var firstRow = new ListRequest { Market = view.Market, PageSize = 1 };
        var hasSellers = (await view.Peers.Commitments.ListResourcesAsync(firstRow, view.Options)).Resources.Count > 0;
        if (hasSellers && (await view.FactsAsync("own_facts")).Count == 0)
        {
            return null;
        }

        var filter = new ListRequest
        {
            Lse = lse,
            Start = days.StartText(),
            End = days.EndText(),
        };
        var last = new ListPostedCreditsResponse();
        var credits = await view.ListAsync(view.Peers.Allocation.ListPostedCreditsAsync, filter, reply =>
        {
            last = reply;
            return (reply.Credits, reply.NextPageToken);
        });

        // One seller's market without any posted total has nothing to estimate from, and says that it gives no credits.
        var isUsed = !hasSellers || credits.Count + last.Gaps.Count > 0;
        return isUsed ? new PostedShares(credits, last.Wholeness, [.. last.Gaps]) : null;
    }

    public List<PostedCredit> Among(WithheldFilter amounts) =>
        Credits.FindAll(credit =>
            amounts.Role == PartyRole.Lse
            && amounts.Party.Admits(credit.Lse)
            && amounts.Days.Contains(credit.Date.ToDate())
            && amounts.Kinds.Any(kind => kind.Name == credit.Charge)
        );

    /// <summary>The same bill, with these shares in place of those that the market cannot work out.</summary>
    public ListBillResponse Into(ListBillResponse bill)
    {
        var shares =
            from credit in Credits
            let line = BillLine.All.First(line => line.IsShare && line.Kind.Name == credit.Charge)
            group Money.Parse(credit.Amount) by (
                Month: BillMonth.Carrying(line.Kind, credit.Date.ToDate()),
                credit.Lse,
                line.Name
            ) into days
            select new BillRow
            {
                Month = days.Key.Month.ToString(),
                Party = days.Key.Lse,
                Role = PartyRole.Lse.Name(),
                Line = days.Key.Name,
                Amount = (Money.Sum(days) * -1).ToString(),
            };
        var ofOtherLines = bill.Wholeness.Withheld.Where(one =>
            one.PartyRole != PartyRole.Lse || !LineKinds.Named(one.Charge).IsSharedByLses
        );
        return new ListBillResponse
        {
            Rows = { bill.Rows.Where(row => !BillLine.Of(row).IsShare), shares },
            Wholeness = Wholeness.Of(ofOtherLines.Concat(Wholeness.Withheld)),
        };
    }
}
