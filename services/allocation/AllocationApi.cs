using Capsettle.Allocation.Statements;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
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
            var (totals, next) = Page.Of(shared, request, version, MostDays);
            var days = new DailyCredits[totals.Count];
            Parallel.For(0, days.Length, i => days[i] = RowOf(totals[i], request.Lse));

            var lookedAt = credits.LookedAtBy(request.Lse).OfKind(request.Charge);
            var wholeness = problems.WholenessOf(lookedAt, credits.Gaps());
            var withheld = new WithheldIndex(wholeness);
            foreach (var day in wholeness.IsWhole ? [] : days)
            {
                day.Partial = withheld.Touches(
                    lookedAt.OfKind(day.Charge) with
                    {
                        Days = Spans.Between(day.Date, day.Date),
                    }
                );
            }

            return new ListCreditsResponse
            {
                Days = { days },
                NextPageToken = next,
                Wholeness = wholeness,
            };
        });
    }

    public override Task<ListPostedCreditsResponse> ListPostedCredits(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(request.Market, replica => PostedCredits.PageOf(replica, request), context.CancellationToken);

    public override Task<ListGapsResponse> ListGaps(ListRequest request, ServerCallContext context) =>
        WithCredits(request, context, (credits, version) =>
        {
            var page = Page.Of(credits.Gaps(), request, version);
            return new ListGapsResponse
            {
                Gaps = { page.Rows },
                NextPageToken = page.Next,
                OwnSeller = credits.Book.OwnSeller,
            };
        });

    public override async Task<Totals> GetChargeTotals(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await node.ReadAsync(
            request.Market,
            replica =>
            {
                var book = (AllocationBook)replica.Book;
                var lookedAt = request.SellersLines();
                var wholeness = problems.WholenessOf(lookedAt, book.ChargeGaps);
                return Tally
                    .OfCharges(book, request)
                    .Marked(wholeness, lookedAt, seller => lookedAt with { Party = seller });
            },
            context.CancellationToken
        );
    }

    public override async Task<Totals> GetCreditTotals(ListRequest request, ServerCallContext context)
    {
        var problems = await ProblemsAsync(request, context);
        return await node.ReadAsync(
            request.Market,
            async replica =>
            {
                var credits = await Credits.OfAsync(node, replica, request.Days(), context.CancellationToken);
                var totals = await Tally.OfCreditsAsync(node, replica, credits, request, context.CancellationToken);
                var lookedAt = credits.LookedAtBy(request.Lse).OfKind(request.Charge);
                var wholeness = problems.WholenessOf(lookedAt, credits.Gaps());
                return totals.Marked(wholeness, lookedAt, credits.LookedAtBy);
            },
            context.CancellationToken
        );
    }

    public override Task<ListObligationsResponse> ListObligations(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async replica =>
            {
                var days = request.Days();
                var tables = new List<ObligationTable>();
                foreach (var year in ((AllocationBook)replica.Book).YearsWithObligations(days))
                {
                    tables.Add((await Credits.AllocatorAsync(node, replica, year, context.CancellationToken)).Table);
                }

                var page = Page.Of(tables.SelectMany(table => table.Obligations).Where(IsAsked), request, replica.Seq);
                return new ListObligationsResponse
                {
                    Obligations = { page.Rows },
                    NextPageToken = page.Next,
                    Unknown = { tables.SelectMany(table => table.Unknown).Where(IsAsked) },
                };

                bool IsAsked(LseObligation row) => request.Lse.Admits(row.Lse) && days.Meets(row.Start, row.End);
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

    /// <summary>Asked before this service's own book is taken, since one of the services asked is this one.</summary>
    private Task<ProblemGaps> ProblemsAsync(ListRequest request, ServerCallContext context) =>
        node.Peers.ProblemGapsAsync(request.Market, context.CancellationToken);

    private Task<T> WithStore<T>(string market, ServerCallContext context, Func<StatementStore, Task<T>> answer) =>
        StatementStore.ReadAsync(node, market, answer, context.CancellationToken);

    private Task<T> WithCredits<T>(ListRequest request, ServerCallContext context, Func<Credits, long, T> answer) =>
        node.ReadAsync(
            request.Market,
            async replica =>
                answer(await Credits.OfAsync(node, replica, request.Days(), context.CancellationToken), replica.Seq),
            context.CancellationToken
        );
}
