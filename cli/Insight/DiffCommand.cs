using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class DiffCommand
{
    private static readonly Argument<string[]> Folders = new("BEFORE AFTER")
    {
        Description = "Two case folders. Without them, statements or markets on the server.",
        Arity = new(0, 2),
    };
    private static readonly Option<long> Statement = new("--statement")
    {
        HelpName = "N",
        Description = "On a server: the later version of a statement.",
    };

    private static readonly Option<string> Against = Flag(
            "--against",
            "N|MARKET",
            "With --statement, an earlier version; by default the one before. Otherwise the market to compare --market with."
        ),
        Seller = Flag("--seller", "S", "Show only this seller's charges."),
        Lse = Flag("--lse", "L", "Show only this LSE's credits.");

    public static Command Create()
    {
        var command = new Command(
            "diff",
            "Show what differs between two cases, markets or versions of a statement, and which facts caused it."
        )
        {
            Folders,
            Statement,
            Against,
            Seller,
            Lse,
        };
        AddFlags(command);
        command.SetAction(
            (parsed, cancel) =>
                (
                    parsed.GetValue(Folders) ?? [],
                    parsed.GetValue(Statement) != 0 || parsed.Text(Against).Length > 0
                ) switch
                {
                    ([var before, var after], false) => OfCasesAsync(parsed, before, after, cancel),
                    ([], true) => OnServerAsync(parsed, cancel),
                    _ => throw new UsageException(
                        "Give two case folders; or, on a server, --statement N or --against MARKET."
                    ),
                }
        );
        return command;
    }

    private static async Task<int> OnServerAsync(ParseResult parsed, CancellationToken cancel)
    {
        using var server = Connect(parsed, "two case folders");
        var market = server.Client(parsed.GetRequiredValue(Server.Market), cancel);
        var against = parsed.Text(Against);
        if (parsed.GetValue(Statement) is not 0 and var statement)
        {
            var earlier =
                against.Length == 0 ? 0
                : long.TryParse(against, out var number) ? number
                : throw new UsageException($"--against: '{against}' is not a statement's number.");
            var request = new CompareStatementsRequest
            {
                Market = market.Name,
                Statement = statement,
                Against = earlier,
                Seller = parsed.Text(Seller),
                Lse = parsed.Text(Lse),
            };
            return parsed.Print(await market.Insight.CompareStatementsAsync(request, market.Options));
        }

        return parsed.Print(await CompareAsync(parsed, against, market));
    }

    private static async Task<int> OfCasesAsync(
        ParseResult parsed,
        string before,
        string after,
        CancellationToken cancel
    )
    {
        var stderr = parsed.InvocationConfiguration.Error;
        await using var first = await Workspace.OpenAsync(parsed.GetValue(Server.Url), stderr, cancel);
        await using var second = parsed.GetValue(Server.Url) is { } url
            ? await Workspace.OpenAsync(url, stderr, cancel)
            : null;
        var later = second?.Market ?? first.Market.Beside("after");
        var isRefused = false;
        foreach (var (folder, market) in new[] { (before, first.Market), (after, later) })
        {
            var input = Case.Read(new DiskPath(folder), ReadFlags.From(parsed), parsed.NewFindings());
            await input.LoadAsync(market);
            isRefused |= input.IsRefused(stderr);
        }

        return isRefused
            ? ExitStatus.BadInput
            : parsed.Print(
                new Comparison(await CompareAsync(parsed, first.Market.Name, later)) { Before = before, After = after }
            );
    }

    private static async Task<Comparison> CompareAsync(ParseResult parsed, string against, MarketClient market) =>
        await market.Insight.CompareMarketsAsync(
            new CompareMarketsRequest
            {
                Market = market.Name,
                Against = against,
                Seller = parsed.Text(Seller),
                Lse = parsed.Text(Lse),
            },
            market.Options
        );
}
