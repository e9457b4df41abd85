using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Amqp;

/// <summary>One event of a message, with its own JSON. It has no fact where it could not be read.</summary>
internal sealed record FactEvent(string Json, string Market, Fact? Fact, Outcome Outcome);

/// <summary>A message from outside: its events, or why it has none.</summary>
internal sealed record FactMessage(IReadOnlyList<FactEvent> Events, string? Unreadable = null)
{
    // What its fields' names add to an outcome.
    private const int LeastJsonPerOutcome = 80;

    // What a long receipt loses, in turn.
    private static readonly Action<Outcome>[] Cuts =
    [
        outcome =>
        {
            var first = outcome.Faults.Take(1).ToList();
            outcome.Faults.Clear();
            outcome.Faults.Add(first);
        },
        outcome =>
        {
            outcome.Verdict = null;
            outcome.Key = "";
            outcome.EventSource = "";
        },
        outcome => outcome.Faults.Clear(),
        outcome => outcome.EventId = "",
    ];

    public Receipt Receipt => new() { Outcomes = { Events.Select(one => one.Outcome) }, Unreadable = Unreadable ?? "" };

    /// <summary>True where a service failed on the message, so that nothing is known against its facts.</summary>
    public bool IsUnjudged { get; private init; }

    public IEnumerable<FactEvent> Refused => Events.Where(one => one.Outcome.Status == Outcome.Refused);

    public bool HasFailed => Unreadable is not null || Refused.Any();

    /// <summary>Tells a service that fails on the work from one that is away.</summary>
    public static bool IsServiceFault(RpcException error) =>
        error.StatusCode is StatusCode.Unknown or StatusCode.Internal or StatusCode.ResourceExhausted;

    public static FactMessage FailedIn(RpcException fault) =>
        new([], $"A service failed on this message: {fault.Status.Detail}") { IsUnjudged = true };

    /// <summary>
    /// The broker closes a channel over a message that is too large, and the queue would stick. So a long receipt loses
    /// detail until it fits.
    /// </summary>
    public byte[] ReceiptEvent(string market, long now) =>
        Receipts()
            .Where(receipt =>
                receipt.CalculateSize() + (LeastJsonPerOutcome * Events.Count) <= FactEvents.LargestMessage
            )
            .Select(receipt => CloudEvent.Write("gateway", $"{Guid.NewGuid():N}", sequence: null, market, now, receipt))
            .First(bytes => bytes.Length <= FactEvents.LargestMessage);

    /// <summary>
    /// The receipt with ever less detail. Forms that are too large even in protobuf are left out, so that they are
    /// never written as JSON.
    /// </summary>
    public IEnumerable<Receipt> Receipts()
    {
        var receipt = Receipt;
        if (receipt.CalculateSize() <= FactEvents.LargestMessage)
        {
            yield return receipt;
        }

        receipt = receipt.Clone();
        foreach (var cut in Cuts)
        {
            receipt.Outcomes.ToList().ForEach(cut);
            if (receipt.CalculateSize() <= FactEvents.LargestMessage)
            {
                yield return receipt;
            }
        }
    }

    /// <summary>Stores the facts of many messages at once, and fills in each event's outcome.</summary>
    public static async Task SubmitAsync(
        Peers peers,
        IEnumerable<FactMessage> messages,
        bool awaitVerdicts,
        CallOptions options
    )
    {
        foreach (
            var market in messages
                .SelectMany(message => message.Events)
                .Where(one => one.Fact is not null)
                .GroupBy(one => one.Market)
        )
        {
            var request = new SubmitRequest
            {
                Market = market.Key,
                AwaitVerdicts = awaitVerdicts,
                Facts = { market.Select(one => one.Fact) },
            };
            try
            {
                foreach (var (one, outcome) in market.Zip(await peers.SubmitAsync(request, options)))
                {
                    one.Outcome.Faults.Clear();
                    one.Outcome.Verdict = null;
                    one.Outcome.MergeFrom(outcome);
                }
            }
            catch (RpcException refusal) when (refusal.StatusCode is StatusCode.NotFound or StatusCode.InvalidArgument)
            {
                market.ToList().ForEach(one => one.Outcome.Refuse("market", refusal.Status.Detail));
            }
        }
    }
}
