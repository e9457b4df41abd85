using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Insight;

/// <summary>
/// The file of what PJM billed. A row with a <c>line</c> is one of a monthly bill, and any other is an amount for the
/// days that were charged.
/// </summary>
internal static class BilledFile
{
    public static TableSchema Schema { get; } =
        new(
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
                new("bill", CellKind.Month, false) { Aliases = ["bill month", "billing month", "billing period"] },
                new("line", CellKind.Text, false)
                {
                    Aliases = ["line item", "billing line item", "billing line item name"],
                },
                new("adjusts", CellKind.Month, false)
                {
                    Aliases = ["source billing period", "source billing period start"],
                },
                new("section", CellKind.Choice, false),
                new("party", CellKind.Text, false),
            ]
        );

    /// <param name="asked">The request's seller and LSE, which say in which role a row's <c>party</c> is meant.</param>
    public static IEnumerable<BilledAmount> AmountsIn(Table table, ReconcileRequest asked) =>
        table.Rows.Select(row =>
        {
            var cells = table.Columns.Zip(row.Cells).ToDictionary();
            var amount = new BilledAmount
            {
                Charge = cells["charge"],
                Seller = cells["seller"],
                Lse = cells["lse"],
                Resource = cells["resource"],
                Amount = cells["amount"],
                Bill = cells["bill"],
                Line = cells["line"],
                Adjusts = cells["adjusts"],
                Origin = $"{table.File}, line {row.Line}",
            };

            // The finest period that a row gives is the one meant.
            amount.Period = row.Cells[..4].FirstOrDefault(cell => cell.Length > 0) ?? "";
            if (amount.Line.Length > 0 && amount.Bill.Length == 0)
            {
                amount.Bill = MonthText.Read(amount.Period) ?? amount.Period;
                amount.Period = "";
            }

            NameParty(amount, cells["party"], asked);
            PutInSection(amount, cells["section"]);
            return amount;
        });

    private static void NameParty(BilledAmount amount, string party, ReconcileRequest asked)
    {
        if (party.Length > 0 && amount.Seller.Length + amount.Lse.Length == 0)
        {
            amount.Seller = asked.Seller.Length > 0 || asked.Lse.Length == 0 ? party : "";
            amount.Lse = asked.Lse.Length > 0 || asked.Seller.Length == 0 ? party : "";
        }
    }

    /// <summary>PJM lists credits in a section of their own, where a positive amount is received.</summary>
    private static void PutInSection(BilledAmount amount, string section)
    {
        var side = section.TrimEnd('s');
        if (section.Length == 0)
        {
            return;
        }

        if (side is not ("charge" or "credit") || amount.Line.Length == 0)
        {
            throw new UsageException($"section: give charges or credits, and only with a line ({amount.Origin}).");
        }

        if (!amount.Line.TrimEnd('s').EndsWith(side, StringComparison.OrdinalIgnoreCase))
        {
            amount.Line += $" {side}";
        }

        if (side == "credit" && amount.Amount.ToOptionalDecimal() is { } received and not 0)
        {
            amount.Amount = (-received).ToText();
        }
    }
}
