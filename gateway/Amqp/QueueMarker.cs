using Capsettle.Platform.Messaging;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Sends an empty batch through the facts queue. One gateway reads that queue, in order, so the batch's receipt shows
/// that every message before it has been dealt with. Messages that come after it are not waited for.
/// </summary>
public sealed class QueueMarker(Broker gateway) : IAsyncDisposable
{
    /// <summary>The type of the receipt for a message that was put back on the queue, and may have lost its place.</summary>
    internal const string Redelivered = "redelivered";

    // RabbitMQ's direct reply-to, which needs no queue and no permission.
    private const string Replies = "amq.rabbitmq.reply-to";

    // RabbitMQ 4 keeps messages of normal and of high priority in separate lines, so a marker goes down each.
    private static readonly byte[] Priorities = [0, 9];

    private readonly Broker broker = gateway.Another("gateway markers");

    /// <summary>True once all that the broker confirmed before this call is stored. False where that is not shown.</summary>
    public Task<bool> PassAsync(CancellationToken cancel) =>
        // While the broker is short of memory, even closing the channel hangs. The caller does not wait for that.
        SendAsync(cancel).WaitAsync(cancel);

    public ValueTask DisposeAsync() => broker.DisposeAsync();

    private async Task<bool> SendAsync(CancellationToken cancel)
    {
        await using var channel = await broker.OpenChannelAsync(cancel);
        if (!await HasOneReaderAsync(channel, cancel))
        {
            return false;
        }

        var receipts = await channel.ReadAsync(Replies, autoAck: true, cancel);
        foreach (var priority in Priorities)
        {
            var properties = new BasicProperties
            {
                ReplyTo = Replies,
                UserId = broker.User,
                Priority = priority,
            };
            await channel.BasicPublishAsync(Broker.Facts, "", mandatory: true, properties, "[]"u8.ToArray(), cancel);
        }

        foreach (var _ in Priorities)
        {
            if ((await receipts.ReadAsync(cancel)).Properties.Type == Redelivered)
            {
                return false;
            }
        }

        return await HasOneReaderAsync(channel, cancel);
    }

    /// <summary>A gateway of release 0.1.0 takes no turns, so beside another reader it may hold an earlier message.</summary>
    private static async Task<bool> HasOneReaderAsync(IChannel channel, CancellationToken cancel) =>
        (await QueueCount.OfAsync(channel, Broker.Facts, cancel)).Readers == 1;
}
