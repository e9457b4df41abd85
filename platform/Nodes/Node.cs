using System.Collections.Concurrent;
using System.Diagnostics;
using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Nodes;

/// <summary>One running copy of a service. Every change and every query goes through here, embedded or deployed.</summary>
public sealed class Node(Service service, Database database, Surroundings surroundings)
{
    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(1);

    private readonly ConcurrentDictionary<string, Desk> desks = [];
    private TaskCompletionSource committed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public string Name => service.Name;

    public Database Database => database;

    public Cache Cache => surroundings.Cache;

    public Peers Peers => surroundings.Peers;

    public ILogger Log => surroundings.Log;

    public TimeProvider Clock => surroundings.Clock;

    public Outbox Outbox { get; } = new(service.Name, database, surroundings.Log);

    /// <summary>Completes when this copy next commits, or fails to.</summary>
    internal Task NextCommit => committed.Task;

    internal Book NewBook() => service.NewBook();

    public Task MigrateAsync(CancellationToken cancel) =>
        database.MigrateAsync(Name, service.GetType().Assembly, cancel);

    /// <summary>Its APIs, for callers in the same process.</summary>
    public LocalCalls CallLocally() =>
        new(binder =>
        {
            NodeService.BindService(binder, new NodeApi(this));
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
        AtDeskAsync(
            market,
            async desk =>
            {
                if (database.IsShared || desk.Replica is null)
                {
                    await using var session = await database.OpenAsync(Name, cancel);
                    var journal = new Journal(database, session, desk.Market);
                    await CatchUpAsync(desk, journal, await journal.HeadAsync());
                }

                return await read(desk.Replica!);
            },
            cancel
        );

    /// <summary>Makes a change, recomputes what it touches, and commits all of that with its letters or none of it.</summary>
    public Task<T> CommitAsync<T>(string market, string by, Func<Change, Task<T>> make, CancellationToken cancel) =>
        AtDeskAsync(
            market,
            async desk =>
            {
                await using var session = await database.OpenAsync(Name, cancel);
                var journal = new Journal(database, session, desk.Market);
                var (head, locked) = (await journal.LockAsync(), Clock.GetTimestamp());
                var change = new Change(
                    service,
                    desk.Market,
                    await CatchUpAsync(desk, journal, head),
                    session,
                    new Stamp(Clock.GetUtcNow().ToUnixTimeMilliseconds(), by),
                    surroundings.HasBroker
                );
                try
                {
                    var answer = await make(change);
                    var hasLetters = await change.WriteAsync(journal, head);
                    await session.CommitAsync();
                    Telemetry.Counters?.Commit(Clock.GetElapsedTime(locked));
                    if (hasLetters)
                    {
                        Outbox.Wake();
                    }

                    return answer;
                }
                catch when (change.HasBegun)
                {
                    // The book may hold what the database does not.
                    desk.Replica = null;
                    throw;
                }
                finally
                {
                    Announce();
                }
            },
            cancel
        );

    /// <summary>Returns once the parcel is committed, so that the bus may acknowledge it.</summary>
    public async Task ReceiveAsync(Parcel parcel, CancellationToken cancel)
    {
        Activity
            .Current?.SetTag("capsettle.market", parcel.Market)
            .SetTag("capsettle.sender", parcel.Sender)
            .SetTag("capsettle.parcel", parcel.Number)
            .SetTag(
                "capsettle.results",
                string.Join(
                    ", ",
                    parcel.Results.CountBy(result => result.Kind).Select(kind => $"{kind.Value} {kind.Key}")
                )
            );
        try
        {
            await CommitAsync(parcel.Market, parcel.Sender, change => Task.FromResult(Unpack(parcel, change)), cancel);
            Telemetry.Counters?.Parcel(isApplied: true);
        }
        catch (RpcException dropped) when (dropped.StatusCode == StatusCode.NotFound)
        {
            // The market was deleted while this parcel was on its way.
        }
        catch (Exception error) when (!Outage.IsCauseOf(error) && Markets.IsValid(parcel.Market))
        {
            Telemetry.Counters?.Parcel(isApplied: false);
            Activity.Current?.SetStatus(ActivityStatusCode.Error, error.Message);
            Log.ParcelFailed(error, parcel.Number, parcel.Sender, parcel.Market);
            DeskOf(parcel.Market).Failure = new Failure(parcel.Sender, parcel.Number, error.Message);
            Announce();
            throw;
        }
    }

    public async Task DropAsync(string market, CancellationToken cancel)
    {
        await AtDeskAsync(
            market,
            async desk =>
            {
                await using var session = await database.OpenAsync(Name, cancel);
                var journal = new Journal(database, session, desk.Market);
                await journal.LockAsync();
                await journal.DropAsync();
                await service.DropAsync(session, desk.Market);
                await session.CommitAsync();
                return desk.Replica = null;
            },
            cancel
        );
    }

    internal async Task<Progress> ProgressAsync(string market, CancellationToken cancel)
    {
        var (progress, hasUnchecked) = await ReadAsync(
            market,
            replica => (Report(replica), replica.HasUnchecked),
            cancel
        );
        if (!hasUnchecked)
        {
            return progress;
        }

        await CommitAsync(market, Name, _ => Task.FromResult(true), cancel);
        return await ReadAsync(market, Report, cancel);

        Progress Report(Replica replica)
        {
            var report = replica.Channels.Report(Name, replica.Seq);
            if (DeskOf(market).Failure is { } failure && !replica.Channels.Has(failure.Sender, failure.Number))
            {
                report.Failure =
                    $"{Name} could not apply parcel {failure.Number} from {failure.Sender}: {failure.Cause}";
            }

            return report;
        }
    }

    private static bool Unpack(Parcel parcel, Change change)
    {
        if (change.Replica.Channels.Has(parcel.Sender, parcel.Number))
        {
            return false;
        }

        change.Record(new Entry(Entry.Received, parcel.Sender, parcel.Number, null));
        foreach (var result in parcel.Results)
        {
            change.Record(Entry.Of(result));
        }

        return true;
    }

    private void Announce() =>
        Interlocked.Exchange(ref committed, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();

    private async Task<Replica> CatchUpAsync(Desk desk, Journal journal, long head)
    {
        var replica = desk.Replica;
        desk.Replica = null;
        if (head == Journal.Dropped)
        {
            throw new RpcException(new Status(StatusCode.NotFound, $"Market '{desk.Market}' was deleted."));
        }

        // A head behind this copy means that the database was restored from a backup.
        replica = replica is null || head < replica.Seq ? new Replica(desk.Market, service.NewBook()) : replica;
        await replica.CatchUpAsync(journal, head);
        return desk.Replica = replica;
    }

    private async Task<T> AtDeskAsync<T>(string market, Func<Desk, Task<T>> work, CancellationToken cancel)
    {
        var desk = DeskOf(market);
        await desk.Turn.WaitAsync(cancel);
        try
        {
            return await work(desk);
        }
        finally
        {
            desk.Turn.Release();
        }
    }

    private Desk DeskOf(string market)
    {
        if (!Markets.IsValid(market))
        {
            throw new RpcException(
                new Status(
                    StatusCode.InvalidArgument,
                    "market: a name has at most 60 lower-case letters, digits and hyphens."
                )
            );
        }

        // Memory goes back for markets that nobody uses. The database's lock still orders the commits of an old desk and a new one.
        var now = Clock.GetTimestamp();
        foreach (var (name, idle) in desks)
        {
            if (
                database.IsShared
                && name != Markets.Live
                && name != market
                && Clock.GetElapsedTime(idle.LastUsed, now) > IdleLimit
            )
            {
                desks.TryRemove(name, out _);
            }
        }

        var desk = desks.GetOrAdd(Markets.OrLive(market), name => new Desk(name) { LastUsed = now });
        desk.LastUsed = now;
        return desk;
    }

    private sealed record Failure(string Sender, long Number, string Cause);

    /// <summary>Where one market's work is done, one piece at a time.</summary>
    private sealed record Desk(string Market)
    {
        public SemaphoreSlim Turn { get; } = new(1);

        public Replica? Replica { get; set; }

        public Failure? Failure { get; set; }

        public long LastUsed { get; set; }
    }
}
