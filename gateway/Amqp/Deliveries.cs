using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Capsettle.Gateway.Amqp;

/// <summary>A message from a queue, copied out of the client's buffer.</summary>
internal sealed record Delivered(ulong Tag, bool IsRedelivered, BasicProperties Properties, byte[] Body);

internal static class Deliveries
{
    /// <summary>Starts to read a queue, in the broker's order. The reader fails once the channel has closed.</summary>
    public static async Task<ChannelReader<Delivered>> ReadAsync(
        this IChannel channel,
        string queue,
        bool autoAck,
        CancellationToken cancel
    )
    {
        var waiting = Channel.CreateUnbounded<Delivered>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, got) =>
        {
            var properties = Properties.Echoable(got.BasicProperties);
            waiting.Writer.TryWrite(new Delivered(got.DeliveryTag, got.Redelivered, properties, got.Body.ToArray()));
            return Task.CompletedTask;
        };
        consumer.UnregisteredAsync += (_, _) =>
            Task.FromResult(waiting.Writer.TryComplete(new IOException("The queue's channel was closed.")));
        await channel.BasicConsumeAsync(queue, autoAck, consumer, cancel);
        return waiting.Reader;
    }
}
