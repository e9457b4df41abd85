using System.CommandLine;
using Capsettle.Cli.Alone;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Comparing;

/// <summary>Settles a case, changes its rules, and settles it again.</summary>
internal static class CompareCommand
{
    private static readonly Option<string> From = RulesFlag.Create(
        "--from",
        "The first set of rules; by default tariff."
    );
    private static readonly Option<string> To = RulesFlag.Create(
        "--to",
        "The second set of rules; by default manual18."
    );
    private static readonly Option<string> Output = new("--out")
    {
        Description = "A folder for the changes as CSV files.",
        HelpName = "DIR",
    };

    public static Command Create()
    {
        var command = new Command("compare", "Show, line by line, what two sets of rules change in a case.")
        {
            SettleCommand.CaseFolder,
            From,
            To,
            Output,
            SellerFlag.Flag,
            Server.Url,
        };
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var stdout = parsed.InvocationConfiguration.Output;
        var from = parsed.GetValue(From) ?? RuleSet.Tariff;
        var to = parsed.GetValue(To) ?? RuleSet.AllOfManual18;
        var input = Case.Read(
                new DiskPath(parsed.GetRequiredValue(SettleCommand.CaseFolder)),
                ReadFlags.From(parsed),
                parsed.NewFindings()
            )
            .Under(from)
            .OwnedBy(parsed.GetValue(SellerFlag.Flag));
        await using var workspace = await Workspace.OpenAsync(
            parsed.GetValue(Server.Url),
            parsed.InvocationConfiguration.Error,
            cancel
        );
        var market = workspace.Market;
        var before = await Settlement.FetchAsync(market, await input.LoadAsync(market));
        await market.SubmitAsync([RulesFlag.FactOf(to)]);
        var after = await Settlement.FetchAsync(market, await input.CheckAsync(market));
        if (input.IsRefused(parsed.InvocationConfiguration.Error))
        {
            return ExitStatus.BadInput;
        }

        var seller = input.SoleSeller();
        before = before.For(seller);
        after = after.For(seller);
        var comparison = new Comparison(before, after);
        if (parsed.GetValue(Output) is { } path)
        {
            OutputFolder.Write(path, folder => Write(folder, comparison), cancel);
        }

        var lines = new WithheldFilter(PartyRole.Seller, seller ?? "");
        var wholeness = Wholeness.Of(lines.Behind(before.Gaps.Concat(after.Gaps)));
        Print(stdout, comparison, from, to, wholeness.IsWhole);
        Summary.WriteNotice(stdout, wholeness);
        foreach (
            var (rules, gaps) in new[] { (from, before.Gaps), (to, after.Gaps) }.Where(side => side.Gaps.Count > 0)
        )
        {
            await stdout.WriteLineAsync(
                $"{stdout.NewLine}{Summary.Count(gaps.Count, "gap")} under {rules}: what depends on them is withheld, and is no part of the change"
            );
            Summary.WriteGaps(stdout, gaps, int.MaxValue);
        }

        return before.Gaps.Count + after.Gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps;
    }

    private static void Print(TextWriter output, Comparison comparison, string from, string to, bool isWhole)
    {
        if (comparison.Verdicts.Count > 0)
        {
            TextTable.Write(
                output,
                ["Request", from, to],
                comparison.Verdicts.Select(change => new[] { change.Id, change.From, change.To })
            );
            output.WriteLine();
        }

        if (comparison.Lines.Count == 0)
        {
            output.WriteLine($"No charge {(isWhole ? "" : "that can be worked out ")}differs between {from} and {to}.");
            return;
        }

        TextTable.Write(
            output,
            ["Charge", "Days", $"{from}, a day", $"{to}, a day", ">Change, in all"],
            comparison.Lines.Select(line =>
                new[]
                {
                    string.Join(' ', line.Payer.Where(part => part.Length > 0)),
                    $"{line.Days}",
                    InWords(line.From),
                    InWords(line.To),
                    line.Total is { } total ? Summary.Dollars(total) : "not known",
                }
            )
        );
        output.WriteLine(
            $"{output.NewLine}From {from} to {to}, the amount billed{(isWhole ? "" : ", as far as it is known,")} changes by {Summary.Dollars(Money.Sum(comparison.Lines.Select(line => line.Total).OfType<Money>()))}."
        );
    }

    private static string InWords(Side side) =>
        side switch
        {
            { Amount: null } => "withheld",
            { Mw: "" } => "none",
            _ =>
                $"{Summary.Dollars(side.Amount.Value)} on {side.Mw.ToDecimal().InWords()} MW at ${side.Rate.ToDecimal().InWords()}",
        };

    private static void Write(string folder, Comparison comparison)
    {
        Csv.Write(
            folder,
            "changes.csv",
            "charge,seller,resource,zone,product,basis,start,end,from_mw,from_rate,from_amount,to_mw,to_rate,to_amount,change",
            comparison.Lines,
            line =>
                [
                    .. line.Payer.Select(Csv.Text),
                    line.Days.Start.ToText(),
                    line.Days.End.ToText(),
                    .. Cells(line.From),
                    .. Cells(line.To),
                    $"{line.Total}",
                ]
        );
        Csv.Write(folder, "verdict_changes.csv", "id,from,to", comparison.Verdicts, change =>
            [Csv.Text(change.Id), change.From, change.To]
        );

        static string[] Cells(Side side) => [side.Mw, side.Rate, $"{side.Amount}"];
    }
}
