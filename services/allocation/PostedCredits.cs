using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;

namespace Capsettle.Allocation;

/// <summary>Lists an LSE's credits from posted totals. They rest on no seller's facts, so no seller's gap touches them.</summary>
internal static class PostedCredits
{
    public static async Task<ListPostedCreditsResponse> PageOfAsync(MarketBooks books, ListRequest request)
    {
        var days = request.Days();
        var log = new GapLog();
        var credits = await books.RowsAsync(days, (AllocationBook book) =>
            book.OwnCreditsOf(days, log)
                .Where(credit => request.Lse.Admits(credit.Lse) && request.Charge.Admits(credit.Total.Charge.Name()))
        );
        var page = Page.Of(credits.Select(RowOf), request, books.ListVersion);

        var lookedAt = new WithheldFilter(PartyRole.Lse, request.Lse)
        {
            Days = days,
            DaysWithoutShare =
                request.Lse.Length == 0 ? [] : await Credits.DaysWithoutShareAsync(books, request.Lse, days),
        }.OfKind(request.Charge);
        var gaps = log.ToList().FindAll(lookedAt.IsTouchedBy);
        return new ListPostedCreditsResponse
        {
            Credits = { page.Rows },
            NextPageToken = page.Next,

            // A problem can name another LSE, so it marks the amounts but is not listed here.
            Wholeness = Wholeness.Of(lookedAt.Behind(Gap.Join(gaps, await books.ProblemsAsync(days)))),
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
