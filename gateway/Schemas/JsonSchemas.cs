using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Capsettle.Contracts;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.Schemas;

/// <summary>JSON Schemas of protobuf messages in their standard JSON form. <paramref name="home"/> is where the document keeps them.</summary>
internal sealed class JsonSchemas(string home)
{
    public JsonObject Definitions { get; } = [];

    public static string Print(JsonNode document) =>
        document.ToJsonString(
            new JsonSerializerOptions
            {
                WriteIndented = true,
                NewLine = "\n",
                Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            }
        ) + "\n";

    public static JsonArray ArrayOf(IEnumerable<string> words) => [.. words.Select(word => (JsonNode)word)];

    public static JsonObject Described(JsonObject schema, string description)
    {
        if (description.Length > 0)
        {
            schema["description"] = description;
        }

        return schema;
    }

    public JsonObject Reference(string name) => new() { ["$ref"] = $"{home}/{name}" };

    public JsonObject Of(MessageDescriptor message)
    {
        if (!Definitions.ContainsKey(message.Name))
        {
            // Entered before its fields, since a message may hold itself.
            var properties = new JsonObject();
            var description = message.GetOptions()?.GetExtension(SchemaExtensions.Table)?.Doc
                ?? ProtoComments.Of(message);
            Definitions[message.Name] = Described(
                new JsonObject { ["type"] = "object", ["properties"] = properties },
                description
            );
            foreach (var field in message.Fields.InDeclarationOrder())
            {
                properties[field.JsonName] = Described(
                    Of(field),
                    field.GetOptions()?.GetExtension(SchemaExtensions.Col)?.Doc ?? ProtoComments.Of(field)
                );
            }
        }

        return Reference(message.Name);
    }

    public JsonObject Of(FieldDescriptor field) =>
        field switch
        {
            { IsMap: true } => new()
            {
                ["type"] = "object",
                ["additionalProperties"] = Of(field.MessageType.Fields[2]),
            },
            { IsRepeated: true } => new() { ["type"] = "array", ["items"] = OfOne(field) },
            { FieldType: FieldType.Message } => new()
            {
                ["anyOf"] = new JsonArray(OfOne(field), new JsonObject { ["type"] = "null" }),
            },
            _ => OfOne(field),
        };

    private JsonObject OfOne(FieldDescriptor field) =>
        field.FieldType switch
        {
            FieldType.Message => Of(field.MessageType),
            FieldType.Bool => new() { ["type"] = "boolean" },
            FieldType.Int32 or FieldType.UInt32 => new() { ["type"] = "integer" },
            FieldType.Double or FieldType.Float => new() { ["type"] = "number" },
            FieldType.Int64 or FieldType.UInt64 => new() { ["type"] = "string", ["pattern"] = "^-?[0-9]+$" },
            _ => new() { ["type"] = "string" },
        };
}
