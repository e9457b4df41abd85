using System.Text.RegularExpressions;

namespace Capsettle.Files.Tables;

/// <summary>Tells a row of totals, as people add below a table, from a row about something named Total.</summary>
internal static partial class TotalRow
{
    /// <summary>The label of a row of totals, such as "Total". Null for any other row.</summary>
    public static string? LabelOf(SheetRow row, Header header, IEnumerable<SheetRow> above)
    {
        var place = Array.FindIndex(row.Cells, IsLabel);
        if (place < 0)
        {
            return null;
        }

        var cells = header.Columns.Zip(header.Places, (column, at) => (Column: column, Place: at)).ToList();
        var isName = cells.Exists(cell => cell.Place == place && cell.Column.Kind is CellKind.Text or CellKind.Zone);
        cells.RemoveAll(cell => cell.Place == place);
        var filled = cells.FindAll(cell => row[cell.Place].Any(char.IsLetterOrDigit));
        var numbers = filled.FindAll(cell => cell.Column.Kind == CellKind.Number);

        // A seller may be named Total. One sign of a total is enough only where the label cannot be a name.
        var hasOnlyNumbers = numbers.Count == filled.Count;
        var lacksCell = cells.Except(filled).Any(cell => cell.Column.Required);
        var isFirst = row.Cells.Take(place).All(cell => cell == "");
        var isTotal = hasOnlyNumbers && isFirst ? !isName || lacksCell || AddsUp() : lacksCell && AddsUp();
        return isTotal ? row[place] : null;

        bool AddsUp() => numbers.Exists(cell => IsSum(row, cell.Place, above));
    }

    // Every text of every table comes here, and few have the word.
    public static bool IsLabel(string cell) =>
        cell.Length > 2
        && char.IsAsciiLetter(cell[0])
        && (
            cell.Contains("total", StringComparison.OrdinalIgnoreCase)
            || cell.StartsWith("sum", StringComparison.OrdinalIgnoreCase)
        )
        && Label().IsMatch(cell);

    private static bool IsSum(SheetRow row, int place, IEnumerable<SheetRow> above) =>
        above.Skip(1).Any()
        && Number(row[place]) is > 0 and var total
        && Math.Abs(above.Sum(other => Number(other[place])) - total) < total / 10_000;

    private static double Number(string text) =>
        (NumberText.Read(text, DecimalMark.Point) ?? NumberText.Read(text, DecimalMark.Comma)) is { } number
            ? double.Parse(number)
            : 0;

    [GeneratedRegex(@"^(grand\s|sub[-\s]?)?totals?(\z|[\s:])|\stotals?:?\z|^sum:?\z", RegexOptions.IgnoreCase)]
    private static partial Regex Label();
}
