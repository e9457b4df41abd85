using Capsettle.Allocation.Rules;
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

    public override Task<ListCreditsResponse> ListCredits(ListRequest request, ServerCallContext context) =>
        WithCredits(request, context, (credits, version) =>
        {
            var page = Page.Of(
                credits.Totals.Where(row => row.Shares is not null && request.Charge.Admits(row.Charge.Name())),
                request,
                version,
                MostDays
            );
            var days = new DailyCredits[page.Rows.Count];
            Parallel.For(0, days.Length, i =>
                days[i] = RowOf(
                    page.Rows[i].Day,
                    page.Rows[i].Charge,
                    page.Rows[i].Total,
                    page.Rows[i].Shares!,
                    request.Lse
                )
            );
            return new ListCreditsResponse { Days = { days }, NextPageToken = page.Next };
        });

    public override Task<ListGapsResponse> ListGaps(ListRequest request, ServerCallContext context) =>
        WithCredits(request, context, (credits, version) =>
        {
            var page = Page.Of(credits.Gaps(), request, version);
            return new ListGapsResponse { Gaps = { page.Rows }, NextPageToken = page.Next };
        });

    public override Task<Totals> GetChargeTotals(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            replica => Tally.OfCharges((AllocationBook)replica.Book, request),
            context.CancellationToken
        );

    public override Task<Totals> GetCreditTotals(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            replica => Tally.OfCreditsAsync(node, replica, request, context.CancellationToken),
            context.CancellationToken
        );

    public override Task<ListObligationsResponse> ListObligations(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            async replica =>
            {
                var (days, rows) = (request.Days(), new List<LseObligation>());
                foreach (
                    var year in ((AllocationBook)replica.Book)
                        .Obligations.Rows.SelectMany(row => row.Days.Intersect(days)?.Years() ?? [])
                        .Distinct()
                        .Order()
                )
                {
                    var table = (await Credits.AllocatorAsync(node, replica, year, context.CancellationToken)).Table;
                    rows.AddRange(
                        table.Obligations.Where(row => request.Lse.Admits(row.Lse) && days.Meets(row.Start, row.End))
                    );
                }

                var page = Page.Of(rows, request, replica.Seq);
                return new ListObligationsResponse { Obligations = { page.Rows }, NextPageToken = page.Next };
            },
            context.CancellationToken
        );

    public override Task<ClosePeriodResponse> ClosePeriod(ClosePeriodRequest request, ServerCallContext context) =>
        new PeriodClose(node, request, Caller.Of(context), context.CancellationToken).RunAsync();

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
            await store.GetAsync(request.Number)
            ?? throw Refusal.NotFound(
                $"There is no statement {request.Number} in market {Markets.OrLive(request.Market)}."
            )
        );

    private static DailyCredits RowOf(DateOnly day, Charge charge, Money total, Shares shares, string lse)
    {
        var (row, amounts) = (
            new DailyCredits
            {
                Date = day.ToText(),
                Charge = charge.Name(),
                Total = total.ToString(),
            },
            shares.Split(total)
        );
        row.Credits.Capacity = lse.Length == 0 ? amounts.Length : 1;
        for (var i = 0; i < amounts.Length; i++)
        {
            if (amounts[i].Cents > 0 && lse.Admits(shares.Lses[i]))
            {
                row.Credits.Add(new Credit { Lse = shares.Lses[i], Amount = amounts[i].ToString() });
            }
        }

        return row;
    }

    private async Task<T> WithStore<T>(string market, ServerCallContext context, Func<StatementStore, Task<T>> answer)
    {
        await using var session = await node.Database.OpenAsync(node.Name, context.CancellationToken);
        return await answer(new StatementStore(session, Markets.OrLive(market)));
    }

    private Task<T> WithCredits<T>(ListRequest request, ServerCallContext context, Func<Credits, long, T> answer) =>
        node.ReadAsync(
            request.Market,
            async replica =>
                answer(await Credits.OfAsync(node, replica, request.Days(), context.CancellationToken), replica.Seq),
            context.CancellationToken
        );
}
