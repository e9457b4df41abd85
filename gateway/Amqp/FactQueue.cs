using System.Diagnostics;
using System.Threading.Channels;
using Capsettle.Gateway.Failures;
using Capsettle.Gateway.InFlight;
using Capsettle.Platform;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Grpc.Core;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Takes facts off the queue that market systems publish to. A message gets its receipt, and is then acknowledged, only
/// once its facts and those of all before it are committed, and what was refused is in the error queue.
/// </summary>
internal sealed class FactQueue(
    Broker gateway,
    Peers peers,
    FailureStore failures,
    Budgets budgets,
    bool requiresUserId,
    ILogger log
) : BackgroundService, IHealthCheck
{
    // After this many tries at a service the turn is given up, in case another gateway can reach it.
    private const int MostTries = 20;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private volatile IChannel? connected;

    /// <summary>A gateway that waits for its turn is healthy too.</summary>
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            connected is { IsOpen: true }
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
                log.Waiting(error is RpcException ? "a service" : "the broker", error.Message);
                await Task.Delay(Pause, stoppingToken);
            }
        }
    }

    private async Task ConsumeAsync(CancellationToken stop)
    {
        await using var broker = gateway.Another("gateway facts", QueueTurn.Heartbeat);
        await using var channel = await broker.OpenChannelAsync(stop);
        await Broker.DeclareQueueAsync(channel, Broker.Facts, stop);
        await Broker.DeclareQueueAsync(channel, Broker.ErrorsOf(Broker.Facts), stop);
        await channel.BasicQosAsync(0, budgets.Prefetch, global: false, stop);
        connected = channel;
        await QueueTurn.TakeAsync(channel, stop);

        // One byte more than the largest message is enough to refuse a larger one.
        var waiting = await channel.ReadAsync(Broker.Facts, autoAck: false, stop, FactEvents.LargestMessage + 1);
        try
        {
            while (await waiting.WaitToReadAsync(stop))
            {
                await TakeBatchAsync(channel, waiting, stop);
            }
        }
        finally
        {
            while (waiting.TryRead(out var unread))
            {
                unread.Body.Dispose();
            }
        }
    }

    private async Task TakeBatchAsync(IChannel channel, ChannelReader<Delivered> waiting, CancellationToken stop)
    {
        var deliveries = NextDeliveries(waiting);
        var bytes = deliveries.Sum(got => got.Body.Length);

        // Closes wait for this queue. So where callers keep all the room for too long, the batch goes on without any.
        using var room =
            bytes > Budgets.SmallBody ? await budgets.Working.TakeAsync(Budgets.ToWorkOnEvents(bytes), stop) : null;
        var batch = new List<Taken>();
        foreach (var got in deliveries)
        {
            batch.Add(Read(got));
            if (
                batch.Sum(taken => taken.Message.Events.Count) >= FactEvents.MostEvents
                || got.Tag == deliveries[^1].Tag
            )
            {
                await HandleAsync(channel, batch, stop);
                batch.Clear();
            }
        }
    }

    /// <summary>Messages that wait are taken together, up to the size of the largest.</summary>
    private static List<Delivered> NextDeliveries(ChannelReader<Delivered> waiting)
    {
        var deliveries = new List<Delivered>();
        var room = FactEvents.LargestMessage;
        while (waiting.TryPeek(out var next) && (deliveries.Count == 0 || next.Body.Length <= room))
        {
            waiting.TryRead(out _);
            deliveries.Add(next);
            room -= next.Body.Length;
        }

        return deliveries;
    }

    private Taken Read(Delivered got)
    {
        var events = BinaryMode.ToStructured(got.Properties, got.Body.Take());
        var sender = Senders.Of(got.Properties, gateway.User);
        var message =
            requiresUserId && sender == Senders.Unnamed
                ? new FactMessage([], "The message has no user_id property. Set it to the broker user that sends it.")
                : FactEvents.Read(events);
        return new Taken(got, events, sender, message);
    }

    private async Task HandleAsync(IChannel channel, List<Taken> batch, CancellationToken stop)
    {
        foreach (var alike in batch.GroupBy(taken => (taken.Sender, taken.WantsReply, taken.Trace)))
        {
            using var activity = Telemetry.Source.StartActivity(
                "gateway take facts",
                ActivityKind.Consumer,
                alike.Key.Trace
            );
            await StoreAsync([.. alike], stop);
        }

        foreach (var (got, events, sender, message) in batch.Where(taken => taken.Message.HasFailed))
        {
            var failure = Failure.OfFacts(message, events, sender, got.Properties);
            await InsistAsync(() => failures.KeepAsync(failure, stop), stop);
        }

        await Task.WhenAll(batch.Select(taken => AnswerAsync(channel, taken)));
        await channel.BasicAckAsync(batch[^1].Got.Tag, multiple: true, CancellationToken.None);
    }

    /// <summary>A fault in a service is a message's own only if it comes again when that message is sent alone.</summary>
    private async Task StoreAsync(List<Taken> batch, CancellationToken stop)
    {
        var messages = batch.Select(taken => taken.Message);
        var options = new CallOptions(Caller.Named(batch[0].Sender), cancellationToken: stop);
        try
        {
            await InsistAsync(() => FactMessage.SubmitAsync(peers, messages, batch[0].WantsReply, options), stop);
        }
        catch (RpcException fault) when (FactMessage.IsServiceFault(fault))
        {
            if (batch is [var culprit])
            {
                culprit.Message = FactMessage.FailedIn(fault);
                return;
            }

            foreach (var alone in batch)
            {
                await StoreAsync([alone], stop);
            }
        }
    }

    /// <summary>Waits out a service that is away.</summary>
    private async Task InsistAsync(Func<Task> call, CancellationToken stop)
    {
        for (var tries = 1; ; tries++)
        {
            try
            {
                await call();
                return;
            }
            catch (RpcException outage)
                when (!FactMessage.IsServiceFault(outage) && !stop.IsCancellationRequested && tries < MostTries)
            {
                log.Waiting("a service", outage.Status.Detail);
                await Task.Delay(Pause, stop);
            }
        }
    }

    private Task AnswerAsync(IChannel channel, Taken taken)
    {
        var type = taken.Got.IsRedelivered ? QueueMarker.Redelivered : null;
        return Receipts.SendAsync(channel, taken.Message, taken.Got.Properties, log, type);
    }

    private sealed record Taken(Delivered Got, byte[] Events, string Sender, FactMessage Message)
    {
        public FactMessage Message { get; set; } = Message;

        public bool WantsReply => Got.Properties.ReplyTo is { Length: > 0 };

        public string? Trace => Got.Properties.Header("traceparent");
    }
}
