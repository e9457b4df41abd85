using System.CommandLine;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;

namespace Capsettle.Cli.Operating;

/// <summary>Seeing and deleting scratch markets.</summary>
internal static class ScratchCommands
{
    private static readonly Argument<string> Name = new("NAME")
    {
        Description = "The market, as `scratch list` names it.",
    };

    public static Command Create() =>
        new("scratch", "Work with a server's scratch markets.")
        {
            Server.Calling(
                new Command("list", "List yours, each with its size and expiry. An operator sees everybody's."),
                ListAsync
            ),
            Server.Calling(
                new Command("delete", "Delete one for good. Its name cannot be used again.") { Name },
                DeleteAsync
            ),
        };

    private static async Task<int> ListAsync(ParseResult parsed, MarketClient market)
    {
        var reply = await market.Market.ListScratchMarketsAsync(new ListScratchMarketsRequest(), market.Options);
        return parsed.Print(reply, output =>
        {
            Replies.WriteTable(output, reply.Markets);
            if (reply.Quota is { } quota)
            {
                output.WriteLine(
                    $"Your quota is {quota.Markets} markets, with {quota.Entries:N0} entries and {quota.Bytes:N0} bytes in all."
                );
            }
        });
    }

    private static async Task<int> DeleteAsync(ParseResult parsed, MarketClient market)
    {
        var name = parsed.GetRequiredValue(Name);

        // The API takes any name, so that deleting twice does no harm. A person who mistypes one must be told.
        var held = await market.Market.ListScratchMarketsAsync(new ListScratchMarketsRequest(), market.Options);
        if (!held.Markets.Any(one => one.Market == name))
        {
            throw new UsageException($"'{name}' is none of the markets that `scratch list` shows.");
        }

        var reply = await market.Market.DropMarketAsync(new MarketRequest { Market = name }, market.Options);
        return parsed.Print(reply, output => output.WriteLine($"Deleted {name}."));
    }
}
