using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// Who sent a message. The broker vouches for a user id: it refuses a message whose id is not its sender's.
/// </summary>
internal static class Senders
{
    public const string Unnamed = "amqp";

    /// <summary>Names the first sender of a message that a gateway of release 0.1.0 refused or replayed.</summary>
    public const string Header = "capsettle-sender";

    public static string Named(string user) => $"amqp:{user}";

    /// <summary>Anybody can write a header, so it counts only on a message that a gateway itself sent.</summary>
    public static string Of(IReadOnlyBasicProperties properties, string gateway) =>
        properties.UserId switch
        {
            null or "" => Unnamed,
            var user when user == gateway && properties.Header(Header) is { } first => first,
            var user => Named(user),
        };
}
