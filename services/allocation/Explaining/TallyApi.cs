using Capsettle.Allocation.Performance;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Explaining;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation.Explaining;

/// <summary>What allocation derives when asked: as the book stands, as it stood, or as a rehearsal would leave it.</summary>
public sealed class TallyApi(Node node) : TallyService.TallyServiceBase
{
    public override Task<PerformanceTally> TallyPerformance(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, books => DailyPerformance.OfAsync(books, request.Spans));

    public override Task<Tallies> TallyCredits(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, books => CountAsync(books, request));

    public override Task<FoundGaps> FindGaps(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, async books => new FoundGaps
        {
            Gaps = { await Credits.GapsAsync(books, request.Spans.FirstOrDefault()?.Days.Span ?? Spans.Always) },
        });

    public override Task<DaysWithoutShare> FindDaysWithoutShare(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, async books => new DaysWithoutShare
        {
            Days =
            {
                (await Credits.DaysWithoutShareAsync(books, request.Lse, Spans.Always)).Select(days => (Days)days),
            },
        });

    public override Task<ListBillResponse> TallyBill(TallyBillRequest request, ServerCallContext context) =>
        ViewAsync(new TallyRequest { View = request.View }, context, async books =>
        {
            var credits = await Credits.OfAsync(books, request.Filter.Days());
            return new ListBillResponse
            {
                Rows = { MonthlyBill.Of(credits, request.Filter) },
                Wholeness = MonthlyBill.WholenessOf(credits, request.Filter, new ProblemGaps(request.Gaps, null)),
            };
        });

    private static async Task<Tallies> CountAsync(MarketBooks books, TallyRequest request)
    {
        var tallies = new Tallies();
        var gaps = new GapLog();

        // A rehearsal is made again for each read of a book, so spans that follow each other in the same years share one.
        Credits? ofYears = null;
        foreach (var span in request.Spans)
        {
            var days = span.Days.Span;
            if (ofYears?.Covers(days) != true)
            {
                var years = books.YearsIn(days);
                var wholeYears = years.Count == 0 ? days : new DateSpan(years[0].FirstDay, years[^1].LastDay);
                ofYears = await Credits.OfAsync(books, wholeYears);
            }

            var credits = ofYears!.Within(days);
            credits.ReportUncredited(total => span.Charge.Admits(total.Kind.Name), gaps);
            var shared = credits.Totals.Where(total => total.Shares is not null && span.Charge.Admits(total.Kind.Name));
            tallies.Tallies_.Add(AddUp(shared, request.Lse));
        }

        tallies.Gaps.Add(gaps.ToList());
        return tallies;
    }

    private static LseTotals AddUp(IEnumerable<SharedTotal> totals, string onlyLse)
    {
        var credited = new Dictionary<string, Money>();

        // Days with the same total and the same obligations split alike.
        foreach (var (alike, days) in totals.CountBy(total => (total.Total, Shares: total.Shares!)))
        {
            foreach (
                var (lse, amount) in alike
                    .Shares.Lses.Zip(alike.Shares.Split(alike.Total))
                    .Where(credit => onlyLse.Admits(credit.First))
            )
            {
                credited[lse] = credited.GetValueOrDefault(lse) + (amount * days);
            }
        }

        return new LseTotals
        {
            Credits = { credited.Select(credit => new Credit { Lse = credit.Key, Amount = credit.Value.ToString() }) },
        };
    }

    private Task<T> ViewAsync<T>(TallyRequest request, ServerCallContext context, Func<MarketBooks, Task<T>> read) =>
        node.ViewAsync(
            request.View.Market,
            request.View.Entry,
            async books => await read(await RehearsedBooks.OfAsync(books, request.View)),
            context.CancellationToken
        );
}
