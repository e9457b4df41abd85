using System.Diagnostics;
using System.Text;
using System.Threading.Channels;
using Capsettle.Contracts;
using Capsettle.Platform;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Takes facts off the queue that market systems publish to. A message is acknowledged only once its facts are
/// committed, what was refused is in the error queue, and its receipt is with the broker.
/// </summary>
internal sealed class FactQueue(Broker broker, Peers peers, bool requiresUserId, ILogger log)
    : BackgroundService,
        IHealthCheck
{
    // Messages that wait are taken together, up to what one call can carry. The prefetch also bounds memory, at this
    // many of the largest message.
    private const int Prefetch = 32;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private volatile IChannel? consuming;

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            consuming is { IsOpen: true }
                ? HealthCheckResult.Healthy()
                : HealthCheckResult.Unhealthy("The broker is not reachable.")
        );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await ConsumeAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                log.Waiting("the broker", error.Message);
                await Task.Delay(Pause, stoppingToken);
            }
        }
    }

    private async Task ConsumeAsync(CancellationToken stop)
    {
        await using var channel = await broker.OpenChannelAsync(stop);
        await Broker.DeclareQueueAsync(channel, Broker.Facts, stop);
        await Broker.DeclareQueueAsync(channel, Broker.ErrorsOf(Broker.Facts), stop);
        await channel.BasicQosAsync(0, Prefetch, global: false, stop);
        var waiting = Channel.CreateUnbounded<Delivery>();
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, got) =>
            waiting.Writer.WriteAsync(DeliveryOf(got), CancellationToken.None).AsTask();
        consumer.UnregisteredAsync += (_, _) =>
            Task.FromResult(waiting.Writer.TryComplete(new IOException("The queue's channel was closed.")));
        await channel.BasicConsumeAsync(Broker.Facts, autoAck: false, consumer, stop);
        consuming = channel;
        while (await waiting.Reader.WaitToReadAsync(stop))
        {
            var batch = new List<Delivery>();
            while (
                batch.Sum(delivery => delivery.Body.Length) < FactEvents.LargestMessage
                && batch.Sum(delivery => delivery.Message.Events.Count) < FactEvents.MostEvents
                && waiting.Reader.TryRead(out var next)
            )
            {
                batch.Add(next);
            }

            foreach (
                var alike in batch.GroupBy(delivery =>
                    (delivery.Sender, delivery.WantsReply, Trace: delivery.Properties.Header("traceparent"))
                )
            )
            {
                using var activity = Telemetry.Source.StartActivity(
                    "gateway take facts",
                    ActivityKind.Consumer,
                    alike.Key.Trace
                );
                await StoreAsync([.. alike], stop);
            }

            await Task.WhenAll(batch.Select(delivery => AnswerAsync(channel, delivery)));
            await channel.BasicAckAsync(batch[^1].Tag, multiple: true, CancellationToken.None);
        }
    }

    private Delivery DeliveryOf(BasicDeliverEventArgs got)
    {
        var delivery = new Delivery(
            got.DeliveryTag,
            Properties.Echoable(got.BasicProperties),
            got.Body.ToArray(),
            Senders.Of(got.BasicProperties, broker.User)
        );
        if (requiresUserId && delivery.Sender == Senders.Unnamed)
        {
            delivery.Message = new FactMessage(
                [],
                "The message has no user_id property. Set it to the broker user that sends it."
            );
        }

        return delivery;
    }

    /// <summary>
    /// Waits out a service that is away. A fault in a service is the message's own only if it comes again when that
    /// message is sent alone.
    /// </summary>
    private async Task StoreAsync(List<Delivery> deliveries, CancellationToken stop)
    {
        while (true)
        {
            try
            {
                await FactMessage.SubmitAsync(
                    peers,
                    deliveries.Select(delivery => delivery.Message),
                    deliveries[0].WantsReply,
                    new CallOptions(Caller.Named(deliveries[0].Sender), cancellationToken: stop)
                );
                return;
            }
            catch (RpcException fault)
                when (fault.StatusCode is StatusCode.Unknown or StatusCode.Internal or StatusCode.ResourceExhausted)
            {
                if (deliveries is [var culprit])
                {
                    culprit.Message = new FactMessage([], $"A service failed on this message: {fault.Status.Detail}");
                    return;
                }

                foreach (var alone in deliveries)
                {
                    await StoreAsync([alone], stop);
                }

                return;
            }
            catch (RpcException outage) when (!stop.IsCancellationRequested)
            {
                log.Waiting("a service", outage.Status.Detail);
                await Task.Delay(Pause, stop);
            }
        }
    }

    private async Task AnswerAsync(IChannel channel, Delivery delivery)
    {
        var message = delivery.Message;
        var now = TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds();
        var refused = message.Events.Where(one => one.Outcome.Status == Outcome.Refused).ToList();
        if (message.Unreadable is not null || refused.Count > 0)
        {
            // Only the refused part of a batch is kept: the rest is stored.
            var body =
                refused.Count == message.Events.Count
                    ? delivery.Body
                    : Encoding.UTF8.GetBytes($"[{string.Join(',', refused.Select(one => one.Json))}]");
            var reason = message.Unreadable
                ?? string.Join(
                    "; ",
                    refused
                        .Take(5)
                        .SelectMany(
                            one => one.Outcome.Faults.Take(5),
                            (one, fault) => $"event {one.Outcome.EventId}, {fault.Field}: {fault.Cause}"
                        )
                );
            await channel.BasicPublishAsync(
                Broker.ErrorsOf(Broker.Facts),
                "",
                mandatory: true,
                ErrorQueues.Failed(delivery.Properties, delivery.Sender, reason, now),
                body
            );
        }

        var market = message
            .Events.Select(one => one.Market)
            .FirstOrDefault(name => name.Length > 0 && Markets.IsValid(name))
            ?? Markets.Live;
        var receipt = message.ReceiptEvent(market, now);
        var properties = Broker.EventProperties(delivery.Properties.Header("traceparent"));
        properties.CorrelationId = delivery.Properties.CorrelationId ?? delivery.Properties.MessageId;

        // A reply to one of capsettle's own queues would let a publisher write where it may not.
        var isReply = delivery.WantsReply && !Broker.IsOwnQueue(delivery.Properties.ReplyTo!);
        var exchange = isReply ? "" : Broker.Events;
        var key = isReply ? delivery.Properties.ReplyTo! : $"{market}.receipt";
        try
        {
            await channel.BasicPublishAsync(exchange, key, mandatory: false, properties, receipt);
        }
        catch (PublishException)
        {
            // One sender's full queue must not hold up everybody's facts. Sending the message again gets another
            // receipt.
            log.ReceiptRefused(key);
        }
    }

    private sealed record Delivery(ulong Tag, BasicProperties Properties, byte[] Body, string Sender)
    {
        private FactMessage? message;

        public FactMessage Message
        {
            get => message ??= FactEvents.Read(Body);
            set => message = value;
        }

        public bool WantsReply => Properties.ReplyTo is { Length: > 0 };
    }
}
