using System.Text;
using System.Text.Json;
using Google.Protobuf;

namespace Capsettle.Contracts;

/// <summary>Writes the events that go to the outside world, as CloudEvents 1.0 in JSON.</summary>
public static class CloudEvent
{
    public const string TypePrefix = "capsettle.v1.";
    public const string ContentType = "application/cloudevents+json";

    /// <summary>The standard JSON form of protobuf, with empty fields written out, as the JSON API gives it.</summary>
    public static JsonFormatter Json { get; } = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    public static string Timestamp(long unixMilliseconds) =>
        $"{DateTimeOffset.FromUnixTimeMilliseconds(unixMilliseconds):yyyy-MM-dd'T'HH:mm:ss.fff'Z'}";

    /// <summary>The type is the data's own name, such as <c>capsettle.v1.statement</c>.</summary>
    public static byte[] Write(
        string source,
        string id,
        long? sequence,
        string market,
        long unixMilliseconds,
        IMessage data
    )
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WriteString("specversion", "1.0");
            json.WriteString("type", TypePrefix + data.Descriptor.Name.ToLowerInvariant());
            json.WriteString("source", SourceOf(source, market, isNumbered: sequence is not null));
            json.WriteString("id", id);
            json.WriteString("time", Timestamp(unixMilliseconds));
            json.WriteString("market", market);
            if (sequence is not null)
            {
                // The CloudEvents extension of this name: text that sorts in the order of sending, within one source.
                json.WriteString("sequence", $"{sequence:D16}");
            }

            json.WriteString("datacontenttype", "application/json");
            json.WritePropertyName("data");

            // Given a string, the writer would borrow three bytes for each character from a pool that keeps them.
            json.WriteRawValue(Encoding.UTF8.GetBytes(Json.Format(data)), skipInputValidation: true);
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    /// <summary>A sequence is compared within a source alone, and each market numbers its events for itself.</summary>
    private static string SourceOf(string service, string market, bool isNumbered) =>
        isNumbered && market != Markets.Live ? $"/capsettle/{service}/markets/{market}" : $"/capsettle/{service}";
}
