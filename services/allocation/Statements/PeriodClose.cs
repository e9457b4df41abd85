using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Allocation.Statements;

/// <summary>One order to close a billing period.</summary>
internal sealed class PeriodClose(Node node, ClosePeriodRequest order, string caller, CancellationToken cancel)
{
    // An approval counts first, so it can free MW for a request that was rejected, which then needs approving in its turn.
    private const int MostRounds = 20;

    private readonly string market = Markets.OrLive(order.Market);
    private readonly BillingPeriod period = PeriodBill.PeriodNamed(order.Period);

    private bool HasEnded => EasternTime.Of(node.Clock.GetUtcNow()).Day > period.Days.End;

    /// <summary>What the close would bill and approve. It changes nothing.</summary>
    public async Task<ClosePreview> PreviewAsync()
    {
        await node.Peers.CatchUpAsync(market, Services.Flow, cancel);
        var problems = await ProblemsAsync();
        var provisional = await ProvisionalAsync();
        var preview = await node.ReadAsync(
            market,
            async books =>
            {
                var credits = await Credits.OfAsync(books, period.FullReach);
                var bill = await StatementStore.ReadAsync(
                    node,
                    market,
                    store => PeriodBill.OfAsync(period, credits, problems, store),
                    cancel
                );
                return new ClosePreview
                {
                    Bill = bill.AsPending(),
                    Gaps = { bill.Gaps },
                    Warnings = { await bill.WarningsAsync(books, problems) },
                };
            },
            cancel
        );
        preview.Approvals.Add(provisional);
        preview.ApprovalsChangeVerdicts = provisional.Count > 0 && await ChangesOtherVerdictsAsync(provisional);
        preview.NeedsEarly = !HasEnded;
        return preview;
    }

    public async Task<ClosePeriodResponse> RunAsync()
    {
        if (!order.Early && !HasEnded)
        {
            throw Refusal.NotNow(
                $"{period.Name} runs to {period.Days.End:O} and has not ended. Close it with 'early' if that is meant."
            );
        }

        for (var round = 0; round < MostRounds; round++)
        {
            await using var atRest = await MarketAtRest.ReachAsync(node, market, cancel);
            var problems = await ProblemsAsync();
            var provisional = await ProvisionalAsync();
            if (provisional.Count == 0)
            {
                if (await IssueAsync(problems, atRest) is { } response)
                {
                    return response;
                }

                continue;
            }

            // A close that is going to be refused approves nothing.
            await OwnSellerClose.RefuseIfOthersWereBilledAsync(node, market, cancel);
            var gaps = await node.ReadAsync(
                market,
                async books =>
                    PeriodBill.GapsOf(period, await Credits.OfAsync(books, period.FullReach), Gap.Join([], problems)),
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

        throw Refusal.Overtaken($"The market keeps changing. Close {period.Name} again.");
    }

    private static void Issue(List<Statement> statements, Closing closing, Change change)
    {
        foreach (var (index, statement) in statements.Index())
        {
            statement.Market = closing.Market;
            statement.Period = closing.Period;
            statement.Number = closing.FirstStatement + index;
            statement.Closing = closing.Version;
            statement.IssuedAt = closing.ClosedAt;
            statement.Incomplete = closing.Withheld.Count > 0;
            change.Announce($"statement.{statement.Role}", statement);
        }

        change.Announce("closing", closing);
    }

    private Task<List<Problem>> ProblemsAsync() =>
        node.Peers.ProblemsAsync(MarketProblems.InYearsOf(market, period.FullReach), cancel);

    /// <summary>The accepted requests that start in the period, which closing it makes final.</summary>
    private async Task<List<Verdict>> ProvisionalAsync()
    {
        var verdicts = await node.Peers.VerdictsAsync(market, "", cancel);
        return verdicts.FindAll(verdict =>
            verdict.Status == Verdict.Accepted && period.Days.Contains(verdict.Start.ToDate())
        );
    }

    private async Task<bool> ChangesOtherVerdictsAsync(List<Verdict> approved)
    {
        var commitments = new WorkingsService.WorkingsServiceClient(node.Peers.CallsTo(Services.Commitments));
        var request = new RehearseRequest
        {
            Market = market,
            Facts = { approved.Select(verdict => verdict.Approval("a preview")) },
        };
        var rehearsal = await commitments.RehearseAsync(request, cancellationToken: cancel);
        return rehearsal
            .After.Zip(rehearsal.Before)
            .Any(pair =>
                pair.First.Verdict is { Status: not Verdict.Approved } after
                && after.Status != pair.Second.Verdict?.Status
            );
    }

    /// <summary>Under the market's lock, so that of closes which race, the first issues and the rest find nothing new.</summary>
    private Task<ClosePeriodResponse?> IssueAsync(List<Problem> problems, MarketAtRest atRest) =>
        atRest.TryCommitAsync(caller, change => IssueAsync(change, problems, atRest.Reached), cancel);

    private async Task<ClosePeriodResponse> IssueAsync(
        Change change,
        List<Problem> problems,
        Dictionary<string, Progress> reached
    )
    {
        var store = new StatementStore(change.Session, market);
        var credits = await Credits.OfAsync(change.Books, period.FullReach);
        var bill = await PeriodBill.OfAsync(period, credits, problems, store);
        var warnings = await bill.WarningsAsync(change.Books, problems);
        var gaps = bill.Gaps;
        var changed = bill.Changed;
        var lastClosing = bill.LastClosing;
        if (bill.IsUpToDate)
        {
            return Answer(ClosePeriodResponse.Unchanged, lastClosing);
        }

        if (gaps.Count > 0 && !order.WithGaps)
        {
            return Answer(ClosePeriodResponse.HasGaps, lastClosing);
        }

        var closing = new Closing
        {
            Market = market,
            Period = period.Name,
            Version = (lastClosing?.Version ?? 0) + 1,
            ClosedAt = CloudEvent.Timestamp(change.Stamp.At),
            ClosedBy = caller,
            Inputs = { reached.ToDictionary(service => service.Key, service => service.Value.Version) },
            Withheld = { gaps },
            Partial = gaps.Count > 0,
            FirstStatement = changed.Count == 0 ? 0 : await store.LastNumberAsync() + 1,
            Statements = changed.Count,
            Charged = $"{Versions.Total(bill.Drafts, PartyRole.Seller)}",
            Credited = $"{Versions.Total(bill.Drafts, PartyRole.Lse)}",
        };
        OwnSellerClose.ExplainCredits(closing, credits.OwnSeller);
        closing.Inputs[node.Name] = change.Books.Seq;
        var rules = await change.Books.ReadAsync(null, (AllocationBook common) =>
            period.Reach.Years().ToDictionary(year => year.ToString(), year => common.RulesOf(year).Name)
        );
        changed.ForEach(statement => statement.Rules.Add(rules));
        Issue(changed, closing, change);
        await store.AddAsync(closing, changed);
        return Answer(ClosePeriodResponse.Closed, closing);

        ClosePeriodResponse Answer(string status, Closing? standing) =>
            new()
            {
                Status = status,
                Closing = standing,
                Gaps = { gaps },
                Warnings = { warnings },
            };
    }
}
