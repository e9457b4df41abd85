using Capsettle.Contracts;
using Capsettle.Platform;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Capsettle.Gateway;

/// <summary>
/// Deletes what is no longer needed. That takes all five services, so the gateway leads it. Several gateways may do so
/// at once.
/// </summary>
internal sealed class Housekeeping(Peers peers, ILogger log) : BackgroundService
{
    // The first round waits until the services have started.
    private static readonly TimeSpan FirstWait = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    public async Task TidyAsync(DateTimeOffset now, CancellationToken cancel)
    {
        var stored = new List<StoredMarketRow>();
        foreach (var service in Services.All)
        {
            var reply = await peers.Node(service).ListStoredMarketsAsync(new(), cancellationToken: cancel);
            stored.AddRange(reply.Markets);
        }

        foreach (var market in stored.Where(row => row.HasOldOutboxRows(now)).Select(row => row.Market).Distinct())
        {
            await TryAsync(() => peers.PruneOutboxesAsync(market, now, cancel), cancel);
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

    /// <summary>What fails is left for the next round, and holds up no other market.</summary>
    private async Task TryAsync(Func<Task> chore, CancellationToken cancel)
    {
        try
        {
            await chore();
        }
        catch (Exception error) when (!cancel.IsCancellationRequested)
        {
            log.NotTidied(error.Message);
        }
    }
}
