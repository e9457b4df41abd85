using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Statements;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation;

public sealed class AllocationApi(Node node) : AllocationService.AllocationServiceBase
{
    // A row holds a credit for every LSE.
    private const int MostDays = 500;

    public override async Task<ListCreditsResponse> ListCredits(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await WithCredits(request, context, (credits, version) =>
        {
            var shared = credits.Totals.Where(row => row.Shares is not null && request.Charge.Admits(row.Kind.Name));
            var lookedAt = credits.LookedAtBy(request.Lse).OfKind(request.Charge);
            var wholeness = problems.WholenessOf(lookedAt, credits.Gaps());
            var withheld = new WithheldIndex(wholeness);
            var (days, next) = Page.Of(shared, request, version, RowsOf, MostDays);
            return new ListCreditsResponse
            {
                Days = { days },
                NextPageToken = next,
                Wholeness = wholeness,
            };

            List<DailyCredits> RowsOf(List<SharedTotal> totals)
            {
                var rows = new DailyCredits[totals.Count];
                Parallel.For(0, rows.Length, i => rows[i] = RowOf(totals[i], request.Lse));
                foreach (var day in wholeness.IsWhole ? [] : rows)
                {
                    day.Partial = withheld.Touches(
                        lookedAt.OfKind(day.Charge) with
                        {
                            Days = Spans.Between(day.Date, day.Date),
                        }
                    );
                }

                return [.. rows];
            }
        });
    }

    public override Task<ListPostedCreditsResponse> ListPostedCredits(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(request.Market, books => PostedCredits.PageOfAsync(books, request), context.CancellationToken);

    public override Task<ListGapsResponse> ListGaps(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var page = Page.Of(await Credits.GapsAsync(books, request.Days()), request, books.ListVersion);
                return new ListGapsResponse
                {
                    Gaps = { page.Rows },
                    NextPageToken = page.Next,
                    OwnSeller = await Credits.OwnSellerAsync(books),
                };
            },
            context.CancellationToken
        );

    public override async Task<Totals> GetChargeTotals(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await node.ReadAsync(
            request.Market,
            async books =>
            {
                var bills = (await books.ResultsAsync("bill", request.Days(), result => result.Bill)).ToList();
                bills.AddRange(
                    (await Credits.WholeBillYearsAsync(books, request.Days())).Select(market => market.FrrBill)
                );
                var lookedAt = request.SellersLines();
                var gaps = Credits.GapsOf(bills, await Credits.OwnSellerAsync(books));
                return Tally
                    .OfCharges(bills, request)
                    .Marked(problems.WholenessOf(lookedAt, gaps), lookedAt, seller => lookedAt with { Party = seller });
            },
            context.CancellationToken
        );
    }

    public override async Task<Totals> GetCreditTotals(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await WithCredits(request, context, (credits, _) =>
        {
            var lookedAt = credits.LookedAtBy(request.Lse).OfKind(request.Charge);
            var wholeness = problems.WholenessOf(lookedAt, credits.Gaps());
            return Tally.OfCredits(credits, request).Marked(wholeness, lookedAt, credits.LookedAtBy);
        });
    }

    public override async Task<ListBillResponse> ListBill(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await WithCredits(request, context, (credits, version) =>
        {
            var page = Page.Of(MonthlyBill.Of(credits, request), request, version);
            return new ListBillResponse
            {
                Rows = { page.Rows },
                NextPageToken = page.Next,
                Wholeness = MonthlyBill.WholenessOf(credits, request, problems),
            };
        });
    }

    public override Task<ListPerformanceIntervalsResponse> ListPerformanceIntervals(
        ListRequest request,
        ServerCallContext context
    ) => WithPerformance(request, context, lists => lists.Intervals());

    public override Task<ListPerformanceLinesResponse> ListPerformanceLines(
        ListRequest request,
        ServerCallContext context
    ) => WithPerformance(request, context, lists => lists.Lines());

    public override Task<ListPerformanceTotalsResponse> ListPerformanceTotals(
        ListRequest request,
        ServerCallContext context
    ) => WithPerformance(request, context, lists => lists.Totals());

    public override Task<ListSettledHoursResponse> ListSettledHours(ListRequest request, ServerCallContext context) =>
        WithPerformance(request, context, lists => lists.Hours());

    public override async Task<ListMarketLinesResponse> ListMarketLines(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await WithCredits(request, context, (credits, version) =>
            new MarketLineList(credits, request).PageOf(version, problems)
        );
    }

