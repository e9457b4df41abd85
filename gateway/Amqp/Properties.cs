using System.Text;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>Reads what a sender put on its message.</summary>
internal static class Properties
{
    public static string? Header(this IReadOnlyBasicProperties properties, string name) =>
        properties.Headers?.TryGetValue(name, out var value) == true && value is byte[] text
            ? Encoding.UTF8.GetString(text)
            : null;

    /// <summary>
    /// Bytes that are not UTF-8 grow when the client reads them as text, and may then be too long to send on. Such a
    /// property is left out.
    /// </summary>
    public static BasicProperties Echoable(IReadOnlyBasicProperties given) =>
        new(given)
        {
            ContentType = Fitting(given.ContentType),
            MessageId = Fitting(given.MessageId),
            CorrelationId = Fitting(given.CorrelationId),
            ReplyTo = Fitting(given.ReplyTo),
        };

    private static string? Fitting(string? text) =>
        Encoding.UTF8.GetByteCount(text ?? "") <= byte.MaxValue ? text : null;
}
