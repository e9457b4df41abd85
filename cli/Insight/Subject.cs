using System.CommandLine;
using Capsettle.Cli.Alone;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Settling;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Platform.Hosting;

namespace Capsettle.Cli.Insight;

/// <summary>What a question is about: a case folder, settled for this run, or without one a market on a server.</summary>
internal static class Subject
{
    public static Argument<string?> Folder { get; } =
        new("CASE")
        {
            Description = "A case folder. Without one, the market on the server.",
            Arity = ArgumentArity.ZeroOrOne,
        };

    public static Command Asking(Command command, Func<ParseResult, MarketClient, Task<int>> ask)
    {
        command.Add(Folder);
        AddFlags(command);
        command.Add(RulesFlag.Flag);
        command.Add(BillFlag.Flag);
        command.SetAction(
            async (parsed, cancel) =>
            {
                if (parsed.GetValue(Folder) is not { } folder)
                {
                    if (parsed.GetValue(BillFlag.Flag) is not null)
                    {
                        throw new UsageException("--bill: a server's market has its own years. Give a case folder.");
                    }

                    using var server = parsed.GetValue(RulesFlag.Flag) is null
                        ? Connect(parsed, "a case folder")
                        : throw new UsageException("--rules: a server's market has its own rules. Give a case folder.");
                    return await ask(parsed, server.Client(parsed.GetRequiredValue(Server.Market), cancel));
                }

                var opening = Workspace.OpenAsync(
                    parsed.GetValue(Server.Url),
                    parsed.InvocationConfiguration.Error,
                    cancel
                );
                var input = Case.Read(new DiskPath(folder), ReadFlags.From(parsed), parsed.NewFindings())
                    .Under(parsed.GetValue(RulesFlag.Flag))
                    .Billing(parsed.GetValue(BillFlag.Flag));
                await using var workspace = await opening;
                await LoadAsync(input, workspace.Market, SellerAskedAbout(parsed));
                return input.IsRefused(parsed.InvocationConfiguration.Error)
                    ? ExitStatus.BadInput
                    : await ask(parsed, workspace.Market);
            }
        );
        return command;
    }

    public static void AddFlags(Command command)
    {
        command.Add(Server.Url);
        command.Add(Server.Market);
        command.Add(Server.Json);
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
    }

    public static Server Connect(ParseResult parsed, string otherwise) =>
        new(
            parsed.GetValue(Server.Url)
                ?? Settings.FromEnvironment.Optional("SERVER")
                ?? throw new UsageException($"Give {otherwise} or --server URL, or set CAPSETTLE_SERVER.")
        );

    /// <summary>Null where the file has problems, which have been reported.</summary>
    public static Table? ReadTable(this ParseResult parsed, string path, TableSchema schema)
    {
        var findings = parsed.NewFindings();
        var table = File.Exists(path)
            ? TableReader.ReadFile(new DiskPath(path), schema, ReadFlags.From(parsed), findings)
            : throw new UsageException($"'{path}' is not a file.");
        return findings.Report(parsed.InvocationConfiguration.Error) ? null : table;
    }

    public static Option<string> Flag(string name, string value, string description, bool required = false) =>
        new(name)
        {
            HelpName = value,
            Description = description,
            Required = required,
        };

    /// <summary>Blank where the flag is not given.</summary>
    public static string Text(this ParseResult parsed, Option<string> flag) => parsed.GetValue(flag)?.Trim() ?? "";

    /// <summary>Blank where the question is not about one seller alone.</summary>
    private static string SellerAskedAbout(ParseResult parsed)
    {
        return ValueOf("--lse").Length == 0 ? ValueOf("--seller") : "";

        string ValueOf(string name) =>
            parsed.CommandResult.Command.Options.FirstOrDefault(flag => flag.Name == name) is Option<string> flag
                ? parsed.Text(flag)
                : "";
    }

    /// <summary>
    /// Here --seller also picks one seller out of a whole market, whose answers must not change. So the case is taken
    /// as that seller's own facts only where it cannot be a whole market: it has no obligations, or it has problems.
    /// </summary>
    public static async Task LoadAsync(Case input, MarketClient market, string seller)
    {
        await input.SendAsync(market);
        if (seller.Length > 0 && input.SoleSeller() is null)
        {
            await market.CatchUpAsync();
            var problems = await market.ProblemsAsync();
            if (!input.HasObligations || problems.Exists(problem => !problem.Warning))
            {
                await market.SubmitAsync([SellerFlag.FactOf(seller)]);
            }
        }

        await input.CheckAsync(market);
    }
}
