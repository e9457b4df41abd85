using System.Threading.Channels;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Capsettle.Gateway.Amqp;

/// <summary>A message from a queue, copied out of the client's buffer.</summary>
internal sealed record Delivered(ulong Tag, bool IsRedelivered, BasicProperties Properties, HeldBody Body);

internal static class Deliveries
{
    /// <summary>
    /// Starts to read a queue, in the broker's order. The reader fails once the channel has closed. A body is cut to
    /// <paramref name="mostBytes"/>.
    /// </summary>
    public static async Task<ChannelReader<Delivered>> ReadAsync(
        this IChannel channel,
        string queue,
        bool autoAck,
        CancellationToken cancel,
        int mostBytes = int.MaxValue
    )
    {
        var waiting = Channel.CreateUnbounded<Delivered>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, got) =>
        {
            try
            {
                var properties = Properties.Echoable(got.BasicProperties);
                var body = new HeldBody(got.Body.Span[..Math.Min(got.Body.Length, mostBytes)]);
                waiting.Writer.TryWrite(new Delivered(got.DeliveryTag, got.Redelivered, properties, body));
            }
            catch (Exception error)
            {
                // The client would swallow this, and the acknowledgement of a later message would then cover this one.
                waiting.Writer.TryComplete(error);
            }

            return Task.CompletedTask;
        };
        consumer.UnregisteredAsync += (_, _) =>
            Task.FromResult(waiting.Writer.TryComplete(new IOException("The queue's channel was closed.")));
        await channel.BasicConsumeAsync(queue, autoAck, consumer, cancel);
        return waiting.Reader;
    }
}
