using System.Security.Cryptography;
using System.Text;
using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Capsettle.Platform.Messaging;
using Google.Protobuf;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Failures;

/// <summary>Makes the record that the error queue keeps of a message.</summary>
internal static class Failure
{
    private const int ShownBytes = 2000;
    private const int FaultsInTheReason = 5;

    // A record must fit one call. Facts that are cut to this length were too large to be read in any case, and a
    // broker set up as the manual says takes no message as large.
    private const int LargestBody = 20 << 20;
    private const int RoomForFaults = 8 << 20;

    /// <summary>Only the refused part of a batch is kept, since the rest is stored.</summary>
    /// <param name="message">The events, with their outcomes.</param>
    /// <param name="body">The message as it came.</param>
    /// <param name="sender">Who the facts are to be recorded against.</param>
    /// <param name="queued">The message's properties, where it came through the broker.</param>
    public static KeptFailure OfFacts(
        FactMessage message,
        ReadOnlyMemory<byte> body,
        string sender,
        IReadOnlyBasicProperties? queued = null
    )
    {
        var refused = message.Refused.ToList();
        if (refused.Count < message.Events.Count)
        {
            body = Encoding.UTF8.GetBytes($"[{string.Join(',', refused.Select(one => one.Json))}]");
        }

        var failure = Of(Broker.Facts, body, sender, message.Unreadable ?? ReasonOf(refused), queued);
        failure.Message.Confirmed = queued is not null;
        failure.Message.Unjudged = message.IsUnjudged;
        failure.Message.Markets.Add(MarketsOf(message.Unreadable is null ? refused : FactEvents.Read(body).Events));
        failure.Message.Faults = refused.Sum(one => one.Outcome.Faults.Count);
        failure.Message.Refused.Add(OutcomesThatFit(refused));
        return failure;
    }

    public static KeptFailure OfParcel(
        string queue,
        ReadOnlyMemory<byte> body,
        string reason,
        IReadOnlyBasicProperties properties
    ) => Of(queue, body, sender: "", reason, properties);

    /// <summary>What a message that came through the broker had on it.</summary>
    public static BasicProperties PropertiesOf(KeptFailure failure) =>
        new()
        {
            Persistent = true,
            ContentType = NullIfBlank(failure.ContentType),
            CorrelationId = NullIfBlank(failure.CorrelationId),
            ReplyTo = NullIfBlank(failure.ReplyTo),
        };

    private static string? NullIfBlank(string text) => text.Length == 0 ? null : text;

    private static KeptFailure Of(
        string queue,
        ReadOnlyMemory<byte> body,
        string sender,
        string reason,
        IReadOnlyBasicProperties? properties
    ) =>
        new()
        {
            Message = new FailedMessage
            {
                Id = IdOf($"{queue} {sender} {properties is null} ", body.Span),
                Queue = queue,
                Sender = sender,
                Reason = reason[..Math.Min(reason.Length, ShownBytes)],
                FailedAt = CloudEvent.Timestamp(TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds()),
                Bytes = body.Length,
                Body = Encoding.UTF8.GetString(body.Span[..Math.Min(body.Length, ShownBytes)]),
            },
            Body = ByteString.CopyFrom(body.Span[..Math.Min(body.Length, LargestBody)]),
            ContentType = properties?.ContentType ?? "",
            CorrelationId = properties?.CorrelationId ?? properties?.MessageId ?? "",
            ReplyTo = properties?.ReplyTo ?? "",
        };

    /// <summary>A message that comes again the same way has the same id, so it is listed once.</summary>
    private static string IdOf(string way, ReadOnlySpan<byte> body) =>
        Convert.ToHexStringLower(SHA256.HashData([.. Encoding.UTF8.GetBytes(way), .. body]), 0, 6);

    private static string ReasonOf(List<FactEvent> refused)
    {
        var first = refused
            .SelectMany(
                one => one.Outcome.Faults,
                (one, fault) => $"event {one.Outcome.EventId}, {fault.Field}: {fault.Cause}"
            )
            .Take(FaultsInTheReason);
        var more = refused.Sum(one => one.Outcome.Faults.Count) - FaultsInTheReason;
        return string.Join("; ", more > 0 ? first.Append($"and {more:N0} more") : first);
    }

    /// <summary>None where any event's market cannot be read, since that event may be meant for any market.</summary>
    private static List<string> MarketsOf(IReadOnlyList<FactEvent> events)
    {
        var markets = events.Select(one => one.Market).Distinct().ToList();
        return markets.TrueForAll(market => market.Length > 0 && Markets.IsValid(market)) ? markets : [];
    }

    private static IEnumerable<Outcome> OutcomesThatFit(List<FactEvent> refused)
    {
        var room = RoomForFaults;
        foreach (var one in refused)
        {
            room -= one.Outcome.CalculateSize();
            if (room < 0)
            {
                yield break;
            }

            yield return one.Outcome;
        }
    }
}
