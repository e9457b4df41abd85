using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Tests.Sense;

/// <summary>A fact as it should be, and as it was entered. A copy stands beside the right one, and any other replaces it.</summary>
/// <param name="Kind">As the manual's list of what is beyond detection names it.</param>
internal sealed record MadeSlip(string Kind, string Column, Fact Right, Fact Wrong)
{
    public string Place => $"{FactTable.Of(Right).Name}.{Column}";
}

/// <summary>Makes one slip of each kind in each column of a table, in rows that a seed picks.</summary>
internal static class Slips
{
    public const string Copy = "a copy";

    private static readonly string[] NameColumns =
    [
        "seller",
        "from_seller",
        "to_seller",
        "buyer",
        "lse",
        "auction",
        "elcc_class",
    ];

    public static IEnumerable<MadeSlip> In(FactTable table, List<Fact> rows, Random random)
    {
        foreach (var column in table.Columns)
        {
            var filled = rows.FindAll(fact => column.Get(table.RowOf(fact)) is not ("" or "0"));
            foreach (var (kind, change) in filled.Count == 0 ? [] : ChangesTo(table, column))
            {
                var right = filled[random.Next(filled.Count)];
                var wrong = right.Clone();
                column.Set(table.RowOf(wrong), change(column.Get(table.RowOf(right))));
                yield return new MadeSlip(kind, column.Name, right, wrong);
            }
        }

        var dated = table
            .Columns.Where(column => column.Rule.Holds is Holds.Year or Holds.Date or Holds.Instant)
            .ToList();
        if (dated.Count > 0)
        {
            var right = rows[random.Next(rows.Count)];
            var wrong = right.Clone();
            dated.ForEach(column => column.Set(table.RowOf(wrong), AYearLater(column.Get(table.RowOf(right)))));
            yield return new MadeSlip("the next year", dated[0].Name, right, wrong);
        }
    }

    private static (string Kind, Func<string, string> Change)[] ChangesTo(FactTable table, FactColumn column)
    {
        if (column.Rule.Key && column == table.Columns[0] && column.Name is "id" or "registration" or "site")
        {
            return [(Copy, id => $"{id}-2")];
        }

        if (NameColumns.Contains(column.Name))
        {
            return [("a name", OtherCase), ("a name", name => $"{name[0]}{name}")];
        }

        decimal[] otherUnits = column.Rule.Holds switch
        {
            Holds.Mw => [1000],
            Holds.Price => [365, 365m / 12 / 1000],
            Holds.Fraction or Holds.Factor => [100, 0.01m],
            Holds.Dollars => [100],
            _ => [],
        };
        return otherUnits.Length == 0
            ? []
            :
            [
                .. otherUnits.Select(by => ("another unit", Times(by))),
                ("ten times", Times(10)),
                ("a tenth", Times(0.1m)),
            ];

        Func<string, string> Times(decimal by) =>
            text => Math.Round(text.ToDecimal() * by, column.Rule.Holds == Holds.Dollars ? 2 : 6).ToText();
    }

    private static string OtherCase(string name) =>
        name.Any(char.IsUpper) ? name.ToLowerInvariant() : name.ToUpperInvariant();

    private static string AYearLater(string text) =>
        text switch
        {
            "" => "",
            _ when DeliveryYear.TryParse(text, out var year) => year.Next.ToString(),
            _ => text[..10].ToDate().AddYears(1).ToText() + text[10..],
        };
}
