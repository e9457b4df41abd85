using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Grpc.Core;

namespace Capsettle.Gateway.Failures;

/// <summary>What an operator does with messages that could not be handled. Under `serve` there is no broker.</summary>
public sealed class FailedMessages(Peers peers, FailureStore store, BrokerErrors? broker = null)
{
    // How long one replay waits, in all, to learn what the services made of its parcels.
    private static readonly TimeSpan OutcomeWait = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(200);

    public async Task<ErrorsResponse> ListAsync(ErrorsRequest request, CancellationToken cancel)
    {
        await CollectAsync(cancel);
        return request.Id.Length == 0
            ? await store.ListAsync(request, cancel)
            : new ErrorsResponse { Messages = { (await store.GetAsync(request.Id, cancel)).Message } };
    }

    public async Task<FailedMessage> DiscardAsync(string id, CancellationToken cancel)
    {
        var message = (await store.GetAsync(id, cancel)).Message;
        await store.RemoveAsync(message, cancel);
        return message.InBrief();
    }

    /// <summary>A blank id replays all. A message leaves the store only after it has been handed on.</summary>
    public async Task<List<FailedMessage>> ReplayAsync(string id, CancellationToken cancel)
    {
        await CollectAsync(cancel);
        var patience = Task.Delay(OutcomeWait, cancel);
        if (id.Length > 0)
        {
            return [await ReplayAsync(await store.GetAsync(id, cancel), patience, cancel)];
        }

        var outcomes = new List<FailedMessage>();
        foreach (var listed in await AllIdsAsync(cancel))
        {
            // Another operator may have dealt with it since it was listed.
            if (await store.FindAsync(listed, cancel) is { } failure)
            {
                outcomes.Add((await ReplayAsync(failure, patience, cancel)).InBrief());
            }
        }

        return outcomes;
    }

    private static FailedMessage With(FailedMessage message, string outcome) => new(message) { Outcome = outcome };

    private Task CollectAsync(CancellationToken cancel) =>
        broker?.CollectAsync(BrokerErrors.Queues, cancel) ?? Task.CompletedTask;

    private async Task<List<string>> AllIdsAsync(CancellationToken cancel)
    {
        var ids = new List<string>();
        var request = new ErrorsRequest();
        do
        {
            var page = await store.ListAsync(request, cancel);
            ids.AddRange(page.Messages.Select(message => message.Id));
            request.PageToken = page.NextPageToken;
        } while (request.PageToken.Length > 0);
        return ids;
    }

    private Task<FailedMessage> ReplayAsync(KeptFailure failure, Task patience, CancellationToken cancel) =>
        failure.Message.Queue == Broker.Facts
            ? ReplayFactsAsync(failure, cancel)
            : ReplayParcelAsync(failure, patience, cancel);

    private async Task<FailedMessage> ReplayFactsAsync(KeptFailure failure, CancellationToken cancel)
    {
        var before = failure.Message;
        var queued = before.Confirmed ? Failure.PropertiesOf(failure) : null;
        var message = await SubmitAsync(failure, cancel);
        if (queued is not null && broker is not null)
        {
            await broker.SendReceiptAsync(message, queued, cancel);
        }

        if (!message.HasFailed)
        {
            await store.RemoveAsync(before, cancel);
            return With(before, FailedMessage.Handled);
        }

        var again = Failure.OfFacts(message, failure.Body.Memory, before.Sender, queued);
        await store.KeepAsync(again, cancel);

        // Where some of a batch has now been stored, the rest is a new message.
        if (again.Message.Id != before.Id)
        {
            await store.RemoveAsync(before, cancel);
        }

        return With(again.Message, FailedMessage.FailedAgain);
    }

    private async Task<FactMessage> SubmitAsync(KeptFailure failure, CancellationToken cancel)
    {
        var message = FactEvents.Read(failure.Body.Memory);

        // Facts that had no sender are the gateway's once an operator replays them.
        var sender = failure.Message.Sender == Senders.Unnamed ? broker?.Sender : null;
        var options = new CallOptions(Caller.Named(sender ?? failure.Message.Sender), cancellationToken: cancel);
        try
        {
            await FactMessage.SubmitAsync(peers, [message], awaitVerdicts: failure.ReplyTo.Length > 0, options);
            return message;
        }
        catch (RpcException fault) when (FactMessage.IsServiceFault(fault))
        {
            return FactMessage.FailedIn(fault);
        }
    }

    private async Task<FailedMessage> ReplayParcelAsync(KeptFailure failure, Task patience, CancellationToken cancel)
    {
        var before = failure.Message;
        var link = broker ?? throw Refusal.NotNow($"Message {before.Id} came from a broker, and there is none.");
        await link.RequeueAsync(failure, cancel);
        await store.RemoveAsync(before, cancel);
        var parcel = ParcelBus.ParcelIn(failure.Body.Memory);
        while (!patience.IsCompleted)
        {
            await link.CollectAsync([before.Queue], cancel);
            if (await store.FindAsync(before.Id, cancel) is { } again)
            {
                return With(again.Message, FailedMessage.FailedAgain);
            }

            if (parcel is not null && await IsAppliedAsync(parcel, before.Queue, cancel))
            {
                return With(before, FailedMessage.Handled);
            }

            await Task.Delay(LookAgain, cancel);
        }

        return With(before, FailedMessage.Requeued);
    }

    private async Task<bool> IsAppliedAsync(Parcel parcel, string queue, CancellationToken cancel)
    {
        var receiver = Services.All.Single(service => ParcelBus.QueueOf(service) == queue);
        var request = new GetProgressRequest { Market = parcel.Market };
        try
        {
            var progress = await peers.Node(receiver).GetProgressAsync(request, cancellationToken: cancel);
            return progress.Applied.GetValueOrDefault(parcel.Sender) >= parcel.Number;
        }
        catch (RpcException) when (!cancel.IsCancellationRequested)
        {
            // The parcel is on its queue, and waits there for a service that is away.
            return false;
        }
    }
}
