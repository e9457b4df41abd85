using System.Buffers;
using System.Text.Json;
using System.Text.Unicode;
using Capsettle.Contracts;
using Capsettle.Gateway.InFlight;

namespace Capsettle.Gateway.Amqp;

/// <summary>Reads facts from CloudEvents 1.0 in JSON: one event, or an array of them.</summary>
internal static class FactEvents
{
    public const int LargestMessage = 8 << 20;
    public const int MostEvents = 10_000;
    public const int DeepestNesting = 8;
    public const int MostValues = 500_000;

    /// <summary>The member that stands in place of <c>data</c> where a sender gave its library the data as bytes.</summary>
    public const string EncodedData = "data_base64";

    private const int LongestAttribute = 400;

    // Far more than any table has columns. Each unknown field would be a fault of its own.
    private const int MostFields = 50;
    private const string DataNeeded = "an object with the fact's columns and its revision is needed";

    // One text for each table, since a batch can have the same unknown columns in every event.
    private static readonly Dictionary<FactTable, string> NoSuchColumn = FactTable.All.ToDictionary(
        table => table,
        table =>
            $"{table.Name} has no such column; it has {string.Join(", ", table.Columns.Select(known => known.Name))}"
    );

    /// <summary>For an event's data when it is read apart from the event, which is one level of nesting itself.</summary>
    public static JsonDocumentOptions DataOptions { get; } =
        new() { MaxDepth = DeepestNesting - 1, AllowDuplicateProperties = false };

    public static bool HasTooManyValues(ReadOnlyMemory<byte> json) =>
        Census.OfJson(new ReadOnlySequence<byte>(json), MostValues).HasTooManyValues;

    public static FactMessage Read(ReadOnlyMemory<byte> body)
    {
        if (body.Length > LargestMessage)
        {
            return new FactMessage([], $"The message is larger than {LargestMessage:N0} bytes. Send smaller batches.");
        }

        if (!Utf8.IsValid(body.Span))
        {
            return new FactMessage([], "The message is not UTF-8 text.");
        }

        if (HasTooManyValues(body))
        {
            return new FactMessage([], $"The message holds more than {MostValues:N0} values. Send smaller batches.");
        }

        try
        {
            return ReadJson(body.Span.StartsWith("\uFEFF"u8) ? body[3..] : body);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new FactMessage([], $"The message is not valid JSON: {error.Message}");
        }
    }

