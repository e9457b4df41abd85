using Capsettle.Platform.Messaging;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Lets one gateway at a time read the facts queue, so that messages are stored in the queue's order. The broker's own
/// "single active consumer" would do this, but cannot be switched on for a queue that exists.
/// </summary>
internal static class QueueTurn
{
    /// <summary>A gateway that freezes loses its turn, and the messages that it holds, after 10 to 15 seconds.</summary>
    public static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);

    // The turn is an empty exclusive queue, which only one connection can have and which ends with that connection.
    // It takes the name of the events exchange because every release's broker permissions let the gateway declare that
    // name. Queues and exchanges do not share names, so the two have nothing to do with each other.
    private const string Lock = Broker.Events;

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(500);

    /// <summary>Waits for the turn, which lasts as long as the connection. Fails if another gateway is quicker.</summary>
    public static async Task TakeAsync(IChannel channel, CancellationToken cancel)
    {
        await AwaitNoReaderAsync(channel, cancel);
        await channel.QueueDeclareAsync(
            Lock,
            durable: false,
            exclusive: true,
            autoDelete: false,
            cancellationToken: cancel
        );

        // What the last reader held is back at the head of the queue once the broker no longer counts that reader.
        await AwaitNoReaderAsync(channel, cancel);
    }

    private static async Task AwaitNoReaderAsync(IChannel channel, CancellationToken cancel)
    {
        while ((await QueueCount.OfAsync(channel, Broker.Facts, cancel)).Readers > 0)
        {
            await Task.Delay(LookAgain, cancel);
        }
    }
}
