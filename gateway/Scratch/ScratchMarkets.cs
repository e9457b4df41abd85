using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Scratch;

/// <summary>
/// The scratch markets, measured from the services' journals. No account is kept beside those, so a call that fails
/// half way or comes twice cannot make one wrong.
/// </summary>
public sealed class ScratchMarkets(Peers peers, ScratchPolicy policy)
{
    public async Task<ListScratchMarketsResponse> ListAsync(ServerCallContext context)
    {
        var caller = CallerOf(context);
        var prefix = caller is null || caller.Has(Roles.Operator) ? Markets.Scratch : caller.ScratchPrefix;
        return new ListScratchMarketsResponse
        {
            Markets = { await ListAsync(prefix, context.CancellationToken) },
            Quota = QuotaOf(caller),
        };
    }

    /// <summary>Null while access control is off.</summary>
    internal static Principal? CallerOf(ServerCallContext context) =>
        context.GetHttpContext().Features.Get<Admission>()?.Caller;

    /// <summary>Null for a caller that may fill the live market itself.</summary>
    internal ScratchQuota? QuotaOf(Principal? caller) =>
        caller is null || caller.Has(Roles.Operator) || caller.Has(Roles.Publisher) ? null : policy.Quota;

    internal async Task<List<ScratchMarket>> ListAsync(string prefix, CancellationToken cancel) =>
        [.. (await peers.StoredMarketsAsync(prefix, cancel)).Select(RowOf).InOrder(row => [row.Market])];

    /// <summary>Null for a market that is kept until it is deleted by hand.</summary>
    internal DateTimeOffset? ExpiryOf(IGrouping<string, StoredMarketRow> parts) =>
        Markets.IsScratch(parts.Key) ? LastChangeOf(parts) + policy.Lifetime : null;

    private static DateTimeOffset? LastChangeOf(IEnumerable<StoredMarketRow> parts) =>
        parts
            .Where(part => part.HasChangedAt)
            .Max(part => (DateTimeOffset?)DateTimeOffset.FromUnixTimeMilliseconds(part.ChangedAt));

    private static string TextOf(DateTimeOffset? time) =>
        time is { } known ? CloudEvent.Timestamp(known.ToUnixTimeMilliseconds()) : "";

    private ScratchMarket RowOf(IGrouping<string, StoredMarketRow> parts)
    {
        var callers = parts.Select(part => part.FirstSender).Where(sender => sender.Length > 0).Except(Services.All);
        return new ScratchMarket
        {
            Market = parts.Key,
            MadeBy = callers.FirstOrDefault(""),
            Entries = parts.Sum(part => part.Entries),
            Bytes = parts.Sum(part => part.Bytes),
            ChangedAt = TextOf(LastChangeOf(parts)),
            ExpiresAt = TextOf(ExpiryOf(parts)),
        };
    }
}
