using Capsettle.Platform.Messaging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// What the broker tells of a queue. <paramref name="Waiting"/> leaves out the messages that a reader has been given
/// and has not acknowledged, and AMQP has no way to count those.
/// </summary>
internal readonly record struct QueueCount(uint Waiting, uint Readers)
{
    public static async Task<QueueCount> OfAsync(Broker broker, string queue, CancellationToken cancel)
    {
        await using var channel = await broker.OpenChannelAsync(cancel);
        try
        {
            return await OfAsync(channel, queue, cancel);
        }
        catch (OperationInterruptedException absent) when (absent.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            // A service's error queue is made when its first message fails.
            return default;
        }
    }

    public static async Task<QueueCount> OfAsync(IChannel channel, string queue, CancellationToken cancel)
    {
        var declared = await channel.QueueDeclarePassiveAsync(queue, cancel);
        return new QueueCount(declared.MessageCount, declared.ConsumerCount);
    }
}
