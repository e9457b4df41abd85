using Capsettle.Contracts;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>Lists and deletes markets, each of which has a part at every service.</summary>
public static class MarketCatalogue
{
    /// <summary>By market, the part that each service stores.</summary>
    public static async Task<ILookup<string, StoredMarketRow>> StoredMarketsAsync(
        this Peers peers,
        string prefix,
        CancellationToken cancel
    )
    {
        var request = new ListStoredMarketsRequest { Prefix = prefix };
        var replies = await Task.WhenAll(
            Services.All.Select(service =>
                peers.Node(service).ListStoredMarketsAsync(request, cancellationToken: cancel).ResponseAsync
            )
        );
        return replies.SelectMany(reply => reply.Markets).ToLookup(part => part.Market);
    }

    public static Task DropMarketAsync(this Peers peers, MarketRequest request, CallOptions options) =>
        Task.WhenAll(
            Services.All.Select(service => peers.Node(service).DropMarketAsync(request, options).ResponseAsync)
        );
}
