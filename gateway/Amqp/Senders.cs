using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Who sent a message. The broker vouches for a user id: it refuses a message whose id is not its sender's.
/// </summary>
internal static class Senders
{
    public const string Unnamed = "amqp";

    /// <summary>Carries the first sender through an error queue and a replay.</summary>
    public const string Header = "capsettle-sender";

    /// <summary>Anybody can write a header, so it counts only on a message that the gateway itself sent.</summary>
    public static string Of(IReadOnlyBasicProperties properties, string gateway) =>
        properties.UserId switch
        {
            null or "" => Unnamed,
            var user when user == gateway && properties.Header(Header) is { } first => first,
            var user => $"amqp:{user}",
        };

    /// <summary>A message that had no sender is the gateway's once an operator replays it.</summary>
    public static BasicProperties Replayed(IReadOnlyBasicProperties failed, string gateway) =>
        new(failed)
        {
            UserId = gateway,
            Headers = failed.Header(Header) is { } first and not Unnamed
                ? new Dictionary<string, object?> { [Header] = first }
                : null,
        };
}
