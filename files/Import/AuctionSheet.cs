using System.Text.RegularExpressions;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>One table of a PJM workbook, whose sheets stack several tables under titles.</summary>
/// <param name="Layout">The headings by which it was found.</param>
internal sealed partial record AuctionSheet(Table Table, AreaTable Layout, WorkbookTitles Titles)
{
    private const int AreaColumn = 0;
    private const int NumberColumn = 1;

    /// <summary>
    /// Finds a table, or else its preliminary form. On a sheet that has its headings twice, the first is meant. Null
    /// when an error says why it cannot be read.
    /// </summary>
    /// <param name="remedy">What to tell a user whose workbook lacks the table.</param>
    public static AuctionSheet? Find(IReadOnlyList<Sheet> sheets, AreaTable wanted, string remedy, ImportRun run)
    {
        var found = ReadAll(sheets, wanted, run);
        if (found.Count == 0 && wanted.Preliminary is { } preliminary)
        {
            found = ReadAll(sheets, preliminary, run);
        }

        if (found.Count == 0)
        {
            var headings = new[] { wanted, wanted.Preliminary }.OfType<AreaTable>().Select(Headings);
            run.Refuse(sheets[0].File, $"no row has the headings {string.Join(", or ", headings)}. {remedy}");
            return null;
        }

        // A summary may repeat another sheet's table, which matters only if their figures differ.
        if (found.Exists(other => !other.Found.Figures.SequenceEqual(found[0].Found.Figures)))
        {
            run.Refuse(
                sheets[0].File,
                $"the sheets {string.Join(" and ", found.Select(one => one.Sheet))} each have the table, with different figures. "
                    + "Give --sheet with the one to read."
            );
            return null;
        }

        return found[0].Found;
    }

    /// <summary>The one spelling of the area that a cell names, or null when it names none of PJM's.</summary>
    public static string? AreaIn(string cell)
    {
        var column = AreaTable.ClearingPrices.Area;
        var name = cell.Length == 0 ? null : CellText.Read(cell, column, DecimalMark.Point, DateOrder.MonthFirst);
        return name is not null && LdaTree.Pjm.Contains(LdaTree.Spell(name)) ? LdaTree.Spell(name) : null;
    }

    private IEnumerable<(string Area, decimal? Number)> Figures =>
        Table.Rows.Select(row => (LdaTree.Spell(row.Cells[AreaColumn]), row.Cells[NumberColumn].ToOptionalDecimal()));

    private static string Headings(AreaTable table)
    {
        var numbers = table.Schema.Columns.Skip(1).Where(column => column.Required);
        return string.Join(" and ", numbers.Select(column => $"\"{column.Aliases[0]}\"").Prepend(table.Area.Name));
    }

    private static List<(string? Sheet, AuctionSheet Found)> ReadAll(
        IReadOnlyList<Sheet> sheets,
        AreaTable layout,
        ImportRun run
    )
    {
        var schema = layout.Schema;
        var found = new List<(string?, AuctionSheet)>();
        foreach (var sheet in sheets)
        {
            if (FindHeader(sheet, schema) is not var (index, header))
            {
                continue;
            }

            var block = Block(sheet, index, header, schema, run.Findings);
            var table = TableReader.Read(sheet with { Rows = block }, schema, run.Options, run.Findings);
            Download.RefuseIfEmpty(table, run.Findings);
            found.Add((sheet.Name, new AuctionSheet(table, layout, new WorkbookTitles(sheet, index))));
        }

        return found;
    }

    private static (int Index, SheetRow Header)? FindHeader(Sheet sheet, TableSchema schema)
    {
        var above = new SheetRow(0, []);
        foreach (var (index, row) in sheet.Rows.Index())
        {
            // Where headings take two lines, a text file has the area's on the first alone.
            var area = PlaceOf(above, schema, AreaColumn);
            var header = row;
            if (area >= 0 && area < row.Cells.Length && row[area] == "")
            {
                header = row with
                {
                    Cells = [.. row.Cells.Select((cell, place) => place == area ? above[area] : cell)],
                };
            }

            if (Header.HasRequired(header, schema))
            {
                return (index, header);
            }

            above = row;
        }

        return null;
    }

    /// <summary>
    /// The header and the rows below it, up to the first that has neither a known area nor a number: a footnote, or the
    /// next title.
    /// </summary>
    private static List<SheetRow> Block(Sheet sheet, int index, SheetRow header, TableSchema schema, Findings findings)
    {
        var area = PlaceOf(header, schema, AreaColumn);
        var number = PlaceOf(header, schema, NumberColumn);

        // A second line of headings, such as the units, has no area of its own.
        var below = sheet
            .Rows.Skip(index + 1)
            .SkipWhile(row => (row[area] == "" || row[area] == header[area]) && !HasNumber(row))
            .ToList();
        var rows = below.TakeWhile(row => HasArea(row) || HasNumber(row)).ToList();
        if (below.Skip(rows.Count).TakeWhile(row => !HeadsAnotherTable(row)).Any(HasArea))
        {
            findings.Warn(
                new Finding(
                    sheet.Place,
                    below[rows.Count].Line,
                    null,
                    "the table is taken to end above this row, so the areas below it are not read."
                )
            );
        }

        // PJM names the areas again at the right of a wide table.
        var headings = header.Cells.Select((cell, place) => RepeatsAreas(place) ? $"{cell} again" : cell);
        return [header with { Cells = [.. headings] }, .. rows];

        bool HasArea(SheetRow row) => AreaIn(row[area]) is not null;

        bool HasNumber(SheetRow row) =>
            (NumberText.Read(row[number], DecimalMark.Point) ?? NumberText.Read(row[number], DecimalMark.Comma))
                is not null;

        bool HeadsAnotherTable(SheetRow row) => row[area + 1] != "" && AreaHeading().IsMatch(row[area]);

        bool RepeatsAreas(int place) =>
            place > area
            && header[place] == header[area]
            && rows.TrueForAll(row => AreaIn(row[place]) is not { } again || again == AreaIn(row[area]));
    }

    private static int PlaceOf(SheetRow header, TableSchema schema, int column)
    {
        var isHeading = Header.Recogniser(schema with { Columns = [schema.Columns[column]] });
        return Array.FindIndex(header.Cells, cell => isHeading(cell));
    }

    [GeneratedRegex(@"\b(zone|lda)\b", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex AreaHeading();
}
