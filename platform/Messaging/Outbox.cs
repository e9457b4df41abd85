using System.Diagnostics;
using System.Threading.Channels;
using Capsettle.Contracts;
using Capsettle.Platform.Storage;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Messaging;

/// <summary>
/// Messages are written in the transaction that caused them, and relayed after it commits.
/// A crash between sending and marking sends one twice, which its receiver ignores.
/// </summary>
public sealed class Outbox(string service, Database database, ILogger log)
{
    private const int Batch = 100;

    // How soon the relay looks again without being woken: another replica may have died with messages unsent, or the
    // broker may be back.
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly Channel<bool> wakeSignal = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    public static Task AddAsync(
        Session session,
        string market,
        string receiver,
        long number,
        string topic,
        byte[] body,
        long at
    ) =>
        session.ExecuteAsync(
            "insert into $.outbox (market, receiver, number, topic, trace, created_at, body) values (@market, @receiver, @number, @topic, @trace, @at, @body)",
            new
            {
                market,
                receiver,
                number,
                topic,
                trace = Activity.Current?.Id ?? "",
                at,
                body,
            }
        );

    public void Wake() => wakeSignal.Writer.TryWrite(true);

    public async Task<int> ResendAsync(string market, string receiver, long after, CancellationToken cancel)
    {
        await using var session = await database.OpenAsync(service, cancel);
        var count = await session.ExecuteAsync(
            "update $.outbox set sent = 0 where market = @market and receiver = @receiver and number > @after and sent = 1",
            new
            {
                market,
                receiver,
                after,
            }
        );
        Wake();
        return count;
    }

    /// <summary>How many messages wait, and when the oldest was written.</summary>
    public async Task<(long Count, long? Oldest)> UnsentAsync(CancellationToken cancel)
    {
        await using var session = await database.OpenAsync(service, cancel);
        var rows = await session.QueryAsync<(long, long?)>(
            "select count(*), min(created_at) from $.outbox where sent = 0"
        );
        return rows[0];
    }

    public async Task RelayAsync(IBus bus, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            try
            {
                if (await SendBatchAsync(bus, stop) < Batch)
                {
                    await WaitAsync(stop);
                }
            }
            catch (Exception error)
            {
                if (!stop.IsCancellationRequested)
                {
                    log.RelayFailed(error.Message);
                    await Task.Delay(RetryInterval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                }
            }
        }
    }

    private async Task WaitAsync(CancellationToken stop)
    {
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(stop);
        timer.CancelAfter(database.IsShared ? RetryInterval : Timeout.InfiniteTimeSpan);
        await using var wakeOnTimeout = timer.Token.Register(Wake);
        await wakeSignal.Reader.ReadAsync(CancellationToken.None);
    }

    private async Task<int> SendBatchAsync(IBus bus, CancellationToken stop)
    {
        await using var session = await database.OpenAsync(service, stop);
        await session.BeginAsync();

        // Parcels go first: events that a subscriber's full queue keeps refusing must not hold up the settlement.
        var messages = await session.QueryAsync<OutboxMessage>(
            $"select id, receiver, topic, trace, body from $.outbox where sent = 0 order by receiver = '{Services.Public}', id limit {Batch}{(database.IsShared ? " for update skip locked" : "")}"
        );
        var sends = messages.ConvertAll(message => bus.SendAsync(message, stop));
        var all = Task.WhenAll(sends);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // One receiver's queue being absent must not make the others get their messages again and again.
        var sent = messages.Where((_, i) => sends[i].IsCompletedSuccessfully).Select(message => message.Id).ToList();
        if (sent.Count > 0)
        {
            await session.ExecuteAsync($"update $.outbox set sent = 1 where id in ({string.Join(',', sent)})");
        }

        await session.CommitAsync();
        await all;
        return messages.Count;
    }
}
