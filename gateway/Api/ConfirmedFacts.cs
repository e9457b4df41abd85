using System.Threading.Channels;
using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Gateway.Amqp;
using Capsettle.Gateway.Failures;
using Capsettle.Platform;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

/// <summary>
/// A publisher whose message the broker has confirmed takes its facts to be in the market. So a close first waits until
/// they are stored. It warns of those that were refused, whose sender has had a receipt, and stops at any that a service
/// failed on.
/// </summary>
public sealed class ConfirmedFacts(
    Peers peers,
    Broker broker,
    QueueMarker marker,
    BrokerErrors errors,
    FailureStore failures
)
{
    private static readonly TimeSpan ClosePatience = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan StatusPatience = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    // A close gives up this long before its caller's deadline, so that the caller learns why.
    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromSeconds(3);

    public async Task<ClosePeriodResponse> CloseAsync(ClosePeriodRequest order, ServerCallContext context)
    {
        var refused = await RefusedAsync(order.Market, context);
        var reply = await peers.Allocation.ClosePeriodAsync(order, context.Onward());
        reply.Warnings.Replace([.. refused, .. reply.Warnings]);
        return reply;
    }

    /// <summary>Waits for the queue, and gives a warning for each of the market's messages that was refused.</summary>
    public async Task<List<Problem>> RefusedAsync(string market, ServerCallContext context)
    {
        await AwaitStoredAsync(context);
        await errors.CollectAsync([Broker.Facts], context.CancellationToken);
        var holding = await failures.HoldingAsync(market, context.CancellationToken);
        if (holding.Messages.FirstOrDefault(message => message.Unjudged) is { } lost)
        {
            throw Refusal.NotNow(
                $"Nothing was closed: the facts of message {lost.Id} were confirmed but are not stored. {lost.Reason} "
                    + "Replay it from the error queue, or discard it."
            );
        }

        var warnings = holding.Messages.Select(message => WarningOf($"message {message.Id}", message.Reason)).ToList();
        var more = holding.Totals.Values.Sum() - warnings.Count;
        return more > 0 ? [.. warnings, WarningOf($"{more:N0} more messages", "The error queue lists them")] : warnings;
    }

    /// <summary>Ends once every message that the broker has confirmed so far is stored or in the error queue.</summary>
    public async Task AwaitStoredAsync(ServerCallContext context)
    {
        var allowed = context.Deadline - DateTime.UtcNow - TimeToAnswer;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(context.CancellationToken);
        if (allowed > TimeSpan.Zero)
        {
            limit.CancelAfter(allowed < ClosePatience ? allowed : ClosePatience);
        }

        while (!await PassesAsync(limit.Token))
        {
            context.CancellationToken.ThrowIfCancellationRequested();
            if (limit.IsCancellationRequested)
            {
                var queue = await CountAsync(context.CancellationToken);
                var cause = $"Nothing was closed: facts that the broker confirmed may not be stored yet. {queue.Cause}";
                throw new RpcException(new Status(StatusCode.Unavailable, cause));
            }

            await Task.Delay(Pause, context.CancellationToken);
        }
    }

    public async Task<FactsQueueStatus> StatusAsync(string market, CancellationToken cancel)
    {
        var refused = CountRefusedAsync(market, cancel);
        var status = await CountAsync(cancel);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(StatusPatience);

        // A marker is sent only into a queue that looks empty, so that markers never pile up in one that is stuck.
        if (status is { State: FactsQueueStatus.Behind, Waiting: 0 } && await PassesAsync(limit.Token))
        {
            status = new FactsQueueStatus { State = FactsQueueStatus.Clear };
        }

        if (await refused is { } count)
        {
            status.Refused = count;
        }

        return status;
    }

    private static Problem WarningOf(string origin, string reason) =>
        new()
        {
            Origin = origin,
            Warning = true,
            Message =
                $"the broker confirmed facts that were then refused, so this bill lacks them. {reason.TrimEnd('.')}. "
                + "Have them sent again corrected, and discard the refused ones from the error queue",
        };

    private static bool IsOutage(Exception error) =>
        Outage.IsCauseOf(error) || error is IOException or ChannelClosedException or ObjectDisposedException;

    private static string CauseOf(QueueCount count) =>
        count switch
        {
            { Readers: 0 } => $"No gateway is reading {Broker.Facts}, where {count.Waiting:N0} messages wait.",
            { Readers: > 1 } =>
                $"{count.Readers} clients are reading {Broker.Facts}, as gateways of release 0.1.0 do. Only one may.",
            { Waiting: 0 } => $"A gateway has not finished the messages that it took from {Broker.Facts}.",
            _ => $"{count.Waiting:N0} messages wait on {Broker.Facts}.",
        };

    private async Task<bool> PassesAsync(CancellationToken cancel)
    {
        try
        {
            return await marker.PassAsync(cancel);
        }
        catch (Exception error) when (IsOutage(error))
        {
            return false;
        }
    }

    /// <summary>Never clear, since the broker's count leaves out what a gateway holds.</summary>
    private async Task<FactsQueueStatus> CountAsync(CancellationToken cancel)
    {
        try
        {
            var count = await QueueCount.OfAsync(broker, Broker.Facts, cancel).WaitAsync(StatusPatience, cancel);
            return new FactsQueueStatus
            {
                State = count.Readers == 0 ? FactsQueueStatus.Unread : FactsQueueStatus.Behind,
                Waiting = count.Waiting,
                Cause = CauseOf(count),
            };
        }
        catch (Exception error) when (IsOutage(error))
        {
            return new FactsQueueStatus { State = FactsQueueStatus.Unknown, Cause = "The broker is not reachable." };
        }
    }

    /// <summary>Null while the store is away, which the status of the services shows.</summary>
    private async Task<long?> CountRefusedAsync(string market, CancellationToken cancel)
    {
        try
        {
            var holding = await failures.HoldingAsync(market, cancel).WaitAsync(2 * StatusPatience, cancel);
            return holding.Totals.Values.Sum();
        }
        catch (Exception error) when (error is RpcException or TimeoutException)
        {
            return null;
        }
    }
}
