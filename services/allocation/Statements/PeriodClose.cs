using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation.Statements;

/// <summary>One order to close a billing period.</summary>
internal sealed class PeriodClose(Node node, ClosePeriodRequest order, string caller, CancellationToken cancel)
{
    // An approval counts first, so it can free MW for a request that was rejected, which then needs approving in its turn.
    private const int MostRounds = 20;

    private readonly string market = Markets.OrLive(order.Market);
    private readonly BillingPeriod period = BillingPeriod.Parse(order.Period)
        ?? throw Refusal.Invalid(
            $"period: '{order.Period}' is neither a week such as 2026-W27 nor a month such as 2026-07."
        );

    public async Task<ClosePeriodResponse> RunAsync()
    {
        if (!order.Early && EasternTime.Of(node.Clock.GetUtcNow()).Day <= period.Days.End)
        {
            throw Refusal.NotNow(
                $"{period.Name} runs to {period.Days.End:O} and has not ended. Close it with 'early' if that is meant."
            );
        }

        for (var round = 0; round < MostRounds; round++)
        {
            var reached = await node.Peers.CatchUpAsync(market, Services.Flow, cancel);
            var problems = (await node.Peers.ProblemsAsync(new ListRequest { Market = market }, cancel)).FindAll(
                period.IsHeldUpBy
            );
            var provisional = (await node.Peers.VerdictsAsync(market, "", cancel)).FindAll(verdict =>
                verdict.Status == Verdict.Accepted && period.Days.Contains(verdict.Start.ToDate())
            );
            if (provisional.Count == 0)
            {
                return await IssueAsync(problems, reached);
            }

            // A close that is going to be refused approves nothing.
            var gaps = await node.ReadAsync(
                market,
                async replica => GapsOf(await Credits.OfAsync(node, replica, period.Reach, cancel), problems),
                cancel
            );
            if (gaps.Count > 0 && !order.WithGaps)
            {
                return new ClosePeriodResponse { Status = ClosePeriodResponse.HasGaps, Gaps = { gaps } };
            }

            await node.Peers.ApproveAsync(
                market,
                provisional,
                $"close of {period.Name}",
                new CallOptions(Caller.Named(caller), cancellationToken: cancel)
            );
        }

        throw Refusal.Overtaken($"Requests that start in {period.Name} keep arriving. Close it again.");
    }

    private List<Gap> GapsOf(Credits credits, List<Problem> problems) =>
        [.. Gap.Join(credits.Gaps(period.Bills).Where(period.IsHeldUpBy), problems).InOrder(Gap.Columns)];

    /// <summary>Under the market's lock, so that of closes which race, the first issues and the rest find nothing new.</summary>
    private Task<ClosePeriodResponse> IssueAsync(List<Problem> problems, Dictionary<string, Progress> reached) =>
        node.CommitAsync(
            market,
            caller,
            async change =>
            {
                var (store, credits) = (
                    new StatementStore(change.Session, market),
                    await Credits.OfAsync(node, change.Replica, period.Reach, cancel)
                );
                var (gaps, drafts, last) = (
                    GapsOf(credits, problems),
                    Drafts.Of(period, credits),
                    (await store.ClosingsAsync(period.Name)).LastOrDefault()
                );
                var changed = Drafts.Changed(drafts, await store.LatestAsync(period.Name));
                if (last is not null && changed.Count == 0 && last.Withheld.SequenceEqual(gaps))
                {
                    return new ClosePeriodResponse
                    {
                        Status = ClosePeriodResponse.Unchanged,
                        Closing = last,
                        Gaps = { gaps },
                    };
                }

                if (gaps.Count > 0 && !order.WithGaps)
                {
                    return new ClosePeriodResponse
                    {
                        Status = ClosePeriodResponse.HasGaps,
                        Closing = last,
                        Gaps = { gaps },
                    };
                }

                var closing = new Closing
                {
                    Market = market,
                    Period = period.Name,
                    Version = (last?.Version ?? 0) + 1,
                    ClosedAt = CloudEvent.Timestamp(change.Stamp.At),
                    ClosedBy = caller,
                    Inputs = { reached.ToDictionary(service => service.Key, service => service.Value.Version) },
                    Withheld = { gaps },
                    FirstStatement = changed.Count == 0 ? 0 : await store.LastNumberAsync() + 1,
                    Statements = changed.Count,
                    Charged = $"{Drafts.Total(drafts.Where(draft => draft.Role == Drafts.Seller))}",
                    Credited = $"{Drafts.Total(drafts.Where(draft => draft.Role == Drafts.Lse))}",
                };
                closing.Inputs[node.Name] = change.Replica.Seq;
                changed.ForEach(statement =>
                    statement.Rules.Add(
                        period
                            .Reach.Years()
                            .ToDictionary(year => year.ToString(), year => credits.Book.RulesOf(year).Name)
                    )
                );
                Issue(changed, closing, change);
                await store.AddAsync(closing, changed);
                return new ClosePeriodResponse
                {
                    Status = ClosePeriodResponse.Closed,
                    Closing = closing,
                    Gaps = { gaps },
                };
            },
            cancel
        );

    private static void Issue(List<Statement> statements, Closing closing, Change change)
    {
        foreach (var (index, statement) in statements.Index())
        {
            (statement.Market, statement.Period, statement.Number) = (
                closing.Market,
                closing.Period,
                closing.FirstStatement + index
            );
            (statement.Closing, statement.IssuedAt, statement.Incomplete) = (
                closing.Version,
                closing.ClosedAt,
                closing.Withheld.Count > 0
            );
            change.Announce($"statement.{statement.Role}", statement);
        }

        change.Announce("closing", closing);
    }
}
