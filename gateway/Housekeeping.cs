using Capsettle.Contracts;
using Capsettle.Gateway.Scratch;
using Capsettle.Platform;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Grpc.Core;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Capsettle.Gateway;

/// <summary>
/// Deletes expired scratch markets and old outbox rows. That takes all five services, so the gateway leads it. Several
/// gateways may do so at once.
/// </summary>
internal sealed class Housekeeping(Peers peers, ScratchMarkets scratch, ILogger log) : BackgroundService
{
    // The first round waits until the services have started.
    private static readonly TimeSpan FirstWait = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    public async Task TidyAsync(DateTimeOffset now, CancellationToken cancel)
    {
        foreach (var parts in await peers.StoredMarketsAsync(prefix: "", cancel))
        {
            if (scratch.ExpiryOf(parts) <= now)
            {
                await TryAsync(() => ExpireAsync(parts.Key, cancel), cancel);
            }
            else if (parts.Any(part => part.HasOldOutboxRows(now)))
            {
                await TryAsync(() => peers.PruneOutboxesAsync(parts.Key, now, cancel), cancel);
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await Task.Delay(FirstWait, stoppingToken);
        while (true)
        {
            await TryAsync(() => TidyAsync(DateTimeOffset.UtcNow, stoppingToken), stoppingToken);
            await Task.Delay(Interval, stoppingToken);
        }
    }

    private async Task ExpireAsync(string market, CancellationToken cancel)
    {
        await peers.DropMarketAsync(new MarketRequest { Market = market }, new CallOptions(cancellationToken: cancel));
        log.Expired(market);
    }

    /// <summary>What fails is left for the next round, and holds up no other market.</summary>
    private async Task TryAsync(Func<Task> chore, CancellationToken cancel)
    {
        try
        {
            await chore();
        }
        catch (Exception error)
        {
            cancel.ThrowIfCancellationRequested();
            log.NotTidied(error.Message);
        }
    }
}
