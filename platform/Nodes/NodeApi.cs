using System.Data.Common;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

/// <summary>The calls that every service answers alike.</summary>
public sealed class NodeApi(Node node) : NodeService.NodeServiceBase
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);

    // How often a waiting call reads a shared database again, since only that shows a commit by another replica.
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(25);

    public override async Task<SubmitResponse> Submit(SubmitRequest request, ServerCallContext context)
    {
        if (request.Series is not null)
        {
            return new SubmitResponse { Series = await StoreSeriesAsync(request, context) };
        }

        FanOut.CheckSize(request);
        var response = await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            async change => new SubmitResponse
            {
                Outcomes = { await Intake.TakeAsync(change, node.Name, request.Facts, request.Revise) },
            },
            context.CancellationToken
        );
        Telemetry.Counters?.Facts(response.Outcomes);
        return response;
    }

    public override async Task<Progress> GetProgress(GetProgressRequest request, ServerCallContext context)
    {
        var deadline = Task.Delay(LongestWait, context.CancellationToken);
        while (true)
        {
            var nextCommit = node.NextCommit;
            var progress = await node.ProgressAsync(request.Market, context.CancellationToken);
            if (
                deadline.IsCompleted
                || progress.Failure.Length > 0
                || request.AwaitApplied.All(wanted => progress.Applied.GetValueOrDefault(wanted.Key) >= wanted.Value)
            )
            {
                return request.WithOutbox
                    ? await WithOutboxAsync(request.Market, progress, context.CancellationToken)
                    : progress;
            }

            await Task.WhenAny(
                nextCommit,
                node.Database.IsShared ? Task.Delay(LookAgain, context.CancellationToken) : deadline
            );
        }
    }

    public override Task<ListProblemsResponse> ListProblems(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                from problem in await books.ProblemsAsync(days, withSlips: !request.WithoutWarnings)
                where days.Meets(problem.Start, problem.End) && !(problem.Warning && request.WithoutWarnings)
                select problem,
            (rows, next) => new ListProblemsResponse { Problems = { rows }, NextPageToken = next }
        );

    public override async Task<ListFactsResponse> ListFacts(ListFactsRequest request, ServerCallContext context)
    {
        if (FactTable.Named(request.Table)?.Rule.Owner != node.Name)
        {
            throw Refusal.NotFound(
                $"table: '{request.Table}' is not one of {string.Join(", ", FactTable.All.Select(table => table.Name))}."
            );
        }

        await using var session = await node.Database.OpenAsync(node.Name, context.CancellationToken);
        return new ListFactsResponse
        {
            Facts = { await RecordedFacts.PageAsync(session, request, Page.Size(request.PageSize)) },
        };
    }

    public override async Task<ResendResponse> Resend(ResendRequest request, ServerCallContext context) =>
        new()
        {
            Parcels = await node.Outbox.ResendAsync(
                Markets.OrLive(request.Market),
                request.Receiver,
                request.After,
                context.CancellationToken
            ),
        };

    public override async Task<DropMarketResponse> DropMarket(MarketRequest request, ServerCallContext context)
    {
        if (!request.Market.StartsWith(Markets.Scratch, StringComparison.Ordinal))
        {
            throw Refusal.Invalid($"market: only one whose name starts with '{Markets.Scratch}' can be deleted.");
        }

        await node.DropAsync(request.Market, context.CancellationToken);
        return new DropMarketResponse();
    }

    public override async Task<FindMarketResponse> FindMarket(MarketRequest request, ServerCallContext context)
    {
        await using var session = await node.Database.OpenAsync(node.Name, context.CancellationToken);
        var values = new { market = Markets.OrLive(request.Market) };
        var heads = await session.ScalarAsync<long>("select count(*) from $.head where market = @market", values);
        return new FindMarketResponse { Exists = heads > 0 };
    }

    public override async Task<ListStoredMarketsResponse> ListStoredMarkets(
        ListStoredMarketsRequest request,
        ServerCallContext context
    )
    {
        await using var session = await node.Database.OpenAsync(node.Name, context.CancellationToken);
        return new ListStoredMarketsResponse { Markets = { await StoredMarkets.ListAsync(session, request.Prefix) } };
    }

    public override async Task<PruneOutboxResponse> PruneOutbox(
        PruneOutboxRequest request,
        ServerCallContext context
    ) => new() { Rows = await OutboxPruning.PruneAsync(node, request, context.CancellationToken) };

    private async Task<SeriesOutcome> StoreSeriesAsync(SubmitRequest request, ServerCallContext context)
    {
        var intake = new SeriesIntake(request, node.Name);
        var outcome = await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            intake.TakeAsync,
            context.CancellationToken
        );
        Telemetry.Counters?.Facts(outcome);
        return outcome;
    }

    private async Task<Progress> WithOutboxAsync(string market, Progress progress, CancellationToken cancel)
    {
        await OutboxPruning.AddPrunedAsync(node, market, progress, cancel);
        var (unsent, oldest) = await node.Outbox.UnsentAsync(cancel);
        progress.Unsent = unsent;
        progress.OldestUnsentSeconds = (node.Clock.GetUtcNow().ToUnixTimeMilliseconds() - oldest) / 1000 ?? 0;
        try
        {
            await node.Database.CheckWritableAsync(node.Name, cancel);
        }
        catch (DbException refusal)
        {
            progress.Failure = Outage.IsReadOnly(refusal)
                ? Outage.Describe(refusal)
                : "The database refuses to store anything.";
        }

        return progress;
    }
}
