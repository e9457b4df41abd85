using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Cli.Alone;

/// <summary>An LSE's credits, from PJM's posted totals and its own obligations.</summary>
internal static class CreditsCommand
{
    private const string LastCent =
        "The last cent of a credit may differ from the bill: spare cents go by every LSE's obligation, and those are not known here.";

    private static readonly Option<string> Output = new("--out")
    {
        Description = "The folder for the results.",
        HelpName = "DIR",
        Required = true,
    };

    public static Command Create()
    {
        var command = new Command(
            "credits",
            "Work out an LSE's credits from posted daily totals and the RTO's obligation."
        )
        {
            SettleCommand.CaseFolder,
            Output,
        };
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var stdout = parsed.InvocationConfiguration.Output;
        var findings = parsed.NewFindings();
        var path = parsed.GetRequiredValue(SettleCommand.CaseFolder);
        var input = Case.Read(new DiskPath(path), ReadFlags.From(parsed), findings);
        if (findings.Errors.Count == 0 && !input.Listed.Exists(fact => fact.PostedTotals is not null))
        {
            findings.Error(
                new Finding(path, null, null, "it has no row in posted_totals, so there is nothing to share.")
            );
        }

        await using var services = await Embedded.StartAsync(cancel);
        var market = services.Client(cancel);
        await input.LoadAsync(market);
        if (input.IsRefused(parsed.InvocationConfiguration.Error))
        {
            return ExitStatus.BadInput;
        }

        List<Gap> gaps = [];
        var credits = await market.AllAsync(market.Allocation.ListPostedCreditsAsync, reply =>
        {
            gaps = [.. reply.Gaps];
            return (reply.Credits, reply.NextPageToken);
        });
        OutputFolder.Write(parsed.GetRequiredValue(Output), folder => Write(folder, credits, gaps), cancel);
        TextTable.Write(
            stdout,
            ["LSE", "Charge", ">Days", ">Credited"],
            credits
                .GroupBy(credit => (credit.Lse, credit.Charge))
                .Select(days =>
                    new[]
                    {
                        days.Key.Lse,
                        days.Key.Charge,
                        $"{days.Count():N0}",
                        Summary.Dollars(
                            Money.Sum(days.Select(day => Money.Parse(day.Amount))),
                            gaps.Exists(new WithheldFilter(PartyRole.Lse).OfKind(days.Key.Charge).IsTouchedBy)
                        ),
                    }
                )
                .InOrder(row => row)
        );
        await stdout.WriteLineAsync($"{stdout.NewLine}{LastCent}{stdout.NewLine}{Summary.Count(gaps.Count, "gap")}.");
        Summary.WriteGaps(stdout, gaps, int.MaxValue);
        return gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps;
    }

    private static void Write(string folder, List<PostedCredit> credits, List<Gap> gaps)
    {
        Csv.Write(folder, "credits.csv", "date,charge,lse,amount,total,ucap_mw,rto_ucap_mw", credits, row =>
            [row.Date, row.Charge, Csv.Text(row.Lse), row.Amount, row.Total, row.UcapMw, row.RtoUcapMw]
        );
        ResultFiles.WriteGaps(folder, gaps);
    }
}
