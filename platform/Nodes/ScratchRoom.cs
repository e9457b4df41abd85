using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// Keeps scratch markets from taking what the billed markets need of a node: its memory, and its connections to the
/// database. Where there is too little, it is the scratch market that is refused.
/// </summary>
/// <param name="markets">Those that the node holds at the moment.</param>
internal sealed class ScratchRoom(string service, Func<IEnumerable<MarketState>> markets, TimeProvider clock)
{
    private const int MostAtWork = 2;

    // A caller that tried again at once would fill the heap again at once.
    private static readonly TimeSpan RefusedFor = TimeSpan.FromMinutes(1);

    private SemaphoreSlim Places { get; } = new(MostAtWork);

    /// <summary>Scratch work starts only while the heap is within this, which leaves a third of it free.</summary>
    public long MostHeapBytes { get; set; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3 * 2;

    /// <summary>A parcel that is refused so is dropped. The market's next catch-up has it sent again.</summary>
    public static bool IsRefusal(string market, Exception error) =>
        Markets.IsScratch(market) && error is RpcException { StatusCode: StatusCode.ResourceExhausted };

    /// <summary>Does a market's work, which for a scratch market needs room. The caller holds the market's lock.</summary>
    public async Task<T> RunAsync<T>(MarketState state, Func<MarketState, Task<T>> work, CancellationToken cancel)
    {
        if (!Markets.IsScratch(state.Market))
        {
            return await work(state);
        }

        await Places.WaitAsync(cancel);
        try
        {
            RequireMemory(state);
            return await work(state);
        }
        finally
        {
            Places.Release();
        }
    }

    /// <summary>
    /// Lets go of every scratch market's books, so that the next try at a billed market has their memory. Returns what
    /// the caller whose work ran out of memory is told.
    /// </summary>
    public RpcException AfterOutOfMemory(string market)
    {
        LetGo(except: null);
        return Markets.IsScratch(market) ? NoMemoryFor(market) : UnfitReplicaException.OutOfMemory(service);
    }

    private void RequireMemory(MarketState state)
    {
        if (state.RanOutOfMemory is { } at && clock.GetElapsedTime(at) < RefusedFor)
        {
            throw NoMemoryFor(state.Market);
        }

        // The first figure counts garbage too.
        if (GC.GetTotalMemory(forceFullCollection: false) <= MostHeapBytes || HasRoomOnceCollected())
        {
            return;
        }

        LetGo(except: state);
        if (!HasRoomOnceCollected())
        {
            state.DiscardReplica();
            state.RanOutOfMemory = clock.GetTimestamp();
            throw NoMemoryFor(state.Market);
        }
    }

    private bool HasRoomOnceCollected()
    {
        GC.Collect();
        return GC.GetTotalMemory(forceFullCollection: false) <= MostHeapBytes;
    }

    /// <summary>Work in hand keeps its own books. The next work on a market reads them from the database.</summary>
    private void LetGo(MarketState? except)
    {
        foreach (var state in markets().Where(state => Markets.IsScratch(state.Market) && state != except))
        {
            state.DiscardReplica();
        }
    }

    private RpcException NoMemoryFor(string market) =>
        Refusal.Exhausted(
            $"{service} has no memory to spare for scratch market '{market}'. Try again in a minute, or settle the case without --server."
        );
}
