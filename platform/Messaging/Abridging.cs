using System.Runtime.InteropServices;
using System.Text.Json;

namespace Capsettle.Platform.Messaging;

/// <summary>
/// Makes an event fit the broker. It keeps its id, its numbers and its totals, and loses the items of its long lists.
/// The attribute <c>abridged</c> names those lists, and the API has them whole.
/// </summary>
public static class Abridging
{
    /// <summary>The broker takes 16 MiB, and the rest is left for headers.</summary>
    public const int LargestEvent = 15 << 20;

    private const int LongList = 1 << 20;

    // Some of a statement's lines would add up to a wrong amount, so a list is emptied. But a closing with nothing
    // withheld would read as complete, so that list keeps its first items.
    private const string Withheld = "withheld";
    private const int WithheldKept = 100;

    public static byte[] ToFit(byte[] cloudEvent)
    {
        if (cloudEvent.Length <= LargestEvent)
        {
            return cloudEvent;
        }

        using var whole = JsonDocument.Parse(cloudEvent);
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            foreach (var attribute in whole.RootElement.EnumerateObject())
            {
                if (attribute.NameEquals("data"))
                {
                    var cut = new List<string>();
                    WriteAbridged(json, attribute, cut);
                    json.WriteString("abridged", string.Join(',', cut));
                }
                else
                {
                    attribute.WriteTo(json);
                }
            }

            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    /// <summary>Writes a field, and adds the names of the lists in it that were cut.</summary>
    private static void WriteAbridged(Utf8JsonWriter json, JsonProperty field, List<string> cut)
    {
        var isLong = JsonMarshal.GetRawUtf8Value(field.Value).Length > LongList;
        if (isLong && field.Value.ValueKind == JsonValueKind.Object)
        {
            json.WriteStartObject(field.Name);
            foreach (var inner in field.Value.EnumerateObject())
            {
                WriteAbridged(json, inner, cut);
            }

            json.WriteEndObject();
        }
        else if (isLong && field.Value.ValueKind == JsonValueKind.Array)
        {
            cut.Add(field.Name);
            json.WriteStartArray(field.Name);
            foreach (var item in field.Value.EnumerateArray().Take(field.NameEquals(Withheld) ? WithheldKept : 0))
            {
                item.WriteTo(json);
            }

            json.WriteEndArray();
        }
        else
        {
            field.WriteTo(json);
        }
    }
}
