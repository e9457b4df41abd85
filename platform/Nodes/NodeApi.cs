using System.Data.Common;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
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
        FanOut.CheckSize(request);
        var response = await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            change =>
                Task.FromResult(
                    new SubmitResponse
                    {
                        Outcomes =
                        {
                            request.Facts.Select(fact => Intake.Take(change, node.Name, fact, request.Revise)),
                        },
                    }
                ),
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
                return request.WithOutbox ? await WithOutboxAsync(progress, context.CancellationToken) : progress;
            }

            await Task.WhenAny(
                nextCommit,
                node.Database.IsShared ? Task.Delay(LookAgain, context.CancellationToken) : deadline
            );
        }
    }

    public override Task<ListProblemsResponse> ListProblems(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(
            request.Market,
            replica =>
            {
                var days = request.Days();
                var problems = request.WithoutWarnings
                    ? replica.Problems.Where(problem => !problem.Warning)
                    : replica.ProblemsAndSlips;
                var (rows, next) = Page.Of(problems.Where(row => days.Meets(row.Start, row.End)), request, replica.Seq);
                return new ListProblemsResponse { Problems = { rows }, NextPageToken = next };
            },
            context.CancellationToken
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
        var rows = await session.QueryAsync<(long Seq, string Key, byte[] Body, long At, string By)>(
            "select seq, key, body, recorded_at, recorded_by from $.journal where market = @market and seq > @After and kind = @Table and @Key in ('', key) order by seq limit @size",
            new
            {
                market = Markets.OrLive(request.Market),
                request.After,
                request.Table,
                request.Key,
                size = Page.Size(request.PageSize),
            }
        );
        return new ListFactsResponse
        {
            Facts =
            {
                rows.Select(row => new RecordedFact
                {
                    Entry = row.Seq,
                    Key = row.Key,
                    Fact = Fact.Parser.ParseFrom(row.Body),
                    RecordedAt = CloudEvent.Timestamp(row.At),
                    RecordedBy = row.By,
                }),
            },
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

    private async Task<Progress> WithOutboxAsync(Progress progress, CancellationToken cancel)
    {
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
