using Capsettle.Cli.Output;
using Capsettle.Files.Workbook;
using Capsettle.Market;

namespace Capsettle.Cli.Workbook;

/// <summary>The first sheet of a settlement's workbook: totals to hold against a bill, which comes by the month.</summary>
internal static class SummarySheet
{
    public static Worksheet Of(IReadOnlyDictionary<string, ResultTable> tables)
    {
        var charges = tables["charges"];
        var credits = tables["credits"];
        var gaps = tables["gaps"].Rows.Count;
        var rejected = tables["rejected"].Rows.DistinctBy(row => row[0]).Count();
        (string, ResultTable, string)[] billed =
        [
            ("gross", charges, "gross"),
            ("offset", charges, "offset"),
            ("billed", charges, "amount"),
        ];
        (string, ResultTable, string)[] credited = [("credited", credits, "amount")];
        return new Worksheet(
            "summary",
            [
                new Block("Capacity settlement", [], [])
                {
                    Lines =
                    [
                        charges.Rows.Count == 0
                            ? "Nothing is charged."
                            : $"Charges from {charges.Rows[0][0]} to {charges.Rows[^1][0]}.",
                        gaps == 0
                            ? "No gaps."
                            : $"{Summary.Count(gaps, "gap")}: what depends on them is withheld, so these totals are incomplete. See the sheet gaps.",
                        $"{Summary.Count(rejected, "replacement request")} rejected.",
                    ],
                },
                Totals("By charge", "charge", "charge", [.. billed, .. credited]),
                Totals("By month", "month", "date", [.. billed, .. credited], date => date[.."yyyy-MM".Length]),
                Totals("By seller", "seller", "seller", billed),
                Totals("By LSE", "lse", "lse", credited),
            ]
        );
    }

    private static Block Totals(
        string title,
        string heading,
        string key,
        (string Heading, ResultTable Table, string Column)[] amounts,
        Func<string, string>? group = null
    )
    {
        var sums = new Dictionary<string, decimal[]>();
        foreach (var (i, (_, table, column)) in amounts.Index())
        {
            var keyPlace = table.PlaceOf(key);
            var place = table.PlaceOf(column);
            foreach (var row in table.Rows)
            {
                var name = group?.Invoke(row[keyPlace]) ?? row[keyPlace];
                (sums.GetValueOrDefault(name) ?? (sums[name] = new decimal[amounts.Length]))[i] += row[place]
                    .ToDecimal();
            }
        }

        return new Block(
            title,
            [
                new(heading, CellFormat.Text),
                .. amounts.Select(amount => new SheetColumn(amount.Heading, CellFormat.Dollars)),
            ],
            [
                .. sums.OrderBy(sum => sum.Key, StringComparer.Ordinal)
                    .Select(sum => (string[])[sum.Key, .. sum.Value.Select(dollars => $"{dollars:F2}")]),
                ["Total", .. amounts.Select((_, i) => $"{sums.Values.Sum(row => row[i]):F2}")],
            ]
        );
    }
}
