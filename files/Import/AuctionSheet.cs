using System.Text.RegularExpressions;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>
/// One table of an auction workbook, whose sheets stack several tables under titles. <paramref name="Titles"/> is the
/// text above it.
/// </summary>
internal sealed partial record AuctionSheet(Table Table, string Titles)
{
    /// <summary>
    /// Finds the table whose first two columns are an area and a number. Null when an error says why it cannot.
    /// </summary>
    public static AuctionSheet? Find(
        InputPath path,
        TableSchema schema,
        string? sheetName,
        ReadOptions options,
        Findings findings
    )
    {
        if (
            SheetFile.Read(path, Header.Recogniser(schema), findings, name =>
                sheetName is null || name.Equals(sheetName, StringComparison.OrdinalIgnoreCase)
            )
            is not { } sheets
        )
        {
            return null;
        }

        var found = sheets
            .SelectMany(sheet => HeaderRows(sheet, schema).Select(index => (Sheet: sheet, Index: index)))
            .ToList();
        if (found.Count == 0)
        {
            findings.Error(
                new Finding(
                    path.Name,
                    null,
                    null,
                    $"no row{(sheetName is null ? "" : $" of a sheet {CellText.Quote(sheetName)}")} has both the headings {schema.Columns[0].Name} and {CellText.Quote(schema.Columns[1].Aliases[0])}. "
                        + "Give --column with the heading of the numbers to read."
                )
            );
            return null;
        }

        if (found.Select(f => f.Sheet.Name).Distinct().ToList() is { Count: > 1 } names)
        {
            findings.Error(
                new Finding(
                    path.Name,
                    null,
                    null,
                    $"the sheets {string.Join(" and ", names)} each have the table. Give --sheet with the one to read."
                )
            );
            return null;
        }

        var (sheet, header) = found[0];
        var table = TableReader.Read(
            sheet with
            {
                Rows = Block(sheet, header, schema, findings),
            },
            schema,
            options,
            findings
        );
        Download.RefuseIfEmpty(table, findings);
        return new AuctionSheet(
            table,
            string.Join(
                '\n',
                [
                    .. sheet.Rows.Take(header).SelectMany(row => row.Cells),
                    sheet.Name,
                    Path.GetFileNameWithoutExtension(path.Name),
                ]
            )
        );
    }

    /// <summary>Null unless the titles, the sheet's name and the file's name agree on one.</summary>
    public string? DeliveryYear() =>
        Only(
            YearInTitle()
                .Matches(Titles)
                .Select(match =>
                    CellText.Read(
                        match.Value,
                        new Column("", CellKind.DeliveryYear, true),
                        DecimalMark.Point,
                        DateOrder.MonthFirst
                    )
                )
        );

    public string? Auction() =>
        Only(
            AuctionInTitle()
                .Matches(Titles)
                .Select(match =>
                    match.Groups["base"].Success ? "BRA"
                    : match.Groups["first"].Success ? "1IA"
                    : match.Groups["second"].Success ? "2IA"
                    : match.Groups["third"].Success ? "3IA"
                    : ""
                )
        )
            is { Length: > 0 } name
            ? name
            : null;

    private static string? Only(IEnumerable<string?> values) =>
        values.OfType<string>().Distinct().ToList() is [var only] ? only : null;

    private static IEnumerable<int> HeaderRows(Sheet sheet, TableSchema schema) =>
        Enumerable.Range(0, sheet.Rows.Count).Where(i => Header.HasRequired(sheet.Rows[i], schema));

    /// <summary>
    /// The header and the rows below it, up to the first that has neither a known area nor a number: a footnote, or the
    /// next title.
    /// </summary>
    private static List<SheetRow> Block(Sheet sheet, int header, TableSchema schema, Findings findings)
    {
        var area = PlaceOf(0);
        var number = PlaceOf(1);

        // A second line of headings, such as the units, has nothing under the area's heading.
        var below = sheet.Rows.Skip(header + 1).SkipWhile(row => row[area] == "" && !HasNumber(row)).ToList();
        var rows = below.TakeWhile(row => IsArea(row[area]) || HasNumber(row)).ToList();
        if (below.Skip(rows.Count).Any(row => IsArea(row[area])))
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

        return [sheet.Rows[header], .. rows];

        bool HasNumber(SheetRow row) =>
            (NumberText.Read(row[number], DecimalMark.Point) ?? NumberText.Read(row[number], DecimalMark.Comma))
                is not null;

        int PlaceOf(int column) =>
            Array.FindIndex(sheet.Rows[header].Cells, cell =>
                Header.Recogniser(schema with { Columns = [schema.Columns[column]] })(cell)
            );

        bool IsArea(string text) =>
            text.Length > 0
            && CellText.Read(text, schema.Columns[0], DecimalMark.Point, DateOrder.MonthFirst) is { } name
            && LdaTree.Pjm.Contains(LdaTree.Spell(name));
    }

    [GeneratedRegex("(?<![0-9])20[0-9]{2} ?[-/_\u2013] ?(20)?[0-9]{2}(?![0-9]|[-/][0-9]{1,2}(?![0-9a-z]))")]
    private static partial Regex YearInTitle();

    [GeneratedRegex(
        """
            (?<![a-z0-9]) ( (?<base>BRA|base[-_\s]residual)
            | ((?<first>1|1st|first) | (?<second>2|2nd|second) | (?<third>3|3rd|third))? [-_\s]? (IA|incremental) ) (?![a-z])
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AuctionInTitle();
}
