using System.CommandLine;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Contracts;
using static Capsettle.Cli.Insight.ComparisonText;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static class ReconcileCommand
{
    private static readonly Option<string> Billed = Flag(
            "--billed",
            "FILE",
            "What PJM billed: the month, line and amount of each line of a bill, or amounts by the days charged.",
            required: true
        ),
        Tolerance = Flag("--tolerance", "DOLLARS", "A difference up to this is not listed; by default 0.01."),
        Seller = Flag("--seller", "S", "Every amount is this seller's."),
        Lse = Flag("--lse", "L", "Every amount is this LSE's.");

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
                if (parsed.ReadTable(parsed.GetRequiredValue(Billed), BilledFile.Schema) is not { } table)
                {
                    return ExitStatus.BadInput;
                }

                var request = new ReconcileRequest
                {
                    Market = market.Name,

                    Tolerance = parsed.Text(Tolerance),
                    Seller = parsed.Text(Seller),
                    Lse = parsed.Text(Lse),
                };
                request.Billed.Add(BilledFile.AmountsIn(table, request));
                var reconciliation = await market.Insight.ReconcileAsync(request, market.Options);
                return parsed.Print(reconciliation, output => Write(output, reconciliation));
            }
        );

    private static string SubjectOf(BilledAmount billed)
    {
        string[] parts = [billed.Line, billed.Charge, billed.Seller, billed.Lse, billed.Resource];
        return string.Join(' ', parts.Where(part => part.Length > 0).Distinct());
    }

    private static void WriteRemarks(TextWriter output, Reconciliation reconciliation)
    {
        var remarks = reconciliation
            .Unchecked.Select(one =>
                $"Not checked: {one.Billed.Line}, {Dollars(one.Billed.Amount)} ({one.Billed.Origin}). {one.Reason}"
            )
            .Concat(reconciliation.Notes)
            .ToList();
        remarks.ForEach(remark => output.WriteLine(TextTable.Printable(remark)));
        output.Write(remarks.Count > 0 ? output.NewLine : "");
    }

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
                        one.NotBilled ? "not billed" : one.Billed.Origin,
                        one.Billed.Bill.Length > 0 ? $"bill of {one.Billed.Bill}" : one.Billed.Period,
                        SubjectOf(one.Billed),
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
        WriteRemarks(output, reconciliation);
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
