using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Rules;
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

    public override Task<FoundLines> FindLines(TallyRequest request, ServerCallContext context) =>
        ViewAsync(request, context, async books =>
        {
            var span = request.Spans[0];
            var days = span.Days.Span;
            var found = new FoundLines();
            foreach (var market in await books.RowsAsync(days, (AllocationBook book) => new[] { book.Market }))
            {
                var lines = market.Lines.Where(line => span.Charge.Admits(line.Kind.Name));
                if (request.Lse.Length > 0)
                {
                    lines = lines.Where(line => line.Role == PartyRole.Lse && line.Party == request.Lse);
                    found.LseLines.Add(lines.SelectMany(line => line.In(days), LineRows.AsCredit));
                    continue;
                }

                lines = lines.Where(line => line.Role == PartyRole.Seller && request.Seller.Admits(line.Party));
                found.Lines.Add(lines.SelectMany(line => line.In(days), LineRows.AsCharge));
                found.Lines.Add(
                    market.FrrBill.Lines.Where(line =>
                        span.Charge.Admits(line.Charge)
                        && request.Seller.Admits(line.Seller)
                        && days.Meets(line.Start, line.End)
                    )
                );
                found.FrrGaps.Add(market.FrrBill.Gaps);
            }

            return found;
        });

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

            if (LineKinds.Find(span.Charge) is { IsMarketLine: true } kind)
            {
                tallies.Tallies_.Add(AddUp(ofYears!.MarketLines.Where(line => line.Kind == kind), days, request.Lse));
                continue;
            }

            var credits = ofYears!.Within(days);
            credits.ReportUncredited(total => span.Charge.Admits(total.Kind.Name), gaps);
            var shared = credits.Totals.Where(total => total.Shares is not null && span.Charge.Admits(total.Kind.Name));
            tallies.Tallies_.Add(AddUp(shared, request.Lse));
        }

        tallies.Gaps.Add(gaps.ToList());
        return tallies;
    }

    /// <summary>With the signs of credits, so that what an LSE pays is negative.</summary>
    private static LseTotals AddUp(IEnumerable<PartyLine> lines, DateSpan days, string onlyLse)
    {
        var credits =
            from line in lines
            where line.Role == PartyRole.Lse && onlyLse.Admits(line.Party)
            group line.TotalIn(days) by line.Party into own
            select new Credit { Lse = own.Key, Amount = $"{Money.Sum(own) * -1}" };
        return new LseTotals { Credits = { credits } };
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
