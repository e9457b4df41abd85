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
            var problems = await node.Peers.ProblemsAsync(new ListRequest { Market = market }, cancel);
            var verdicts = await node.Peers.VerdictsAsync(market, "", cancel);
            var provisional = verdicts.FindAll(verdict =>
                verdict.Status == Verdict.Accepted && period.Days.Contains(verdict.Start.ToDate())
            );
            if (provisional.Count == 0)
            {
                return await IssueAsync(problems, reached);
            }

            // A close that is going to be refused approves nothing.
            await OwnSellerClose.RefuseIfOthersWereBilledAsync(node, market, cancel);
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

    /// <summary>The gaps that hold the period up, each with just what it withholds from this bill.</summary>
    private List<Gap> GapsOf(Credits credits, List<Problem> problems)
    {
        var gaps = Gap.Join(credits.Gaps(period), problems).Where(period.IsHeldUpBy);
        var onThisBill = gaps.Select(gap => gap.Withholding(Withheld.Fold(period.WithheldBy(gap))));
        var own = credits.Book.OwnSeller;
        return [.. onThisBill.Where(gap => own is null || own.IsTouchedBy(gap)).InOrder(Gap.Columns)];
    }

    /// <summary>Under the market's lock, so that of closes which race, the first issues and the rest find nothing new.</summary>
    private Task<ClosePeriodResponse> IssueAsync(List<Problem> problems, Dictionary<string, Progress> reached) =>
        node.CommitAsync(market, caller, change => IssueAsync(change, problems, reached), cancel);

    private async Task<ClosePeriodResponse> IssueAsync(
        Change change,
        List<Problem> problems,
        Dictionary<string, Progress> reached
    )
    {
        var store = new StatementStore(change.Session, market);
        var credits = await Credits.OfAsync(node, change.Replica, period.Reach, cancel);
        await OwnSellerClose.RefuseIfOthersWereBilledAsync(credits.Book.OwnSeller, store);
        var gaps = GapsOf(credits, problems);
        var drafts = Drafts.Of(period, credits);

        var lastClosing = (await store.ClosingsAsync(period.Name)).LastOrDefault();
        var issued = await store.LatestAsync(period.Name);
        var withheld = Withheld.Fold(gaps.SelectMany(gap => gap.Withholds));
        var changed = Versions.Changed(drafts, issued, draft => WholenessOf(draft, withheld, credits));
        var hasSameGaps =
            lastClosing?.Withheld.Select(gap => gap.Cause()).SequenceEqual(gaps.Select(gap => gap.Cause())) == true;
        var wasOneSellers = lastClosing?.WhyNoCredits.Length > 0;
        if (changed.Count == 0 && hasSameGaps && wasOneSellers == (credits.Book.OwnSeller is not null))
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
            Charged = $"{Versions.Total(drafts, PartyRole.Seller)}",
            Credited = $"{Versions.Total(drafts, PartyRole.Lse)}",
        };
        OwnSellerClose.ExplainCredits(closing, credits.Book.OwnSeller);
        closing.Inputs[node.Name] = change.Replica.Seq;
        var rules = period.Reach.Years().ToDictionary(year => year.ToString(), year => credits.Book.RulesOf(year).Name);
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
            };
    }

    private static Wholeness WholenessOf(Statement statement, List<Withheld> withheld, Credits credits)
    {
        if (withheld.Count == 0)
        {
            return Wholeness.Of([]);
        }

        var own =
            statement.Role == PartyRole.Lse.Name()
                ? credits.LookedAtBy(statement.Party)
                : new WithheldFilter(PartyRole.Seller, statement.Party);
        return Wholeness.Of((own with { Kinds = LineKinds.All }).Among(withheld));
    }
}
