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

    // A batch takes no further message once it holds this much. The bus makes several copies of each.
    private const int BatchBytes = 4 << 20;

    // A message that has failed this often is sent by itself: the broker may close the channel over it, and so fail
    // every message that is sent with it.
    private const int AttemptsInCompany = 2;
    private const int LongestPauseSeconds = 10;

    // How soon the relay looks again without being woken: another replica may have died with messages unsent, or the
    // broker may be back.
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(1);

    private readonly Channel<bool> wakeSignal = Channel.CreateBounded<bool>(
        new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite }
    );

    private bool hasFailed;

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

    /// <summary>Deletes a market's parcels, which a recovery makes void. Events for the outside world stay.</summary>
    internal static Task DeleteParcelsAsync(Session session, string market) =>
        session.ExecuteAsync(
            $"delete from $.outbox where market = @market and receiver <> '{Services.Public}'",
            new { market }
        );

    public void Wake() => wakeSignal.Writer.TryWrite(true);

    public async Task<int> ResendAsync(string market, string receiver, long after, CancellationToken cancel)
    {
        await using var session = await database.OpenAsync(service, cancel);
        var count = await session.ExecuteAsync(
            "update $.outbox set sent = 0, attempts = 0, retry_at = 0 where market = @market and receiver = @receiver and number > @after and sent = 1",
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
                if (!await SendBatchAsync(bus, stop))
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
        timer.CancelAfter(database.IsShared || hasFailed ? RetryInterval : Timeout.InfiniteTimeSpan);
        await using var wakeOnTimeout = timer.Token.Register(Wake);
        await wakeSignal.Reader.ReadAsync(CancellationToken.None);
    }

    /// <summary>False if no message was due.</summary>
    private async Task<bool> SendBatchAsync(IBus bus, CancellationToken stop)
    {
        await using var session = await database.OpenAsync(service, stop);
        await session.BeginAsync();
        var messages = await DueAsync(session, $"attempts < {AttemptsInCompany}", Batch);
        if (messages.Count == 0)
        {
            messages = await DueAsync(session, $"attempts >= {AttemptsInCompany}", most: 1);
        }

        var sends = messages.ConvertAll(message => bus.SendAsync(message, stop));
        var all = Task.WhenAll(sends);
        await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Each message has its own outcome, so that one which fails neither holds the rest back nor has them repeated.
        var ids = messages.Zip(sends).ToLookup(pair => pair.Second.IsCompletedSuccessfully, pair => pair.First.Id);
        if (ids[true].Any())
        {
            await session.ExecuteAsync($"update $.outbox set sent = 1 where id in ({string.Join(',', ids[true])})");
        }

        if (ids[false].Any())
        {
            hasFailed = true;
            await session.ExecuteAsync(
                $"""
                update $.outbox set attempts = attempts + 1,
                  retry_at = @now + 1000 * (case when attempts < {LongestPauseSeconds} then attempts + 1 else {LongestPauseSeconds} end)
                where id in ({string.Join(',', ids[false])})
                """,
                new { now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() }
            );
            log.RelayFailed(all.Exception?.InnerException?.Message ?? "The broker did not answer in time.");
        }

        await session.CommitAsync();
        return messages.Count > 0;
    }

    /// <summary>
    /// Those that have failed least go first, and among them parcels, which the settlement waits for.
    /// </summary>
    private Task<List<OutboxMessage>> DueAsync(Session session, string condition, int most)
    {
        var locking = database.IsShared ? "for update skip locked" : "";
        return session.QueryAsync<OutboxMessage>(
            $"""
            with due as (
              select id, attempts, receiver = '{Services.Public}' as is_event, length(body) as bytes from $.outbox
              where sent = 0 and retry_at <= @now and {condition}
              order by attempts, is_event, id limit {most} {locking}
            ), placed as (
              select id, sum(bytes) over (order by attempts, is_event, id) - bytes as bytes_before from due
            )
            select id, receiver, topic, trace, body from placed join $.outbox using (id)
            where bytes_before < {BatchBytes} order by bytes_before, id
            """,
            new { now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() }
        );
    }
}
