using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Capsettle.Files.Tables;
using static Capsettle.Cli.Insight.ComparisonText;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class AdviseCommand
{
    private static readonly Option<string> Seller = Flag(
            "--seller",
            "S",
            "The seller whose charges are to be lowered.",
            required: true
        ),
        Today = Flag("--today", "D", "The day on which the requests would be submitted; by default today."),
        Prices = Flag(
            "--prices",
            "FILE",
            "What sources cost: source_type, source and price, in dollars per MW-day. Any other costs nothing."
        ),
        Output = Flag("--out", "DIR", "A folder for replacements.csv, with the proposed requests alone.");

    private static readonly TableSchema PriceTable = new(
        "source_prices",
        [
            new("source_type", CellKind.Choice, true),
            new("source", CellKind.Text, true),
            new("price", CellKind.Number, true),
        ]
    );

    public static Command Create() =>
        Asking(
            new Command("advise", "Propose the replacements that would save a seller the most.")
            {
                Seller,
                Today,
                Prices,
                Output,
            },
            async (parsed, market) =>
            {
                var request = new AdviseRequest
                {
                    Market = market.Name,
                    Seller = parsed.Text(Seller),
                    Today = parsed.Text(Today),
                };
                if (
                    parsed.GetValue(Output) is { Length: > 0 } path
                    && parsed.GetValue(Folder) is { } folder
                    && FullPath(path) == FullPath(folder)
                )
                {
                    throw new UsageException(
                        "--out: that is the case's own folder, whose replacements.csv would be lost. Give another."
                    );
                }

                if (parsed.GetValue(Prices) is { } file)
                {
                    if (parsed.ReadTable(file, PriceTable) is not { } table)
                    {
                        return ExitStatus.BadInput;
                    }

                    request.Prices.Add(
                        table.Rows.Select(row => new SourcePrice
                        {
                            SourceType = row.Cells[0],
                            Source = row.Cells[1],
                            Price = row.Cells[2],
                        })
                    );
                }

                var advice = await market.Insight.AdviseAsync(request, market.Options);
                if (parsed.GetValue(Output) is { } target)
                {
                    OutputFolder.Write(target, into => WriteRequests(into, advice), market.Options.CancellationToken);
                }

                return parsed.Print(
                    advice,
                    output => Write(output, advice),
                    advice.Gaps.Count > 0 ? ExitStatus.Gaps : ExitStatus.Done
                );
            }
        );

    private static string FullPath(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    private static void WriteRequests(string folder, Advice advice) =>
        Csv.Write(
            folder,
            "replacements.csv",
            "id,seller,resource,source_type,source,ucap_mw,start,end,submitted,product",
            advice.Proposals.Select(proposal => proposal.Request),
            row =>
                [
                    Csv.Text(row.Id),
                    Csv.Text(row.Seller),
                    Csv.Text(row.Resource),
                    row.SourceType,
                    Csv.Text(row.Source),
                    row.UcapMw,
                    row.Start,
                    row.End,
                    row.Submitted,
                    row.Product,
                ]
        );

    private static void Write(TextWriter output, Advice advice)
    {
        var isPartial = advice.Wholeness is { IsWhole: false };
        if (advice.Proposals.Count == 0 && isPartial)
        {
            var charges = Dollars(advice.ChargesBefore, isPartial);
            output.WriteLine(TextTable.Printable($"No replacement was found. {advice.Seller}'s charges: {charges}."));
        }
        else if (advice.Proposals.Count == 0)
        {
            output.WriteLine(
                TextTable.Printable(
                    $"No replacement was found that lowers {advice.Seller}'s charges of {Dollars(advice.ChargesBefore)}."
                )
            );
        }
        else
        {
            TextTable.Write(
                output,
                ["Request", "Replaces", "With", ">MW", "Start", "End", "Submit by", ">Source's cost"],
                advice.Proposals.Select(one =>
                    new[]
                    {
                        one.Request.Id,
                        $"{one.Request.Resource} ({one.Request.Product})",
                        $"{one.Request.SourceType} {one.Request.Source}",
                        one.Request.UcapMw,
                        one.Request.Start,
                        one.Request.End,
                        one.SubmitBy,
                        Dollars(one.SourceCost),
                    }
                )
            );
            output.WriteLine();
            output.WriteLine(
                $"Saving: {Dollars(advice.Saving)}. Charges fall from {Dollars(advice.ChargesBefore, isPartial)} to {Dollars(advice.ChargesAfter, isPartial)}, and the sources cost {Dollars(advice.SourceCost)}."
            );
        }

        Summary.WriteNotice(output, advice.Wholeness);
        output.WriteLine($"{(advice.ProvenBest ? "Proven best. " : "")}{advice.Proof}");
        output.Write(
            advice.Gaps.Count > 0
                ? $"{output.NewLine}{Summary.Count(advice.Gaps.Count, "gap")}: nothing is proposed for what they hide{output.NewLine}"
                : ""
        );
        Summary.WriteGaps(output, [.. advice.Gaps], int.MaxValue);
    }
}
