using System.CommandLine;
using Capsettle.Cli.Alone;
using Capsettle.Cli.Cases;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Studies;
using Capsettle.Cli.Workbook;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Settling;

internal static class SettleCommand
{
    public static Argument<string> CaseFolder { get; } =
        new("CASE") { Description = "A folder with one CSV file for each table." };

    public static Command Settle()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the results.",
            HelpName = "DIR",
            Required = true,
        };
        var command = new Command("settle", "Work out every charge and credit of a case.")
        {
            CaseFolder,
            output,
            Server.Url,
            ResultWorkbook.Flag,
        };
        AddSharedFlags(command);
        command.SetAction(
            (parsed, cancel) =>
                RunAsync(
                    parsed,
                    settlement => Write(settlement, parsed, parsed.GetRequiredValue(output), cancel),
                    cancel
                )
        );
        return command;
    }

    public static Command Validate()
    {
        var command = new Command(
            "validate",
            "Check a case or a study, and list what it lacks, without writing anything."
        )
        {
            CaseFolder,
        };
        AddSharedFlags(command);
        command.SetAction(
            (parsed, cancel) =>
                StudyValidation.Run(parsed, parsed.GetRequiredValue(CaseFolder)) is { } status
                    ? Task.FromResult(status)
                    : RunAsync(parsed, write: null, cancel)
        );
        return command;
    }

    /// <summary>The flags that say how a case is read and reported on, whether or not its results are written.</summary>
    private static void AddSharedFlags(Command command)
    {
        command.Add(RulesFlag.Flag);
        command.Add(BillFlag.Flag);
        command.Add(SellerFlag.Flag);
        command.Add(RatingsFlag.Flag);
        command.Add(SettleJson.Flag);
        PeriodFlags.AddTo(command);
        ReadFlags.AddTo(command);
        command.Add(CaseFindings.Strict);
    }

    private static void Write(Settlement settlement, ParseResult parsed, string path, CancellationToken cancel) =>
        OutputFolder.Write(
            path,
            folder =>
            {
                ResultFiles.WriteInto(folder, settlement);
                MonthEndOutput.WriteFiles(folder, settlement.MonthEnd);
                ResultWorkbook.Add(parsed, settlement, folder, path);
            },
            [.. PerformanceFiles.Names, .. MonthEndOutput.Names],
            cancel
        );

    /// <summary>Gives this run's market the facts that month end assumes, so that every file rests on the same ones.</summary>
    private static async Task<MonthEnd> AssumeAsync(MarketClient market, DateOnly asOf, string? seller)
    {
        var request = Insight.MonthEndCommand.RequestOf(market, asOf, market.Days);
        request.Seller = seller ?? "";
        var monthEnd = await market.Insight.GetMonthEndAsync(request, market.Options);
        await market.SubmitAsync(monthEnd.Assumptions.Select(assumption => assumption.Fact));
        await market.CatchUpAsync();
        return monthEnd;
    }

    /// <summary>Long tables have been in memory too long for the collector to look at them again by itself.</summary>
    private static void MakeRoomForResults(Case input)
    {
        const int RowsWorthCollecting = 250_000;
        if (input.Series.Sum(table => table.Count) >= RowsWorthCollecting)
        {
            input.ForgetSeries();
            GC.Collect();
        }
    }

    private static async Task<int> RunAsync(ParseResult parsed, Action<Settlement>? write, CancellationToken cancel)
    {
        var stdout = parsed.InvocationConfiguration.Output;
        var stderr = parsed.InvocationConfiguration.Error;
        var findings = parsed.NewFindings();
        var asOf = PeriodFlags.AsOf(parsed);
        var days = PeriodFlags.Days(parsed);
        using var progress = new ProgressLine(stderr);
        progress.Show("Reading the case");
        var opening = Workspace.OpenAsync(parsed.GetValue(Server.Url), stderr, cancel);
        var input = Case.Read(new DiskPath(parsed.GetRequiredValue(CaseFolder)), ReadFlags.From(parsed), findings)
            .Under(parsed.GetValue(RulesFlag.Flag))
            .Billing(parsed.GetValue(BillFlag.Flag));
        if (findings.Errors.Count == 0 && input.Facts.All(fact => fact.Rules is not null))
        {
            findings.Warn(
                new Finding(
                    parsed.GetRequiredValue(CaseFolder),
                    null,
                    null,
                    "its tables are empty. Fill in resources, capacity, prices and commitments first."
                )
            );
        }

        RatingsFlag.Apply(parsed, input, findings);
        var factsRead = input.Count;
        var seller = input.OwnedBy(parsed.GetValue(SellerFlag.Flag)).SoleSeller();
        await using var workspace = await opening;
        var market = workspace.Market;

        progress.Show($"Settling {input.Count:N0} facts");
        var problems = await input.LoadAsync(market);
        progress.Clear();
        if (input.IsRefused(stderr))
        {
            SettleJson.Print(parsed, findings);
            return ExitStatus.BadInput;
        }

        market = market.KeptTo(days);
        var monthEnd = asOf is null ? null : await AssumeAsync(market, asOf.Value, seller);
        if (write is null)
        {
            var gaps = await market.GapsAsync();
            if (!SettleJson.Print(parsed, findings, gaps, monthEnd: monthEnd))
            {
                await stdout.WriteLineAsync(
                    $"{Summary.Count(factsRead, "fact")}, no problems, {Summary.Count(gaps.Count, "gap")}."
                );
                Summary.WriteGaps(stdout, gaps, int.MaxValue);
                MonthEndOutput.WriteAssumptions(stdout, monthEnd ?? new MonthEnd(), int.MaxValue);
            }

            return gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps;
        }

        progress.Show("Writing charges and credits");
        MakeRoomForResults(input);
        var settlement = (await Settlement.FetchAsync(market, problems)).CutTo(days).For(seller) with
        {
            MonthEnd = monthEnd,
        };
        write(settlement);
        progress.Clear();
        if (!SettleJson.Print(parsed, findings, settlement.Gaps, settlement, monthEnd))
        {
            Summary.Write(stdout, settlement);
            MonthEndOutput.WriteSummary(stdout, monthEnd);
        }

        return settlement.Gaps.Count == 0 ? ExitStatus.Done : ExitStatus.Gaps;
    }
}
