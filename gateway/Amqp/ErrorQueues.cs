using System.Security.Cryptography;
using System.Text;
using Capsettle.Contracts;
using Capsettle.Platform.Messaging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Gateway.Amqp;

/// <summary>The error queue behind the facts queue, and the one behind each service.</summary>
public sealed class ErrorQueues(Broker? broker)
{
    private const int MostMessages = 1000;
    private const int ShownBytes = 2000;

    // The names under which the services' bus records a failure. The facts queue uses the same.
    private const string ReasonHeader = "MT-Fault-Message";
    private const string TimeHeader = "MT-Fault-Timestamp";

    internal enum Fate
    {
        Keep,
        Replay,
        Discard,
    }

    /// <summary>
    /// The properties of a message on its way to an error queue. They leave out any expiry, and the sender's user id,
    /// which the broker would refuse on this connection.
    /// </summary>
    internal static BasicProperties Failed(IReadOnlyBasicProperties original, string sender, string reason, long at) =>
        new()
        {
            Persistent = true,
            ContentType = original.ContentType,
            MessageId = original.MessageId,
            CorrelationId = original.CorrelationId,
            ReplyTo = original.ReplyTo,
            Headers = new Dictionary<string, object?>
            {
                [ReasonHeader] = reason[..Math.Min(reason.Length, ShownBytes)],
                [TimeHeader] = CloudEvent.Timestamp(at),
                [Senders.Header] = sender,
            },
        };

    /// <summary>
    /// Goes through the messages with an id, or all, and returns them. Those kept go back when the channel closes.
    /// </summary>
    internal async Task<List<FailedMessage>> VisitAsync(string id, Fate fate, CancellationToken cancel)
    {
        var found = new List<FailedMessage>();
        if (broker is null)
        {
            return found;
        }

        foreach (var queue in Services.All.Select(ParcelBus.QueueOf).Prepend(Broker.Facts))
        {
            await using var channel = await broker.OpenChannelAsync(cancel);
            var errorQueue = Broker.ErrorsOf(queue);

            // The messages are counted first, so that a replayed one which fails again is not taken twice.
            var count = Math.Min(await CountAsync(channel, errorQueue, cancel), MostMessages);
            for (var taken = 0; taken < count; taken++)
            {
                if (await channel.BasicGetAsync(errorQueue, autoAck: false, cancel) is not { } got)
                {
                    continue;
                }

                var message = Describe(queue, got);
                if (id.Length == 0 || id == message.Id)
                {
                    found.Add(message);
                    await SettleAsync(channel, queue, got, fate, cancel);
                }
            }
        }

        return found;
    }

    internal static async Task<uint> CountAsync(IChannel channel, string queue, CancellationToken cancel)
    {
        try
        {
            return (await channel.QueueDeclarePassiveAsync(queue, cancel)).MessageCount;
        }
        catch (OperationInterruptedException absent) when (absent.ShutdownReason?.ReplyCode == Constants.NotFound)
        {
            // A service's error queue is made when its first message fails.
            return 0;
        }
    }

    private async Task SettleAsync(
        IChannel channel,
        string queue,
        BasicGetResult got,
        Fate fate,
        CancellationToken cancel
    )
    {
        if (fate == Fate.Replay)
        {
            // A service that fails on it again copies it under its own broker user, so a parcel must name none.
            var properties =
                queue == Broker.Facts
                    ? Senders.Replayed(got.BasicProperties, broker!.User)
                    : new BasicProperties(got.BasicProperties) { Headers = null, UserId = null };
            await channel.BasicPublishAsync(queue, "", mandatory: true, properties, got.Body, cancel);
        }

        if (fate != Fate.Keep)
        {
            await channel.BasicAckAsync(got.DeliveryTag, multiple: false, cancel);
        }
    }

    private static FailedMessage Describe(string queue, BasicGetResult got)
    {
        var failedAt = got.BasicProperties.Header(TimeHeader) ?? "";
        return new FailedMessage
        {
            Id = Convert.ToHexStringLower(
                SHA256.HashData([.. Encoding.UTF8.GetBytes(queue + failedAt), .. got.Body.Span]),
                0,
                6
            ),
            Queue = queue,
            Reason = got.BasicProperties.Header(ReasonHeader) ?? "",
            FailedAt = failedAt,
            Bytes = got.Body.Length,
            Body = Encoding.UTF8.GetString(got.Body.Span[..Math.Min(got.Body.Length, ShownBytes)]),
        };
    }
}
