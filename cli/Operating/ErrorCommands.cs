using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;

namespace Capsettle.Cli.Operating;

/// <summary>Working with the error queue.</summary>
internal static class ErrorCommands
{
    private static readonly Argument<string?> SomeId = new("ID")
    {
        Description = "One message; by default all.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private static readonly Argument<string?> OneId = new("ID") { Description = "The message." };

    public static Command Create() =>
        new("errors", "Work with messages that could not be handled.")
        {
            Server.Calling(
                new Command("list", "List them, each with its reason. With an id, show every fault.") { SomeId },
                ListAsync
            ),
            Server.Calling(
                new Command("replay", "Have them handled again, and show what became of each.") { SomeId },
                ReplayAsync
            ),
            Server.Calling(new Command("discard", "Delete one for good.") { OneId }, DiscardAsync),
        };

    private static async Task<int> ListAsync(ParseResult parsed, MarketClient market)
    {
        var request = new ErrorsRequest { Id = parsed.GetValue(SomeId) ?? "" };
        var messages = new List<FailedMessage>();
        do
        {
            var page = await market.Errors.ListErrorsAsync(request, market.Options);
            messages.AddRange(page.Messages);
            request.PageToken = page.NextPageToken;
        } while (request.PageToken.Length > 0);
        return Print(parsed, messages, isNamed: request.Id.Length > 0);
    }

    private static async Task<int> ReplayAsync(ParseResult parsed, MarketClient market)
    {
        var request = new ErrorsRequest { Id = parsed.GetValue(SomeId) ?? "" };
        var reply = await market.Errors.ReplayErrorsAsync(request, market.Options);
        return Print(parsed, reply.Messages, isNamed: request.Id.Length > 0);
    }

    private static async Task<int> DiscardAsync(ParseResult parsed, MarketClient market)
    {
        var request = new ErrorsRequest { Id = parsed.GetValue(OneId) ?? "" };
        var reply = await market.Errors.DiscardErrorAsync(request, market.Options);
        return parsed.PrintRows(reply.Messages, "id", "queue", "failed_at", "bytes", "reason", "body");
    }

    private static int Print(ParseResult parsed, IReadOnlyList<FailedMessage> messages, bool isNamed)
    {
        string[] columns = ["id", "outcome", "queue", "failed_at", "bytes", "reason"];
        var status = parsed.PrintRows(messages, isNamed ? [.. columns, "body"] : columns);
        if (
            isNamed
            && !parsed.GetValue(Server.Json)
            && messages[0] is { Faults: > 0, Outcome: not FailedMessage.Handled }
        )
        {
            WriteFaults(parsed.InvocationConfiguration.Output, messages[0]);
        }

        return status;
    }

    private static void WriteFaults(TextWriter output, FailedMessage message)
    {
        var rows = message
            .Refused.SelectMany(
                refused => refused.Faults,
                (refused, fault) => new[] { refused.EventId, refused.Table, fault.Field, fault.Cause }
            )
            .ToList();
        output.WriteLine();
        TextTable.Write(output, ["event", "table", "field", "cause"], rows);
        if (rows.Count < message.Faults)
        {
            output.WriteLine($"{message.Faults - rows.Count:N0} more faults were too many to keep.");
        }
    }
}
