using Capsettle.Contracts;
using Capsettle.Platform.Coordination;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>Knows that work is done by comparing what each service has sent with what the next has applied.</summary>
public static class CatchUp
{
    /// <summary>
    /// Waits until everything accepted before the call has passed along <paramref name="flow"/>. Returns each service's
    /// progress.
    /// </summary>
    public static async Task<Dictionary<string, Progress>> CatchUpAsync(
        this Peers peers,
        string market,
        IEnumerable<string> flow,
        CancellationToken cancel
    )
    {
        var seen = new Dictionary<string, Progress>();
        foreach (var service in flow)
        {
            seen[service] = await AwaitAsync(peers, service, AllSentTo(service, market, seen), cancel);
        }

        return seen;
    }

    /// <summary>
    /// Waits along the whole flow, and has each service find its problems once nothing more will reach it. A service
    /// keeps them until it changes, so listing them afterwards costs nothing.
    /// </summary>
    public static async Task CatchUpAndFindProblemsAsync(this Peers peers, string market, CancellationToken cancel)
    {
        var seen = new Dictionary<string, Progress>();
        var searches = new List<Task>();
        foreach (var (step, service) in Services.Flow.Index())
        {
            seen[service] = await AwaitAsync(peers, service, AllSentTo(service, market, seen), cancel);
            var comesAgain = Services.Flow.Skip(step + 1).Contains(service);
            if (!comesAgain)
            {
                var firstRow = new ListRequest { Market = market, PageSize = 1 };
                searches.Add(peers.Node(service).ListProblemsAsync(firstRow, cancellationToken: cancel).ResponseAsync);
            }
        }

        await Task.WhenAll(searches);
    }

    /// <summary>Asks a service for its progress, once it has applied what the earlier ones had sent it.</summary>
    private static GetProgressRequest AllSentTo(string service, string market, Dictionary<string, Progress> earlier)
    {
        var request = new GetProgressRequest { Market = market };
        foreach (var sender in earlier.Values.Where(sender => sender.Sent.ContainsKey(service)))
        {
            request.AwaitApplied[sender.Service] = sender.Sent[service];
        }

        return request;
    }

    private static async Task<Progress> AwaitAsync(
        Peers peers,
        string service,
        GetProgressRequest request,
        CancellationToken cancel
    )
    {
        Progress? before = null;
        var stalls = 0;
        while (true)
        {
            var progress = await peers.Node(service).GetProgressAsync(request, cancellationToken: cancel);
            var behind = request
                .AwaitApplied.Where(wanted => progress.Applied.GetValueOrDefault(wanted.Key) < wanted.Value)
                .Select(wanted => wanted.Key)
                .ToList();
            if (behind.Count == 0)
            {
                return progress;
            }

            if (progress.Failure.Length > 0 && stalls > 0)
            {
                throw new RpcException(new Status(StatusCode.Internal, progress.Failure));
            }

            // A parcel that does not come may have been lost with a broker. Sending it again is harmless, but is done
            // ever more rarely.
            var isStalled = progress.Applied.Equals(before?.Applied) || progress.Failure.Length > 0;
            stalls = isStalled ? stalls + 1 : 0;
            if (int.IsPow2(stalls))
            {
                foreach (var sender in behind)
                {
                    await AskAgainAsync(peers, sender, progress, request, cancel);
                }
            }

            before = progress;
        }
    }

    /// <summary>
    /// Has a sender send again what a receiver lacks. A sender that was rewound no longer has all that is awaited, so
    /// the wait is cut down to what it has.
    /// </summary>
    private static async Task AskAgainAsync(
        Peers peers,
        string sender,
        Progress receiver,
        GetProgressRequest awaited,
        CancellationToken cancel
    )
    {
        var market = awaited.Market;
        var now = await peers
            .Node(sender)
            .GetProgressAsync(new GetProgressRequest { Market = market, WithOutbox = true }, cancellationToken: cancel);
        if (now.Recovery < receiver.Recovery)
        {
            throw Refusal.NotNow($"{sender} has not had the latest recovery. Run 'capsettle recover'.");
        }

        var receiverNow = (await peers.ProgressAsync(market, [receiver.Service], cancel))[0];
        if (ReasonsNotToClose.EvidenceOfLostPrunedParcel(now, receiverNow) is { } evidence)
        {
            throw Refusal.NotNow($"{evidence} Run 'capsettle recover'.");
        }

        awaited.AwaitApplied[sender] = Math.Min(
            awaited.AwaitApplied[sender],
            now.Sent.GetValueOrDefault(receiver.Service)
        );
        var resend = new ResendRequest
        {
            Market = market,
            Receiver = receiver.Service,
            After = now.Recovery == receiver.Recovery ? receiver.Applied.GetValueOrDefault(sender) : 0,
        };
        await peers.Node(sender).ResendAsync(resend, cancellationToken: cancel);
    }
}
