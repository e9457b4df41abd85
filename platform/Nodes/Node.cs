using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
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

    public Outbox Outbox { get; } = new(service.Name, database, surroundings.Log);

    internal MarketStates States { get; } = new(service, database, surroundings.Clock);

    /// <summary>Completes when this node next commits, or fails to.</summary>
    internal Task NextCommit => committed.Task;

    internal Service Service => service;

    internal Book NewBook() => service.NewBook();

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

    /// <summary>Reads a market as it stands in the database now.</summary>
    public Task<T> ReadAsync<T>(string market, Func<Replica, T> read, CancellationToken cancel) =>
        ReadAsync(market, replica => Task.FromResult(read(replica)), cancel);

    public Task<T> ReadAsync<T>(string market, Func<Replica, Task<T>> read, CancellationToken cancel) =>
        States.WithLockAsync(market, async state => await read(await CurrentReplicaAsync(state, cancel)), cancel);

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
            cancel
        );

    /// <summary>Wakes the callers that wait on <see cref="NextCommit"/>.</summary>
    internal void SignalCommit()
    {
        var next = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Interlocked.Exchange(ref committed, next).SetResult();
    }

    private async Task<Replica> CurrentReplicaAsync(MarketState state, CancellationToken cancel)
    {
        // Where no other process writes to the database, a replica cannot fall behind it.
        if (!database.IsShared && state.Replica is { } current)
        {
            return current;
        }

        await using var session = await database.OpenAsync(Name, cancel);
        var journal = new Journal(database, session, state.Market);
        var head = await journal.HeadAsync(state.Seen);
        if (state.NewEvidenceOfRewind(head) is { } evidence)
        {
            await RecordRewindAsync(state, journal, head, evidence);
            head = await journal.HeadAsync(state.Seen);
        }

        return await CatchUpAsync(state, session, journal, head);
    }

    /// <summary>The evidence is stored, so that every replica knows it and no restart forgets it.</summary>
    private Task RecordRewindAsync(MarketState state, Journal journal, Head head, string evidence)
    {
        Log.Rewound(state.Market, evidence);
        return journal.RecordRewindAsync(head.Last.Recovery, evidence);
    }

    private async Task<Replica> CatchUpAsync(MarketState state, Session session, Journal journal, Head head)
    {
        // From here on the book changes. A caller who left half-way would cost every other caller the whole book.
        session.IgnoreCancellation();
        try
        {
            return await state.CatchUpAsync(journal, head);
        }
        catch (Exception error)
            when (error is not RpcException && !Outage.IsCauseOf(error) && !Outage.IsOutOfMemory(error))
        {
            Log.JournalUnreadable(error, state.Market);
            throw new UnfitReplicaException($"{Name} cannot read its journal. Its log has the cause.");
        }
    }

    private async Task<T> CommitLockedAsync<T>(
        MarketState state,
        string by,
        Func<Change, Task<T>> make,
        CancellationToken cancel
    )
    {
        await using var session = await database.OpenAsync(Name, cancel);
        var journal = new Journal(database, session, state.Market);
        await journal.LockAsync();
        var lockedAt = Clock.GetTimestamp();
        var head = await journal.HeadAsync(state.Seen);
        if (state.NewEvidenceOfRewind(head) is { } evidence)
        {
            // The evidence is committed by itself, since the change may be refused.
            await RecordRewindAsync(state, journal, head, evidence);
            await session.CommitAsync();
            await journal.LockAsync();
            head = await journal.HeadAsync(state.Seen);
        }

        var replica = await CatchUpAsync(state, session, journal, head);
        var stamp = new Stamp(Clock.GetUtcNow().ToUnixTimeMilliseconds(), by);
        var change = new Change(service, state.Market, replica, session, stamp, surroundings.HasBroker);
        try
        {
            var answer = await make(change);
            var commit = await change.WriteAsync(journal, head);
            await session.CommitAsync();
            state.Seen = commit;
            Telemetry.Counters?.Commit(Clock.GetElapsedTime(lockedAt));
            if (change.HasMessages)
            {
                Outbox.Wake();
            }

            return answer;
        }
        catch when (change.HasBegun)
        {
            // The book may hold what the database does not.
            state.DiscardReplica();
            throw;
        }
        finally
        {
            SignalCommit();
        }
    }
}
