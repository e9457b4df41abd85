using Capsettle.Contracts;
using Capsettle.Platform.Calls;

namespace Capsettle.Platform.Coordination;

/// <summary>
/// Decides which outbox rows may go. A sender does not call its receivers, so it is told what they have applied.
/// A restore needs no pruned row: a recovery sends every result again from the journal.
/// </summary>
public static class OutboxRetention
{
    /// <summary>For this long, a receiver that has gone back by itself is brought up to date from the outbox.</summary>
    public static readonly TimeSpan Kept = TimeSpan.FromDays(7);

    /// <summary>Returns how many rows were deleted. While a market is in doubt, none is.</summary>
    public static async Task<long> PruneOutboxesAsync(
        this Peers peers,
        string market,
        DateTimeOffset now,
        CancellationToken cancel
    )
    {
        var services = await peers.ProgressAsync(market, Services.All, cancel, withOutbox: true);
        if ((await peers.DoubtsAsync(market, services, cancel)).Count > 0)
        {
            return 0;
        }

        // A recovery that begins from here on numbers its parcels afresh. They are too young to be deleted.
        var deleted = 0L;
        foreach (var sender in Services.All)
        {
            var request = new PruneOutboxRequest { Market = market, WrittenBefore = CutOff(now) };
            foreach (var receiver in services.Where(receiver => receiver.Applied.ContainsKey(sender)))
            {
                request.Applied[receiver.Service] = receiver.Applied[sender];
            }

            deleted += (await peers.Node(sender).PruneOutboxAsync(request, cancellationToken: cancel)).Rows;
        }

        return deleted;
    }

    public static bool HasOldOutboxRows(this StoredMarketRow market, DateTimeOffset now) =>
        market.HasOldestInOutbox && market.OldestInOutbox < CutOff(now);

    private static long CutOff(DateTimeOffset now) => (now - Kept).ToUnixTimeMilliseconds();
}
