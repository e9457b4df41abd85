using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// One running copy of a service. Every change and every query goes through here, embedded or deployed.
/// </summary>
public sealed class Node(Service service, Database database, Surroundings surroundings)
{
    private TaskCompletionSource committed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Name => service.Name;

    public Database Database => database;

    public Cache Cache => surroundings.Cache;

    public Peers Peers => surroundings.Peers;

    public ILogger Log => surroundings.Log;

    public TimeProvider Clock => surroundings.Clock;

    public BookBudget BookBudget => surroundings.BookBudget;

    public Outbox Outbox { get; } = new(service.Name, database, surroundings.Log);

    /// <summary>Names this build in what it caches, because an upgrade may correct a rule.</summary>
    public string Build { get; } = $"{RulesVersion.Current}-{service.GetType().Module.ModuleVersionId:N}";

    internal MarketStates States { get; } =
        new MarketStates(service, database, surroundings.Clock).Under(surroundings.BookBudget);

    /// <summary>Completes when this node next commits, or fails to.</summary>
    internal Task NextCommit => committed.Task;

    internal Service Service => service;

    public Task MigrateAsync(CancellationToken cancel) =>
        database.MigrateAsync(Name, service.GetType().Assembly, cancel);

    /// <summary>The service's APIs, for callers in the same process.</summary>
    public LocalCalls CallLocally() =>
        new(binder =>
        {
            NodeService.BindService(binder, new NodeApi(this));
            CoordinationService.BindService(binder, new CoordinationApi(this));
            WorkingsService.BindService(binder, new Explaining.WorkingsApi(this));
            service.Bind(binder, this);
        });

    public async Task<List<string>> MarketsAsync(CancellationToken cancel)
    {
        await using var session = await database.OpenAsync(Name, cancel);
        return await session.QueryAsync<string>("select market from $.head where seq > 0 order by market");
    }

    /// <summary>The starting years of a market's books that are in memory, once for each copy.</summary>
    public List<int> LoadedYears(string market) => States.Of(market).Replica?.LoadedBooks.LoadedYears() ?? [];

    /// <summary>Reads a market as it stands in the database now. Commits go on meanwhile.</summary>
    public Task<T> ReadAsync<T>(string market, Func<MarketBooks, Task<T>> read, CancellationToken cancel) =>
        ReadAsync(
            market,
            read,
            replica => new StandingBooks(this, replica, replica.LoadedBooks.Latest, Borrower.Reader, cancel),
            cancel
        );

    /// <summary>
    /// Makes a change, recomputes what it touches, and commits all of that with its outbox messages, or none of it.
    /// </summary>
    public Task<T> CommitAsync<T>(string market, string by, Func<Change, Task<T>> make, CancellationToken cancel) =>
        States.WithLockAsync(market, state => CommitLockedAsync(state, by, make, cancel), cancel);

    /// <summary>Deletes a market's journal, its outbox messages and its rows in the service's own tables.</summary>
    public Task DropAsync(string market, CancellationToken cancel) =>
        States.WithLockAsync(
            market,
            async state =>
            {
                await using var session = await database.OpenAsync(Name, cancel);
                var journal = new Journal(database, session, state.Market);
                await journal.LockAsync();
                await journal.DropAsync();
                await service.DropAsync(session, state.Market);
                await session.CommitAsync();
                state.DiscardReplica();
                return true;
            },
            cancel,
            needsRoom: false
        );

    /// <summary>Wakes the callers that wait on <see cref="NextCommit"/>.</summary>
    internal void SignalCommit()
    {
        var next = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Interlocked.Exchange(ref committed, next).SetResult();
    }

    /// <summary>Whether an error in reading the journal is a fault in what is stored.</summary>
    internal static bool MeansUnreadable(Exception error) =>
        error is not RpcException && !Outage.IsCauseOf(error) && !Outage.IsOutOfMemory(error);

    internal UnfitReplicaException Unreadable(string market, Exception error)
    {
        Log.JournalUnreadable(error, market);
        return new UnfitReplicaException($"{Name} cannot read its journal. Its log has the cause.");
    }

    /// <summary>Looks at the replica under the market's lock, once it has caught up with the database.</summary>
    internal Task<T> LookAsync<T>(string market, Func<Replica, T> look, CancellationToken cancel) =>
        States.WithLockAsync(market, async state => look(await CurrentReplicaAsync(state, cancel)), cancel);

    internal async Task<T> ReadAsync<T>(
        string market,
        Func<MarketBooks, Task<T>> read,
        Func<Replica, MarketBooks> booksOf,
        CancellationToken cancel
    )
    {
        var books = await LookAsync(market, booksOf, cancel);
        try
        {
            return await read(books);
        }
        catch (Exception error) when (Outage.IsOutOfMemory(error))
        {
            throw States.RanOutOfMemory(market);
        }
    }

    private async Task<Replica> CurrentReplicaAsync(MarketState state, CancellationToken cancel)
    {
        // Where no other process writes to the database, a replica cannot fall behind it.
        if (!database.IsShared && state.Replica is { } current)
        {
            return current;
        }

        await using var session = await database.OpenAsync(Name, cancel);
        return (await new Opening(this, state, session).ForReadAsync()).Replica;
    }

    private async Task<T> CommitLockedAsync<T>(
        MarketState state,
        string by,
        Func<Change, Task<T>> make,
        CancellationToken cancel
    )
    {
        await using var session = await database.OpenAsync(Name, cancel);
        var (replica, head) = await new Opening(this, state, session).ForCommitAsync();
        var lockedAt = Clock.GetTimestamp();

        // From here on the books change. A caller who left half-way would cost every other caller those books.
        session.IgnoreCancellation();
        var stamp = new Stamp(Clock.GetUtcNow().ToUnixTimeMilliseconds(), by);
        var change = new Change(this, replica, session, stamp, surroundings.HasBroker);
        var areBooksSound = true;
        try
        {
            var answer = await make(change);
            var commit = await change.WriteAsync(new Journal(database, session, state.Market), head);
            await session.CommitAsync();
            state.Seen = commit;
            replica.Committed(commit);
            Telemetry.Counters?.Commit(Clock.GetElapsedTime(lockedAt));
            if (change.HasMessages)
            {
                Outbox.Wake();
            }

            return answer;
        }
        catch when (change.HasBegun)
        {
            // The books and the summary may hold what the database does not.
            areBooksSound = false;
            state.DiscardReplica();
            throw;
        }
        finally
        {
            change.OpenBooks.Return(areBooksSound);
            SignalCommit();
        }
    }
}
