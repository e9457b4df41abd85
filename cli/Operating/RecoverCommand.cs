using System.CommandLine;
using System.Text.Json;
using Capsettle.Contracts;
using Google.Protobuf;

namespace Capsettle.Cli.Operating;

/// <summary>Brings every service back to the stored facts, after a database was rewound.</summary>
internal static class RecoverCommand
{
    public static Command Create()
    {
        var billedThrough = new Option<long>("--billed-through")
        {
            Description = "The highest statement number that billing holds, once it has emptied its queue; 0 if none.",
            HelpName = "N",
            Required = true,
        };
        var statements = new Option<string>("--statements")
        {
            Description =
                "Billing's copies of statements that the database lost: JSON statements or events, one a line.",
            HelpName = "FILE",
        };
        var command = new Command(
            "recover",
            "Bring every service back to the stored facts, after a restore or a failover."
        )
        {
            billedThrough,
            statements,
        };
        return Server.Calling(command, async (parsed, market) =>
        {
            var request = new RecoverRequest { Market = market.Name, BilledThrough = parsed.GetValue(billedThrough) };
            if (parsed.GetValue(statements) is { } file)
            {
                request.Statements.AddRange(Read(file));
            }

            var reply = await market.Market.RecoverAsync(request, market.Options);
            return parsed.Print(reply, output => Describe(output, reply));
        });
    }

    private static void Describe(TextWriter output, RecoverResponse reply)
    {
        foreach (var doubt in reply.Doubts)
        {
            output.WriteLine(doubt.Message);
        }

        output.WriteLine(
            $"Every service now works from the stored facts. The last statement is number {reply.LastStatement}."
        );
        output.WriteLine("Before the next close, have publishers send again what the database may have lost.");
    }

    private static IEnumerable<Statement> Read(string file)
    {
        if (!File.Exists(file))
        {
            throw new UsageException($"--statements: there is no file '{file}'.");
        }

        return File.ReadLines(file)
            .Index()
            .Where(line => !string.IsNullOrWhiteSpace(line.Item))
            .Select(line => Parse(line.Item, $"{file}, line {line.Index + 1}"));
    }

    private static Statement Parse(string line, string place)
    {
        try
        {
            using var json = JsonDocument.Parse(line);
            var root = json.RootElement;
            var isEvent = root.ValueKind == JsonValueKind.Object && root.TryGetProperty("data", out _);
            return Statement.Parser.ParseJson(isEvent ? root.GetProperty("data").GetRawText() : line);
        }
        catch (Exception error) when (error is JsonException or InvalidJsonException or InvalidProtocolBufferException)
        {
            throw new UsageException($"{place}: this is not a statement. {error.Message}");
        }
    }
}
