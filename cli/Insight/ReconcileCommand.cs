using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using Capsettle.Files.Tables;
using static Capsettle.Cli.Insight.ComparisonText;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class ReconcileCommand
{
    private static readonly Option<string> Billed = Flag(
            "--billed",
            "FILE",
            "What PJM billed: date, month or delivery_year; seller or lse; amount; and optionally charge and resource.",
            required: true
        ),
        Tolerance = Flag("--tolerance", "DOLLARS", "A difference up to this is not listed; by default 0.01."),
        Seller = Flag("--seller", "S", "Every amount is this seller's."),
        Lse = Flag("--lse", "L", "Every amount is this LSE's.");

    private static readonly TableSchema BilledTable = new(
        "billed",
        [
            new("date", CellKind.Date, false),
            new("month", CellKind.Text, false),
            new("delivery_year", CellKind.DeliveryYear, false),
            new("period", CellKind.Text, false),
            new("charge", CellKind.Choice, false),
            new("seller", CellKind.Text, false),
            new("lse", CellKind.Text, false),
            new("resource", CellKind.Text, false),
            new("amount", CellKind.Number, true),
        ]
    );

    public static Command Create() =>
        Asking(
            new Command(
                "reconcile",
                "List where PJM's bill differs from this settlement, and what would account for it."
            )
            {
                Billed,
                Tolerance,
                Seller,
                Lse,
            },
            async (parsed, market) =>
            {
                if (parsed.ReadTable(parsed.GetRequiredValue(Billed), BilledTable) is not { } table)
                {
                    return ExitStatus.BadInput;
                }

                // The finest period that a row gives is the one meant.
                var amounts = table.Rows.Select(row => new BilledAmount
                {
                    Period = row.Cells[..4].FirstOrDefault(cell => cell.Length > 0) ?? "",
                    Charge = row.Cells[4],
                    Seller = row.Cells[5],
                    Lse = row.Cells[6],
                    Resource = row.Cells[7],
                    Amount = row.Cells[8],
                    Origin = $"{table.File}, line {row.Line}",
                });
                var request = new ReconcileRequest
                {
                    Market = market.Name,
                    Billed = { amounts },
                    Tolerance = parsed.Text(Tolerance),
                    Seller = parsed.Text(Seller),
                    Lse = parsed.Text(Lse),
                };
                var reconciliation = await market.Insight.ReconcileAsync(request, market.Options);
                return parsed.Print(reconciliation, output => Write(output, reconciliation));
            }
        );

    private static void Write(TextWriter output, Reconciliation reconciliation)
    {
        var leads = reconciliation
            .Differences.SelectMany(one => one.Leads)
            .Select(lead => lead.Message)
            .Distinct()
            .ToList();
        if (reconciliation.Differences.Count > 0)
        {
            TextTable.Write(
                output,
                ["Row", "Period", "Of", ">Billed", ">Settled", ">Difference", "Accounted for by"],
                reconciliation.Differences.Select(one =>
                    new[]
                    {
                        one.Billed.Origin,
                        one.Billed.Period,
                        string.Join(
                            ' ',
                            new[] { one.Billed.Charge, one.Billed.Seller, one.Billed.Lse, one.Billed.Resource }.Where(
                                part => part.Length > 0
                            )
                        ),
                        Dollars(one.Billed.Amount),
                        Dollars(one.Settled, one.Partial),
                        Dollars(one.Difference),
                        one.Leads.Count == 0
                            ? "nothing that was tried"
                            : string.Join(" or ", one.Leads.Select(lead => $"[{leads.IndexOf(lead.Message) + 1}]")),
                    }
                )
            );
            output.WriteLine();
        }

        leads
            .Index()
            .ToList()
            .ForEach(lead => output.WriteLine(TextTable.Printable($"[{lead.Index + 1}] {lead.Item}")));
        output.Write(leads.Count > 0 ? output.NewLine : "");
        output.WriteLine(
            $"{Summary.Count(reconciliation.Differences.Count, "difference")}; {Summary.Count(reconciliation.Agreed, "amount")} within the tolerance. Billed {Dollars(reconciliation.Billed)}, settled {Dollars(reconciliation.Settled, reconciliation.Wholeness is { IsWhole: false })}."
        );
        Summary.WriteNotice(output, reconciliation.Wholeness);
        if (reconciliation.CutShort)
        {
            output.WriteLine(
                "There were too many possible changes to try them all. Reconcile fewer amounts at a time to try the rest."
            );
        }
    }
}
