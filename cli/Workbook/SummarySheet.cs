using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Workbook;
using Capsettle.Market;

namespace Capsettle.Cli.Workbook;

/// <summary>The first sheet of a settlement's workbook: totals to hold against a bill, which comes by the month.</summary>
internal static class SummarySheet
{
    public static Worksheet Of(IReadOnlyDictionary<string, ResultTable> tables, Settlement settlement)
    {
        var charges = tables["charges"];
        var wholeness = settlement.Wholeness();
        Amounts[] billed =
        [
            new("gross", charges, "gross", PartyRole.Seller),
            new("offset", charges, "offset", PartyRole.Seller),
            new("billed", charges, "amount", PartyRole.Seller),
        ];
        Amounts[] credited = settlement.HasCredits ? [new("credited", tables["credits"], "amount", PartyRole.Lse)] : [];
        var withheld = wholeness.IsWhole ? null : new WithheldIndex(wholeness);
        List<Block> blocks =
        [
            new Block("Capacity settlement", [], []) { Lines = Headlines(tables, wholeness) },
            Totals(
                new("By charge", "charge", "charge", (amounts, kind) => amounts.OfKind(kind)),
                [.. billed, .. credited],
                withheld
            ),
            Totals(
                new("By month", "month", "date", OfMonth) { NameOf = date => date[.."yyyy-MM".Length] },
                [.. billed, .. credited],
                withheld
            ),
            Totals(new("By seller", "seller", "seller", OfParty), billed, withheld),
        ];
        if (settlement.HasCredits)
        {
            blocks.Add(Totals(new("By LSE", "lse", "lse", OfParty), credited, withheld));
        }

        return new Worksheet("summary", [.. blocks]);
    }

    private static string[] Headlines(IReadOnlyDictionary<string, ResultTable> tables, Wholeness wholeness)
    {
        var charges = tables["charges"].Rows;
        var gaps = tables["gaps"].Rows.Count;
        var rejected = tables["rejected"].Rows.DistinctBy(row => row[0]).Count();
        var withoutLines = wholeness.IsWhole ? "Nothing is charged." : "No charge can be worked out yet.";
        return
        [
            charges.Count == 0 ? withoutLines : $"Charges from {charges[0][0]} to {charges[^1][0]}.",
            gaps == 0
                ? "No gaps."
                : $"{Summary.Count(gaps, "gap")}: what depends on them is withheld, so these totals are incomplete. "
                    + "See the sheet gaps.",
            $"{Summary.Count(rejected, "replacement request")} rejected.",
            .. wholeness.IsWhole ? [] : new[] { wholeness.Notice },
        ];
    }

    private static WithheldFilter OfParty(WithheldFilter amounts, string party) => amounts with { Party = party };

    private static WithheldFilter OfMonth(WithheldFilter amounts, string month)
    {
        var first = $"{month}-01".ToDate();
        return amounts with { Days = new DateSpan(first, first.AddMonths(1).AddDays(-1)) };
    }

    /// <summary>Where anything is withheld, a last column names the kinds that each row lacks.</summary>
    private static Block Totals(Grouping by, Amounts[] amounts, WithheldIndex? withheld)
    {
        var sums = new SortedDictionary<string, decimal[]>(StringComparer.Ordinal);
        foreach (var (place, amount) in amounts.Index())
        {
            var keyColumn = amount.Table.PlaceOf(by.Column);
            var amountColumn = amount.Table.PlaceOf(amount.Column);
            foreach (var row in amount.Table.Rows)
            {
                var name = by.NameOf(row[keyColumn]);
                if (!sums.TryGetValue(name, out var sum))
                {
                    sum = new decimal[amounts.Length];
                    sums[name] = sum;
                }

                sum[place] += row[amountColumn].ToDecimal();
            }
        }

        var total = amounts.Select((_, place) => sums.Values.Sum(row => row[place]));
        return new Block(
            by.Title,
            [
                new(by.Heading, CellFormat.Text),
                .. amounts.Select(amount => new SheetColumn(amount.Heading, CellFormat.Dollars)),
                .. withheld is null ? [] : new[] { new SheetColumn("withheld", CellFormat.Text) },
            ],
            [
                .. sums.Select(sum => Row(sum.Key, sum.Value, all => by.Narrow(all, sum.Key))),
                Row("Total", total, all => all),
            ]
        );

        string[] Row(string name, IEnumerable<decimal> dollars, Func<WithheldFilter, WithheldFilter> narrow)
        {
            string[] cells = [name, .. dollars.Select(amount => $"{amount:F2}")];
            if (withheld is null)
            {
                return cells;
            }

            var kinds = amounts
                .Select(amount => amount.Role)
                .Distinct()
                .SelectMany(role => withheld.KindsIn(narrow(new WithheldFilter(role))));
            return [.. cells, string.Join(", ", kinds.Distinct())];
        }
    }

    /// <summary>One column of a results file, and whose money it is.</summary>
    private sealed record Amounts(string Heading, ResultTable Table, string Column, PartyRole Role);

    /// <param name="Narrow">Narrows all the amounts to those of the row with a name.</param>
    private sealed record Grouping(
        string Title,
        string Heading,
        string Column,
        Func<WithheldFilter, string, WithheldFilter> Narrow
    )
    {
        public Func<string, string> NameOf { get; init; } = cell => cell;
    }
}
