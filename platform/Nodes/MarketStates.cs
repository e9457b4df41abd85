using System.Collections.Concurrent;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Storage;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

/// <summary>The markets that a node holds in memory.</summary>
internal sealed class MarketStates(Service service, Database database, TimeProvider clock)
{
    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, MarketState> states = [];

    public ScratchRoom Scratch =>
        LazyInitializer.EnsureInitialized(ref field, () => new ScratchRoom(service.Name, () => states.Values, clock));

    /// <summary>Has the books of these markets count against a budget.</summary>
    public MarketStates Under(BookBudget budget)
    {
        budget.Cover(() => states.Values.Select(state => state.Replica?.LoadedBooks).OfType<LoadedBooks>());
        return this;
    }

    /// <summary>A market's state, which is made when it is first asked for. A blank name is the live market.</summary>
    public MarketState Of(string market)
    {
        if (!Markets.IsValid(market))
        {
            throw Refusal.Invalid("market: a name has at most 60 lower-case letters, digits and hyphens.");
        }

        var now = clock.GetTimestamp();
        if (database.IsShared)
        {
            ForgetIdle(now, except: market);
        }

        var state = states.GetOrAdd(Markets.OrLive(market), name => new MarketState(name, service) { LastUsed = now });
        state.LastUsed = now;
        return state;
    }

    /// <summary>Waits for the market's lock, and holds it until the work ends.</summary>
    public async Task<T> WithLockAsync<T>(
        string market,
        Func<MarketState, Task<T>> work,
        CancellationToken cancel,
        bool needsRoom = true
    )
    {
        var state = Of(market);
        await state.Lock.WaitAsync(cancel);
        try
        {
            state.Replica?.LoadedBooks.LetGoOfIdle();
            return await (needsRoom ? Scratch.RunAsync(state, work, cancel) : work(state));
        }
        catch (Exception error) when (Outage.IsOutOfMemory(error))
        {
            // Every book is let go, to make room.
            state.DiscardReplica();
            throw RanOutOfMemory(market);
        }
        finally
        {
            state.Lock.Release();
        }
    }

    /// <summary>Notes that work on a market ran out of memory, and returns what its caller is told.</summary>
    public RpcException RanOutOfMemory(string market)
    {
        Of(market).RanOutOfMemory = clock.GetTimestamp();
        return Scratch.AfterOutOfMemory(market);
    }

    /// <summary>Any work on a market lets go of its idle books. This is for the times when there is no work.</summary>
    public async Task LetGoOfIdleBooksAsync(CancellationToken stop)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(10));
        while (await timer.WaitForNextTickAsync(stop))
        {
            foreach (var state in states.Values)
            {
                state.Replica?.LoadedBooks.LetGoOfIdle();
            }
        }
    }

    /// <summary>
    /// Frees the memory of markets that nobody uses. Work may still be running on a forgotten state when a new one
    /// is made for its market. That is safe, because the database's own lock orders their commits.
    /// </summary>
    private void ForgetIdle(long now, string except)
    {
        foreach (var (name, state) in states)
        {
            if (name != Markets.Live && name != except && clock.GetElapsedTime(state.LastUsed, now) > IdleLimit)
            {
                states.TryRemove(name, out _);
            }
        }
    }
}
