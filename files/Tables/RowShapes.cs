namespace Capsettle.Files.Tables;

/// <summary>
/// Tells a table's rows from the titles and notes around them, and finds rows whose cells have slipped out of their
/// columns.
/// </summary>
internal sealed class RowShapes(Sheet sheet, CellGrid grid, Header header, TableSchema schema, Findings findings)
{
    private const string QuoteCommas = " A cell that holds a comma, such as 1,234.50, must be in quotes.";

    private readonly int[] unheaded =
    [
        .. Enumerable.Range(0, header.Row.Cells.Length).Where(place => header.Row[place].Length == 0),
    ];
    private readonly HashSet<int> warnedColumns = [];
    private bool warnedOfShortRow;
    private bool? allAsLong;

    /// <summary>
    /// The rows below the header, without footnotes, totals or a second copy of the header, as joining two files
    /// leaves.
    /// </summary>
    public List<int> DataRows()
    {
        for (var i = 0; i < header.Index; i++)
        {
            CheckTitle(sheet.Rows[i]);
        }

        var rows = new List<int>(grid.Count);
        var first = Array.FindIndex(header.Row.Cells, cell => cell.Length > 0);
        var mayNotBeData = grid.RowsWith(text => IsNote(text) || TotalRow.IsLabel(text) || text == header.Row[first]);
        var rowsAbove = rows.Select(above => grid[above]);
        for (var i = header.Index + 1; i < grid.Count; i++)
        {
            if (!mayNotBeData[i])
            {
                rows.Add(i);
                continue;
            }

            var row = grid[i];
            if (IsNote(row[first]) && row.Cells.Count(cell => cell.Length > 0) == 1)
            {
                findings.Warn(
                    new Finding(
                        sheet.Place,
                        row.Line,
                        null,
                        $"{CellText.Quote(row[first])} is taken for a note, and not read."
                    )
                );
            }
            else if (TotalRow.LabelOf(row, header, rowsAbove) is { } label)
            {
                findings.Warn(
                    new Finding(
                        sheet.Place,
                        row.Line,
                        null,
                        $"the row {CellText.Quote(label)} is taken for a total, and not read."
                    )
                );
            }
            else if (row[first] != header.Row[first] || !row.Cells.SequenceEqual(header.Row.Cells))
            {
                rows.Add(i);
            }
        }

        return rows;
    }

    /// <summary>Why the row's cells cannot be matched to the columns, or null when they can.</summary>
    public string? Problem(int row)
    {
        var isPlain = grid.WidthOf(row) == header.Row.Cells.Length;
        foreach (var place in unheaded)
        {
            isPlain &= grid.NumberAt(row, place) == CellGrid.Blank;
        }

        return isPlain ? null : Problem(grid[row]);
    }

    private string? Problem(SheetRow row)
    {
        foreach (var place in unheaded)
        {
            if (row[place].Length > 0 && place == row.Cells.Length - 1 && HasSplitNumber(row))
            {
                return $"column {Heading.Letter(place)} has no heading, but holds {CellText.Quote(row[place])}.{QuoteCommas}";
            }

            if (row[place].Length > 0 && !schema.IsDownload && warnedColumns.Add(place))
            {
                findings.Warn(
                    new Finding(
                        sheet.Place,
                        row.Line,
                        Heading.Letter(place),
                        $"the column has no heading, so {CellText.Quote(row[place])} and anything below it are not read."
                    )
                );
            }
        }

        var cells = row.Cells.Length;
        var width = header.Row.Cells.Length;
        return cells > width ? TooLong(row, width)
            : cells < width ? TooShort(row, width)
            : null;
    }

    private static bool IsNote(string text) =>
        (text is ['*' or '#' or '†', ..] && !CellText.IsSpreadsheetError(text))
        || (text.Contains(':') && Heading.Key(text.Split(':')[0]) is "note" or "notes" or "source");

    /// <summary>
    /// Sorting a sheet can move its header down among the rows, and the rows above it must not pass for titles.
    /// </summary>
    private void CheckTitle(SheetRow row)
    {
        var required = header
            .Columns.Index()
            .Where(c => c.Item.Required || schema.OtherColumns is not null)
            .Select(c => (Column: c.Item, Text: row[header.Places[c.Index]]))
            .ToList();
        var filled = required.FindAll(c => c.Text.Length > 0);
        if (filled.Count < Math.Max(2, required.Count - 1) || IsNote(filled[0].Text) || filled[0].Text.EndsWith(':'))
        {
            return;
        }

        var typed = filled.FindAll(c => c.Column.Kind is not (CellKind.Text or CellKind.Choice or CellKind.Zone));
        if (typed.Count == 0)
        {
            findings.Warn(
                new Finding(
                    sheet.Place,
                    row.Line,
                    null,
                    $"the row is above the header on line {header.Row.Line}, so it is taken for a title, and not read."
                )
            );
        }
        else if (
            typed.TrueForAll(c =>
                (
                    CellText.Read(c.Text, c.Column, DecimalMark.Point, DateOrder.MonthFirst)
                    ?? CellText.Read(c.Text, c.Column, DecimalMark.Comma, DateOrder.DayFirst)
                )
                    is not null
            )
        )
        {
            findings.Error(
                new Finding(
                    sheet.Place,
                    row.Line,
                    null,
                    $"the row looks like data, but is above the header on line {header.Row.Line}. Move the header to the top, or delete the row."
                )
            );
        }
    }

    private string? TooLong(SheetRow row, int width)
    {
        var spills = row.Cells.Skip(width).Any(cell => cell.Length > 0);
        return spills || HasSplitNumber(row)
            ? $"the row has {row.Cells.Length} cells, but the header has {width}."
                + (sheet.Separator == ',' ? QuoteCommas : "")
            : null;
    }

    /// <summary>
    /// A separator at the end of a row is harmless, unless it is there because an unquoted 1,234 pushed a blank cell
    /// out.
    /// </summary>
    private bool HasSplitNumber(SheetRow row)
    {
        allAsLong ??= sheet.Rows.Skip(header.Index + 1).All(other => other.Cells.Length == row.Cells.Length);
        return sheet.Separator == ','
            && header
                .Columns.Index()
                .Any(c =>
                {
                    var left = row[header.Places[c.Index]];
                    var right = row[header.Places[c.Index] + 1];
                    var asThousands = NumberText.Read($"{left},{right}", DecimalMark.Point) is not null;
                    var asDecimals = NumberText.Read($"{left},{right}", DecimalMark.Comma) is not null;
                    return c.Item.Kind == CellKind.Number
                        && left.Length > 0
                        && right.Length > 0
                        && (asThousands || (asDecimals && allAsLong == false));
                });
    }

    private string? TooShort(SheetRow row, int width)
    {
        var lacking = header.Columns.Where((_, i) => header.Places[i] >= row.Cells.Length).ToList();
        if (lacking.Count == 0)
        {
            return null;
        }

        var count =
            $"the row has {row.Cells.Length} {(row.Cells.Length == 1 ? "cell" : "cells")}, but the header has {width}";
        if (lacking.Find(column => column.Required) is { } required)
        {
            return $"{count}, so it has no {required.Name}.";
        }

        if (!warnedOfShortRow && !schema.IsDownload)
        {
            findings.Warn(
                new Finding(
                    sheet.Place,
                    row.Line,
                    lacking[0].Name,
                    $"{count}. The last cells of this and any other short row are taken as blank."
                )
            );
            warnedOfShortRow = true;
        }

        return null;
    }
}