    public override Task<ListObligationsResponse> ListObligations(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var days = request.Days();
                var (known, unknown) = await ObligationsAsync(books, days, request.Lse);
                var page = Page.Of(known.Where(row => days.Meets(row.Start, row.End)), request, books.ListVersion);
                return new ListObligationsResponse
                {
                    Obligations = { page.Rows },
                    NextPageToken = page.Next,
                    Unknown = { unknown.Where(row => days.Meets(row.Start, row.End)) },
                };
            },
            context.CancellationToken
        );

    public override Task<ClosePeriodResponse> ClosePeriod(ClosePeriodRequest request, ServerCallContext context) =>
        new PeriodClose(node, request, Caller.Of(context), context.CancellationToken).RunAsync();

    public override Task<ClosePreview> PreviewClose(PreviewCloseRequest request, ServerCallContext context)
    {
        var order = new ClosePeriodRequest { Market = request.Market, Period = request.Period };
        return new PeriodClose(node, order, Caller.Of(context), context.CancellationToken).PreviewAsync();
    }

    public override Task<OutOfDatePeriods> ListOutOfDate(MarketRequest request, ServerCallContext context) =>
        OutOfDate.FindAsync(node, request.Market, context.CancellationToken);

    public override Task<ListClosingsResponse> ListClosings(ListRequest request, ServerCallContext context) =>
        WithStore(request.Market, context, async store =>
        {
            var closings = await store.ClosingsAsync(request.Id);

            var page = Page.Of(closings, request, closings.Count);
            return new ListClosingsResponse { Closings = { page.Rows }, NextPageToken = page.Next };
        });

    public override Task<ListStatementsResponse> ListStatements(
        ListStatementsRequest request,
        ServerCallContext context
    ) => WithStore(request.Market, context, async store =>
        {
            var statements = await store.ListAsync(request, Page.Size(request.PageSize, usual: 100, largest: 1000));
            await store.AddSuccessorsAsync(request.WithSuccessor ? statements : []);
            foreach (var statement in request.TotalsOnly ? statements : [])
            {
                statement.Lines.Clear();
                statement.Credits.Clear();
                statement.Forfeits.Clear();
                statement.Instalments.Clear();
            }

            return new ListStatementsResponse
            {
                Statements = { statements },
                Cursor = statements.Count == 0 ? request.After : statements[^1].Number,
            };
        });

    public override Task<Statement> GetStatement(GetStatementRequest request, ServerCallContext context) =>
        WithStore(request.Market, context, async store =>
        {
            var statement = await store.GetAsync(request.Number)
                ?? throw Refusal.NotFound(
                    $"There is no statement {request.Number} in market {Markets.OrLive(request.Market)}."
                );
            await store.AddSuccessorsAsync(request.WithSuccessor ? [statement] : []);
            return statement;
        });

    /// <summary>
    /// One LSE's year is small enough for the shared cache. All LSEs' would fill it at each correction, and are too many
    /// to hold as rows, so those are made as they are read.
    /// </summary>
    private static async Task<(IEnumerable<LseObligation> Known, IEnumerable<LseObligation> Unknown)> ObligationsAsync(
        MarketBooks books,
        DateSpan days,
        string lse
    )
    {
        if (lse.Length == 0)
        {
            var years = (await Credits.OfAsync(books, days)).Obligations;
            return (years.SelectMany(year => year.Known(lse)), years.SelectMany(year => year.Unknown(lse)));
        }

        var name = $"obligations:{Page.VersionOf([new LseObligation { Lse = lse }])}";
        var tables = new List<ObligationTable>();
        foreach (var year in books.YearsIn(days))
        {
            tables.Add(
                await books
                    .Over(days)
                    .CachedAsync(name, year, (AllocationBook book) => book.AllObligations().Table(lse))
            );
        }

        return (tables.SelectMany(table => table.Obligations), tables.SelectMany(table => table.Unknown));
    }

    private static DailyCredits RowOf(SharedTotal shared, string lse)
    {
        var row = new DailyCredits
        {
            Date = shared.Day.ToText(),
            Charge = shared.Kind.Name,
            Total = shared.Total.ToString(),
        };
        var lses = shared.Shares!.Lses;
        var amounts = shared.Shares.Split(shared.Total);
        row.Credits.Capacity = lse.Length == 0 ? amounts.Length : 1;
        for (var i = 0; i < amounts.Length; i++)
        {
            if (amounts[i].Cents != 0 && lse.Admits(lses[i]))
            {
                row.Credits.Add(new Credit { Lse = lses[i], Amount = amounts[i].ToString() });
            }
        }

        return row;
    }

    /// <summary>Those of all five services, for the years that the request asks about.</summary>
    private Task<ProblemGaps> ProblemsAsync(ListRequest request, ServerCallContext context) =>
        node.Peers.ProblemGapsAsync(request, context.CancellationToken);

    private async Task<T> WithPerformance<T>(
        ListRequest request,
        ServerCallContext context,
        Func<PerformanceLists, T> answer
    )
    {
        var problems = await ProblemsAsync(request, context);
        return await node.ReadAsync(
            request.Market,
            async books => answer(await PerformanceLists.OfAsync(books, request, problems)),
            context.CancellationToken
        );
    }

    private Task<T> WithStore<T>(string market, ServerCallContext context, Func<StatementStore, Task<T>> answer) =>
        StatementStore.ReadAsync(node, market, answer, context.CancellationToken);

    private Task<T> WithCredits<T>(ListRequest request, ServerCallContext context, Func<Credits, long, T> answer) =>
        node.ReadAsync(
            request.Market,
            async books => answer(await Credits.OfAsync(books, request.Days()), books.ListVersion),
            context.CancellationToken
        );
}
