using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Explaining;

/// <summary>A service's books as they stand, or as they stood.</summary>
public static class Views
{
    /// <summary>
    /// Reads the books as they stood at a journal entry; 0 is now. Nothing in them awaits recomputing, so they can be
    /// rehearsed on.
    /// </summary>
    public static async Task<T> ViewAsync<T>(
        this Node node,
        string market,
        long entry,
        Func<MarketBooks, Task<T>> read,
        CancellationToken cancel
    )
    {
        if (entry == 0)
        {
            // After an upgrade the stored results must first be recomputed. Asking for the progress does that.
            await node.ProgressAsync(market, cancel);
            return await node.ReadAsync(market, read, cancel);
        }

        return await node.ReadAsync(market, read, Past, cancel);

        MarketBooks Past(Replica replica) =>
            entry <= replica.Summary.Seq
                ? new PastBooks(node, replica, Math.Max(0, entry), cancel)
                : throw Refusal.NotNow(
                    $"The journal of {node.Name} ends at entry {replica.Summary.Seq}, before {entry}."
                );
    }
}
