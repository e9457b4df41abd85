using Capsettle.Contracts;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Messaging;

/// <summary>
/// The SQL that deletes old outbox rows. A receiver's parcels go in the order of their numbers, so the lowest that is
/// left shows how many have gone.
/// </summary>
internal static class OutboxPruning
{
    // Each statement deletes this many at most, so that none runs long on an outbox that was never pruned.
    private const int RowsAtOnce = 200;

    private const string OfReceiver = "from $.outbox where market = @market and receiver = @receiver";

    /// <summary>Returns how many rows were deleted.</summary>
    public static async Task<long> PruneAsync(Node node, PruneOutboxRequest request, CancellationToken cancel)
    {
        // Nobody reports on an event for the outside world, so it is done with once the broker has taken it.
        var deleted = await DeleteAsync(Services.Public, upTo: long.MaxValue, "sent = 1 and created_at < @before");
        foreach (var (receiver, applied) in request.Applied)
        {
            // The age is that of a later parcel, since a replica's clock may be behind another's.
            var lastOld = $"(select max(number) {OfReceiver} and created_at < @before)";
            deleted += await DeleteAsync(receiver, upTo: applied, $"number <= {lastOld}");
        }

        return deleted;

        async Task<long> DeleteAsync(string receiver, long upTo, string isOld)
        {
            var values = new
            {
                market = Markets.OrLive(request.Market),
                receiver,
                upTo,
                before = request.WrittenBefore,
            };
            var due = $"select id {OfReceiver} and number <= @upTo and {isOld} order by number limit {RowsAtOnce}";
            for (var total = 0L; ; )
            {
                await using var session = await node.Database.OpenAsync(node.Name, cancel);
                var count = await session.ExecuteAsync($"delete from $.outbox where id in ({due})", values);
                total += count;
                if (count < RowsAtOnce)
                {
                    return total;
                }
            }
        }
    }

    /// <summary>Adds to a node's progress how many of its parcels can no longer be sent again.</summary>
    public static async Task AddPrunedAsync(Node node, string market, Progress progress, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        foreach (var (receiver, sent) in progress.Sent.Where(last => last.Key != Services.Public))
        {
            var values = new { market = Markets.OrLive(market), receiver };
            var lowestKept = await session.ScalarAsync<long?>($"select min(number) {OfReceiver}", values);
            progress.Pruned[receiver] = lowestKept - 1 ?? sent;
        }
    }
}
