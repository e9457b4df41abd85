using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Capsettle.Tests.Support;
using Json.Schema;

namespace Capsettle.Tests.Contracts;

/// <summary>Holds real messages against asyncapi.yaml and its schemas, as they are in the checkout.</summary>
public static class Published
{
    private static readonly string[] Channels = Regex.Split(
        File.ReadAllText(Repo.File("contracts", "asyncapi.yaml")),
        @"\n  (?=\w+:\n    address:)"
    );
    private static readonly ConcurrentDictionary<string, JsonSchema> Schemas = [];

    public static bool IsValid(string definition, JsonNode json)
    {
        var schema = Schemas.GetOrAdd(definition, Load);
        lock (schema)
        {
            return schema.Evaluate(json).IsValid;
        }
    }

    /// <summary>A reply comes through the default exchange, and has no address in the contract.</summary>
    public static void AssertDescribes(string exchange, string routingKey, JsonNode sent)
    {
        var definition = "ReceiptEvent";
        if (exchange != "")
        {
            var channel = Assert.Single(Channels, text =>
                Regex.Match(text, "address: '(.*)'") is { Success: true } address
                && Regex.IsMatch(
                    routingKey,
                    $"^{Regex.Replace(address.Groups[1].Value.Replace(".", @"\."), @"\{\w+\}", "[^.]+")}$"
                )
            );
            definition = Regex.Match(channel, @"#/definitions/(\w+)").Groups[1].Value;
            Assert.Contains(Channels, text => text.Contains($"exchange: {{name: {exchange}, type: topic"));
        }

        Assert.True(IsValid(definition, sent), $"This is no {definition}: {sent.ToJsonString()}");
    }

    /// <summary>Readers must allow new fields, so the contract does. Here a field that it does not describe is a fault.</summary>
    private static JsonSchema Load(string definition)
    {
        var document = JsonNode.Parse(File.ReadAllText(Repo.File("contracts", "event-schemas.json")))!;
        foreach (
            var (_, schema) in document["definitions"]!
                .AsObject()
                .Where(named => named.Value!["properties"] is not null)
        )
        {
            schema!["additionalProperties"] = false;
        }

        document["allOf"] = new JsonArray(new JsonObject { ["$ref"] = $"#/definitions/{definition}" });
        return JsonSchema.FromText(document.ToJsonString());
    }
}
