using System.Text.Json.Nodes;
using Capsettle.Contracts;
using Capsettle.Gateway.Amqp;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.Schemas;

/// <summary>The JSON Schemas that asyncapi.yaml points to, made from the .proto files.</summary>
internal static class EventSchemas
{
    public static IReadOnlyList<MessageDescriptor> Published { get; } =
    [
        Receipt.Descriptor,
        Verdict.Descriptor,
        Statement.Descriptor,
        Closing.Descriptor,
        StudyJob.Descriptor,
        RatingPosting.Descriptor,
        SubmissionRow.Descriptor,
    ];

    public static string Document { get; } = Write();

    private static string Write()
    {
        var schemas = new JsonSchemas("#/definitions");
        var facts = FactTable.All.Select(table => (JsonNode)schemas.Reference($"{table.Name}_event"));
        schemas.Definitions["FactEvent"] = new JsonObject { ["oneOf"] = new JsonArray([.. facts]) };
        schemas.Definitions["FactBatch"] = new JsonObject
        {
            ["type"] = "array",
            ["maxItems"] = FactEvents.MostEvents,
            ["items"] = schemas.Reference("FactEvent"),
        };
        foreach (var table in FactTable.All)
        {
            schemas.Definitions[$"{table.Name}_event"] = JsonSchemas.Described(
                Envelope(table.Name, new() { ["type"] = JsonSchemas.ArrayOf(["string", "null"]) }, DataOf(table)),
                table.Rule.Doc
            );
        }

        foreach (var message in Published)
        {
            schemas.Definitions[$"{message.Name}Event"] = Envelope(
                message.Name.ToLowerInvariant(),
                Text(),
                schemas.Of(message)
            );
        }

        return JsonSchemas.Print(
            new JsonObject
            {
                ["$schema"] = "http://json-schema.org/draft-07/schema#",
                ["definitions"] = schemas.Definitions,
            }
        );
    }

    private static JsonObject Text() => new() { ["type"] = "string" };

    private static JsonObject Envelope(string name, JsonObject market, JsonObject data) =>
        new()
        {
            ["type"] = "object",
            ["required"] = JsonSchemas.ArrayOf(["specversion", "type", "source", "id", "data"]),
            ["properties"] = new JsonObject
            {
                ["specversion"] = new JsonObject { ["const"] = "1.0" },
                ["type"] = new JsonObject { ["const"] = CloudEvent.TypePrefix + name },
                ["source"] = Text(),
                ["id"] = Text(),
                ["time"] = Text(),
                ["datacontenttype"] = Text(),
                ["market"] = market,
                ["sequence"] = Text(),
                ["abridged"] = Text(),
                ["data"] = data,
            },
        };

    private static JsonObject DataOf(FactTable table)
    {
        var properties = new JsonObject
        {
            ["revision"] = new JsonObject
            {
                ["type"] = JsonSchemas.ArrayOf(["integer", "string"]),
                ["minimum"] = 1,
                ["maximum"] = Outcome.HighestRevision,
            },
            ["withdrawn"] = new JsonObject { ["type"] = "boolean" },
        };
        foreach (var column in table.Columns)
        {
            var schema =
                column.IsFlag ? new JsonObject { ["type"] = "boolean" }
                : column.Choices.Count > 0 ? new JsonObject { ["enum"] = JsonSchemas.ArrayOf(column.Choices) }
                : Text();
            var holds = column.Rule.Holds is Holds.Unspecified or Holds.Product
                ? ""
                : $" ({column.Rule.Holds.ToString().ToLowerInvariant()})";
            properties[column.Name] = JsonSchemas.Described(
                schema,
                $"{(column.Rule.Key ? "Key. " : "")}{column.Rule.Doc}{holds}"
            );
        }

        // A withdrawal needs only the key.
        return new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = false,
            ["properties"] = properties,
            ["required"] = JsonSchemas.ArrayOf(["revision", .. Needed(table.KeyColumns)]),
            ["if"] = JsonNode.Parse("""{"required": ["withdrawn"], "properties": {"withdrawn": {"const": true}}}"""),
            ["else"] = new JsonObject { ["required"] = JsonSchemas.ArrayOf(Needed(table.Columns)) },
        };

        static IEnumerable<string> Needed(IEnumerable<FactColumn> columns) =>
            columns.Where(column => !column.Rule.Optional).Select(column => column.Name);
    }
}
