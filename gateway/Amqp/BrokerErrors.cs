using Capsettle.Contracts;
using Capsettle.Gateway.Failures;
using Capsettle.Platform.Messaging;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// The broker's side of the error queue. A service leaves a parcel that it fails on in a queue of the broker, and a
/// gateway of release 0.1.0 did the same with facts. Such messages are moved to the store before it is read.
/// </summary>
public sealed class BrokerErrors(Broker reader, Broker publisher, FailureStore store, ILogger log)
{
    // The name under which the services' bus records the cause of a failure.
    private const string ReasonHeader = "MT-Fault-Message";

    private static readonly TimeSpan OtherReaderWait = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan DeliveryWait = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(50);

    /// <summary>The queues that have an error queue behind them.</summary>
    public static IReadOnlyList<string> Queues { get; } = [Broker.Facts, .. Services.All.Select(ParcelBus.QueueOf)];

    /// <summary>How facts that the gateway sends in its own name are recorded.</summary>
    public string Sender => Senders.Named(publisher.User);

    /// <summary>Ends once the store has every message that was in these queues' error queues.</summary>
    public async Task CollectAsync(IEnumerable<string> queues, CancellationToken cancel)
    {
        foreach (var queue in queues)
        {
            await CollectAsync(queue, cancel);
        }
    }

    public async Task RequeueAsync(KeptFailure failure, CancellationToken cancel)
    {
        await using var channel = await publisher.OpenChannelAsync(cancel);
        var properties = Failure.PropertiesOf(failure);
        await channel.BasicPublishAsync(
            failure.Message.Queue,
            "",
            mandatory: true,
            properties,
            failure.Body.Memory,
            cancel
        );
    }

    internal async Task SendReceiptAsync(FactMessage message, BasicProperties asked, CancellationToken cancel)
    {
        await using var channel = await publisher.OpenChannelAsync(cancel);
        await Receipts.SendAsync(channel, message, asked, log);
    }

    private async Task CollectAsync(string queue, CancellationToken cancel)
    {
        var errorQueue = Broker.ErrorsOf(queue);
        var started = TimeProvider.System.GetTimestamp();
        while (await QueueCount.OfAsync(reader, errorQueue, cancel) is var count && count != default)
        {
            if (count.Readers == 0)
            {
                await MoveAsync(queue, count.Waiting, cancel);
                continue;
            }

            // Another reader may hold a message that is neither counted on the queue nor in the store yet.
            if (TimeProvider.System.GetElapsedTime(started) > OtherReaderWait)
            {
                var cause = $"Another client is reading {errorQueue}, so the error queue cannot be seen whole.";
                throw new RpcException(new Status(StatusCode.Unavailable, cause));
            }

            await Task.Delay(LookAgain, cancel);
        }
    }

    private async Task MoveAsync(string queue, uint most, CancellationToken cancel)
    {
        await using var channel = await reader.OpenChannelAsync(cancel);
        await channel.BasicQosAsync(0, prefetchCount: 1, global: false, cancel);
        var deliveries = await channel.ReadAsync(Broker.ErrorsOf(queue), autoAck: false, cancel);
        for (var moved = 0; moved < most; moved++)
        {
            // Nothing comes where another gateway began at the same moment and has taken the rest.
            await Task.WhenAny(deliveries.WaitToReadAsync(cancel).AsTask(), Task.Delay(DeliveryWait, cancel));
            if (!deliveries.TryRead(out var got))
            {
                return;
            }

            await store.KeepAsync(FailureOf(queue, got), cancel);
            await channel.BasicAckAsync(got.Tag, multiple: false, cancel);
        }
    }

    private static KeptFailure FailureOf(string queue, Delivered got)
    {
        var reason = got.Properties.Header(ReasonHeader) ?? "";
        if (queue != Broker.Facts)
        {
            return Failure.OfParcel(queue, got.Body.Take(), reason, got.Properties);
        }

        var sender = got.Properties.Header(Senders.Header) ?? Senders.Unnamed;
        return Failure.OfFacts(new FactMessage([], reason), got.Body.Take(), sender, got.Properties);
    }
}
