using System.Threading.RateLimiting;
using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Capsettle.Gateway.Scratch;

/// <summary>Refuses facts that would take a caller's scratch markets past its quota.</summary>
internal sealed class QuotaInterceptor(ScratchMarkets scratch) : Interceptor, IDisposable
{
    private const int MostWaiting = 20;
    private const string Remedy = "'capsettle scratch list' shows them, and 'capsettle scratch delete' removes one.";

    // A caller's calls take turns, so that each is held against all that the one before it stored.
    private readonly PartitionedRateLimiter<string> turns = PartitionedRateLimiter.Create(
        (string caller) =>
            RateLimitPartition.GetConcurrencyLimiter(caller, _ => new ConcurrencyLimiterOptions
            {
                PermitLimit = 1,
                QueueLimit = MostWaiting,
            })
    );

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        var caller = ScratchMarkets.CallerOf(context);
        if (
            request is not (SubmitRequest or RequestReplacementRequest or SubmitInformationRequest)
            || scratch.QuotaOf(caller) is not { } quota
        )
        {
            return await continuation(request, context);
        }

        var sent = (IMessage)request;
        var market = sent.Text("market") ?? "";
        if (!market.StartsWith(caller!.ScratchPrefix, StringComparison.Ordinal))
        {
            return await continuation(request, context);
        }

        using var turn = await turns.AcquireAsync(caller.Name, cancellationToken: context.CancellationToken);
        if (!turn.IsAcquired)
        {
            throw Refusal.Exhausted(
                $"{caller.Name} has {MostWaiting} calls waiting to store scratch facts. Send one at a time."
            );
        }

        var held = await scratch.ListAsync(caller.ScratchPrefix, context.CancellationToken);
        if (ExcessOf(sent, market, held, quota) is { } excess)
        {
            throw Refusal.Exhausted(
                $"Nothing was stored: the scratch markets of {caller.Name} would {excess}. {Remedy}"
            );
        }

        return await continuation(request, context);
    }

    public void Dispose() => turns.Dispose();

    private static string? ExcessOf(IMessage sent, string market, List<ScratchMarket> held, ScratchQuota quota)
    {
        if (held.Count >= quota.Markets && !held.Exists(one => one.Market == market))
        {
            return $"be more than its quota of {quota.Markets}";
        }

        var entries = held.Sum(one => one.Entries) + (sent is SubmitRequest submit ? FactsIn(submit).Sum(YearsOf) : 1);
        if (entries > quota.Entries)
        {
            return $"have {entries:N0} entries, and its quota is {quota.Entries:N0}";
        }

        var bytes = held.Sum(one => one.Bytes) + sent.CalculateSize();
        return bytes > quota.Bytes ? $"have {bytes:N0} bytes, and its quota is {quota.Bytes:N0}" : null;
    }

    private static IEnumerable<Fact> FactsIn(SubmitRequest request)
    {
        if (request.Series is not { } series)
        {
            return request.Facts;
        }

        _ = FanOut.TableOfSeries(request);
        return Enumerable.Range(0, series.RowCount).Select(series.FactAt);
    }

    /// <summary>A fact makes work and results in each delivery year that it spans, so it counts once for each.</summary>
    private static int YearsOf(Fact fact)
    {
        var row = FactTable.Of(fact)?.RowOf(fact);
        if (
            DateOnly.TryParseExact(row?.Text("start")?.Trim(), "O", out var start)
            && DateOnly.TryParseExact(row?.Text("end")?.Trim(), "O", out var end)
        )
        {
            return Math.Max(1, DeliveryYear.Of(end).StartYear - DeliveryYear.Of(start).StartYear + 1);
        }

        return 1;
    }
}