    /// <summary>Each event is parsed by itself, since a document of the whole batch would take as much memory again.</summary>
    private static FactMessage ReadJson(ReadOnlyMemory<byte> body)
    {
        var json = new Utf8JsonReader(body.Span, new JsonReaderOptions { MaxDepth = DeepestNesting });
        json.Read();
        var outermost = json.TokenType;
        var events = new List<ReadOnlyMemory<byte>>();
        if (outermost == JsonTokenType.StartArray)
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                events.Add(TakeValue(ref json, body));
            }
        }
        else
        {
            events.Add(TakeValue(ref json, body));
        }

        // The reader throws if anything follows.
        json.Read();
        if (outermost is not (JsonTokenType.StartArray or JsonTokenType.StartObject))
        {
            return new FactMessage([], "The message is neither an event nor an array of events.");
        }

        return events.Count > MostEvents
            ? new FactMessage([], $"The batch has {events.Count:N0} events, and the most is {MostEvents:N0}.")
            : new FactMessage(events.ConvertAll(ReadEvent));
    }

    private static ReadOnlyMemory<byte> TakeValue(ref Utf8JsonReader json, ReadOnlyMemory<byte> body)
    {
        var start = (int)json.TokenStartIndex;
        json.Skip();
        return body[start..(int)json.BytesConsumed];
    }

    private static FactEvent ReadEvent(ReadOnlyMemory<byte> json)
    {
        using var document = JsonDocument.Parse(json, new JsonDocumentOptions { AllowDuplicateProperties = false });
        return Read(document.RootElement);
    }

    private static FactEvent Read(JsonElement json)
    {
        var outcome = new Outcome();
        if (json.ValueKind != JsonValueKind.Object)
        {
            return new FactEvent(json.GetRawText(), "", null, outcome.Refuse("event", "an event is a JSON object"));
        }

        outcome.EventId = Attribute("id");
        outcome.EventSource = Attribute("source");
        var version = Attribute("specversion");
        var type = Attribute("type");
        var market = IsSet("market") ? Attribute("market") : Markets.Live;
        var table = type.StartsWith(CloudEvent.TypePrefix, StringComparison.Ordinal)
            ? FactTable.Named(type[CloudEvent.TypePrefix.Length..])
            : null;
        Require(version is "" or "1.0", "specversion", "only 1.0 is read");
        Require(Markets.IsValid(market), "market", "a name has at most 60 lower-case letters, digits and hyphens");
        Require(
            type == "" || table is not null,
            "type",
            $"'{type}' is not {CloudEvent.TypePrefix} followed by a table's name, such as {CloudEvent.TypePrefix}capacity"
        );
        var data = IsSet(EncodedData) ? DecodeData(json, outcome) : PlainData(json, outcome);
        var fact = outcome.Faults.Count == 0 ? ReadFact(table!, data, outcome) : null;
        return new FactEvent(json.GetRawText(), market, outcome.Faults.Count == 0 ? fact : null, outcome);

        // CloudEvents has null mean unset.
        bool IsSet(string name) => json.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null;

        string Attribute(string name)
        {
            var text =
                json.TryGetProperty(name, out var value) && value.ValueKind == JsonValueKind.String
                    ? value.GetString()!
                    : "";
            Require(
                text.Length is > 0 and <= LongestAttribute,
                name,
                $"text of 1 to {LongestAttribute} characters is needed"
            );
            return text.Length > LongestAttribute ? "" : text;
        }

        void Require(bool holds, string field, string cause)
        {
            if (!holds)
            {
                outcome.Refuse(field, cause);
            }
        }
    }

    private static JsonElement PlainData(JsonElement json, Outcome outcome)
    {
        if (!json.TryGetProperty("data", out var data) || data.ValueKind != JsonValueKind.Object)
        {
            outcome.Refuse("data", DataNeeded);
        }

        return data;
    }

    private static JsonElement DecodeData(JsonElement json, Outcome outcome)
    {
        if (json.TryGetProperty("data", out var plain) && plain.ValueKind != JsonValueKind.Null)
        {
            return Refuse(EncodedData, $"an event has data or {EncodedData}, and not both");
        }

        var encoded = json.GetProperty(EncodedData);
        if (encoded.ValueKind != JsonValueKind.String || !encoded.TryGetBytesFromBase64(out var bytes))
        {
            return Refuse(EncodedData, "text in Base64 is needed");
        }

        if (!Utf8.IsValid(bytes))
        {
            return Refuse("data", "it is not UTF-8 text");
        }

        if (HasTooManyValues(bytes))
        {
            return Refuse("data", $"it holds more than {MostValues:N0} values");
        }

        try
        {
            var data = JsonElement.Parse(bytes.AsSpan().StartsWith("\uFEFF"u8) ? bytes.AsSpan(3) : bytes, DataOptions);
            return data.ValueKind == JsonValueKind.Object ? data : Refuse("data", DataNeeded);
        }
        catch (JsonException error)
        {
            return Refuse("data", $"it is not valid JSON: {error.Message}");
        }

        JsonElement Refuse(string field, string cause)
        {
            outcome.Refuse(field, cause);
            return default;
        }
    }

    private static Fact ReadFact(FactTable table, JsonElement data, Outcome outcome)
    {
        var fact = table.Wrap(table.NewRow());
        outcome.Table = table.Name;
        fact.Origin = $"event {outcome.EventId} from {outcome.EventSource}";
        if (data.GetPropertyCount() > MostFields)
        {
            outcome.Refuse("data", $"it has {data.GetPropertyCount():N0} fields, and the most is {MostFields}");
            return fact;
        }

        foreach (var field in data.EnumerateObject().Where(field => field.Value.ValueKind != JsonValueKind.Null))
        {
            if (Set(table, fact, field.Name, field.Value) is { } cause)
            {
                outcome.Refuse(field.Name.Length > LongestAttribute ? "data" : field.Name, cause);
            }
        }

        return fact;
    }

    /// <summary>
    /// Returns what is wrong with the field, or null. An unknown field is refused, since a misspelt optional one would
    /// be a silent zero.
    /// </summary>
    private static string? Set(FactTable table, Fact fact, string name, JsonElement value)
    {
        var column = table.Columns.FirstOrDefault(column => column.Name == name);
        var isFlag = value.ValueKind is JsonValueKind.True or JsonValueKind.False;
        switch (name)
        {
            case "revision"
                when value.ValueKind is JsonValueKind.Number or JsonValueKind.String
                    && long.TryParse(value.ToString(), out var revision):
                fact.Revision = revision;
                return null;
            case "revision":
                return "a whole number is needed";
            case "withdrawn" when isFlag:
                fact.Withdrawn = value.GetBoolean();
                return null;
            case not "withdrawn" when column is null:
                return NoSuchColumn[table];
            case not "withdrawn" when column!.IsFlag ? isFlag : value.ValueKind == JsonValueKind.String:
                column.Set(table.RowOf(fact), isFlag ? value.GetRawText() : value.GetString()!);
                return null;
            default:
                return column is null or { IsFlag: true }
                    ? "true or false is needed"
                    : "a string is needed; a decimal goes in quotes, so that no digit is lost";
        }
    }
}
