using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Failures;

/// <summary>The table that holds the error queue, which commitments keeps.</summary>
public sealed class FailureStore(Peers peers)
{
    private FailureStoreService.FailureStoreServiceClient Store => new(peers.CallsTo(Services.Commitments));

    public async Task KeepAsync(KeptFailure failure, CancellationToken cancel) =>
        await Store.KeepFailureAsync(failure, cancellationToken: cancel);

    public async Task<ErrorsResponse> ListAsync(ErrorsRequest page, CancellationToken cancel) =>
        await Store.ListFailuresAsync(page, cancellationToken: cancel);

    public async Task<ErrorsResponse> HoldingAsync(string market, CancellationToken cancel) =>
        await Store.ListHoldingFailuresAsync(new MarketRequest { Market = market }, cancellationToken: cancel);

    public async Task<KeptFailure> GetAsync(string id, CancellationToken cancel) =>
        await Store.GetFailureAsync(new ErrorsRequest { Id = id }, cancellationToken: cancel);

    /// <summary>Null where there is no such message.</summary>
    public async Task<KeptFailure?> FindAsync(string id, CancellationToken cancel)
    {
        try
        {
            return await GetAsync(id, cancel);
        }
        catch (RpcException absent) when (absent.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    public async Task RemoveAsync(FailedMessage message, CancellationToken cancel) =>
        await Store.RemoveFailureAsync(
            new FailedMessage { Id = message.Id, FailedAt = message.FailedAt },
            cancellationToken: cancel
        );
}
