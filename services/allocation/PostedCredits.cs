using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation;

/// <summary>Lists an LSE's credits from posted totals. They rest on no seller's facts, so no seller's gap touches them.</summary>
internal static class PostedCredits
{
    public static ListPostedCreditsResponse PageOf(Replica replica, ListRequest request)
    {
        var book = (AllocationBook)replica.Book;
        var days = request.Days();
        var log = new GapLog();
        var credits = book.OwnCreditsOf(days, log)
            .Where(credit => request.Lse.Admits(credit.Lse) && request.Charge.Admits(credit.Total.Charge.Name()));
        var page = Page.Of(credits, request, replica.Seq);

        var lookedAt = new Credits(book, days).LookedAtBy(request.Lse).OfKind(request.Charge);
        var gaps = log.ToList().FindAll(lookedAt.IsTouchedBy);
        return new ListPostedCreditsResponse
        {
            Credits = { page.Rows.Select(RowOf) },
            NextPageToken = page.Next,

            // A problem can name another LSE, so it marks the amounts but is not listed here.
            Wholeness = Wholeness.Of(lookedAt.Behind(Gap.Join(gaps, book.FindProblems()))),
            Gaps = { gaps.InOrder(Gap.Columns) },
        };
    }

    private static PostedCredit RowOf(OwnCredit credit) =>
        new()
        {
            Date = credit.Total.Day.ToText(),
            Charge = credit.Total.Charge.Name(),
            Lse = credit.Lse,
            Amount = credit.Amount.ToString(),
            Total = credit.Total.Amount.ToString(),
            UcapMw = credit.ObligationMw.Shown(),
            RtoUcapMw = credit.Total.RtoUcapMw.Shown(),
        };
}
