using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Microsoft.AspNetCore.Http;
using RabbitMQ.Client;

namespace Capsettle.Gateway.Amqp;

/// <summary>
/// In CloudEvents' binary mode the attributes are headers, and the body is the data alone. Such a message is rewritten
/// as one JSON event when it arrives, so the error queue keeps all of it and a replay needs no headers.
/// </summary>
internal static partial class BinaryMode
{
    private const string StructuredType = "application/cloudevents";
    private const string Version = "specversion";

    private static readonly string[] Attributes = [Version, "type", "source", "id", "market"];

    // The AMQP binding allows either prefix.
    private static readonly string[] AmqpPrefixes = ["cloudEvents_", "cloudEvents:"];

    /// <summary>The request's events as JSON. A body that is not in binary mode is returned as it is.</summary>
    public static ReadOnlyMemory<byte> ToStructured(HttpRequest request, ReadOnlyMemory<byte> body) =>
        Rewrite(request.ContentType, name => HttpAttribute(request, name), body) ?? body;

    /// <summary>The message's events as JSON. A body that is not in binary mode is returned as it is.</summary>
    public static byte[] ToStructured(IReadOnlyBasicProperties properties, byte[] body) =>
        Rewrite(properties.ContentType, name => AmqpAttribute(properties, name), body) ?? body;

    /// <summary>Null where the body is to be read as it is.</summary>
    private static byte[]? Rewrite(string? contentType, Func<string, string?> attribute, ReadOnlyMemory<byte> body)
    {
        var isStructured = contentType?.StartsWith(StructuredType, StringComparison.OrdinalIgnoreCase) == true;
        if (isStructured || attribute(Version) is null || body.Length > FactEvents.LargestMessage)
        {
            return null;
        }

        // The reader of events refuses such a body without parsing it.
        if (FactEvents.HasTooManyValues(body))
        {
            return null;
        }

        using var data = Parse(body);
        if (data is not null && IsWholeEvent(data.RootElement))
        {
            return null;
        }

        var rewritten = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(rewritten))
        {
            json.WriteStartObject();
            foreach (var name in Attributes)
            {
                json.WriteString(name, attribute(name));
            }

            if (data is null)
            {
                // The reader of events then says what is wrong with these bytes, under the event's own id.
                json.WriteBase64String(FactEvents.EncodedData, body.Span);
            }
            else
            {
                json.WritePropertyName("data");
                json.WriteRawValue(body.Span);
            }

            json.WriteEndObject();
        }

        return rewritten.WrittenSpan.ToArray();
    }

    /// <summary>Null where the bytes are not JSON.</summary>
    private static JsonDocument? Parse(ReadOnlyMemory<byte> body)
    {
        try
        {
            return Utf8.IsValid(body.Span) ? JsonDocument.Parse(body, FactEvents.DataOptions) : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Some senders repeat the attributes as headers beside a whole event or batch, and call it plain JSON.</summary>
    private static bool IsWholeEvent(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array
        || (json.ValueKind == JsonValueKind.Object && json.TryGetProperty(Version, out _));

    /// <summary>The HTTP binding, 3.1.3.2: a value may be in quotes, and is then percent-decoded once.</summary>
    private static string? HttpAttribute(HttpRequest request, string name)
    {
        string? value = request.Headers[$"ce-{name}"];
        if (value is ['"', .. var quoted, '"'])
        {
            value = QuotedPair().Replace(quoted, "$1");
        }

        return value is null ? null : Uri.UnescapeDataString(value);
    }

    private static string? AmqpAttribute(IReadOnlyBasicProperties properties, string name)
    {
        foreach (var prefix in AmqpPrefixes)
        {
            if (properties.Headers?.TryGetValue(prefix + name, out var value) == true)
            {
                // A market that is not text must not pass for none, which would be the live one.
                return value is byte[] text ? Encoding.UTF8.GetString(text) : value?.ToString();
            }
        }

        return null;
    }

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex QuotedPair();
}
