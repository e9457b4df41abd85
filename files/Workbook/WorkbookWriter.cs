using System.Text.RegularExpressions;
using Capsettle.Market;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Validations;
using SpreadCheetah.Worksheets;

namespace Capsettle.Files.Workbook;

/// <summary>
/// Writes an .xlsx workbook a row at a time, since a year's credits run to hundreds of thousands of rows.
/// </summary>
public sealed partial class WorkbookWriter
{
    private const int RowsMeasured = 1000;
    private const int Narrowest = 12;
    private const int Widest = 70;
    private const int LineHeight = 15;
    private const int MostLines = 20;

    private readonly Spreadsheet book;
    private readonly StyleId[] styles;
    private readonly StyleId title;
    private readonly StyleId heading;
    private readonly StyleId numberHeading;

    private WorkbookWriter(Spreadsheet book)
    {
        this.book = book;
        styles = Array.ConvertAll(Enum.GetValues<CellFormat>(), format => book.AddStyle(StyleOf(format)));
        title = book.AddStyle(new Style { Font = { Bold = true, Size = 13 } });
        heading = book.AddStyle(HeadingStyle(HorizontalAlignment.Left));
        numberHeading = book.AddStyle(HeadingStyle(HorizontalAlignment.Right));
    }

    public static async Task<byte[]> BytesAsync(IEnumerable<Worksheet> sheets)
    {
        using var stream = new MemoryStream();

        // Without the time of writing, the same results give the same parts.
        await using (
            var book = await Spreadsheet.CreateNewAsync(
                stream,
                new SpreadCheetahOptions { DocumentProperties = null, WriteCellReferenceAttributes = true }
            )
        )
        {
            var writer = new WorkbookWriter(book);
            foreach (var sheet in sheets)
            {
                await writer.WriteAsync(sheet);
            }

            await book.FinishAsync();
        }

        return stream.ToArray();
    }

    private static Style HeadingStyle(HorizontalAlignment side) =>
        new()
        {
            Font = { Bold = true },
            Fill = { Color = System.Drawing.Color.Gainsboro },
            Alignment = { Horizontal = side },
        };

    private static Style StyleOf(CellFormat format) =>
        new()
        {
            Format = format switch
            {
                CellFormat.Text => NumberFormat.Standard(StandardNumberFormat.Text),
                CellFormat.Date => NumberFormat.Custom("yyyy-mm-dd"),
                CellFormat.SixPlaces => NumberFormat.Custom("#,##0.000000"),
                CellFormat.Dollars => NumberFormat.Custom("\"$\"#,##0.00"),
                _ => NumberFormat.Standard(StandardNumberFormat.General),
            },
            Alignment =
            {
                WrapText = format == CellFormat.Prose,
                Vertical = VerticalAlignment.Top,
                Horizontal = format == CellFormat.Date ? HorizontalAlignment.Left : HorizontalAlignment.None,
            },
        };

    /// <summary>
    /// A number too wide for its column shows as ####, so room is left for its separators and for the filter button.
    /// </summary>
    private static int Width(Block block, int place) =>
        place >= block.Columns.Count
            ? 0
            : 6
                + block
                    .Rows.Take(
                        block.Columns[place].Format is CellFormat.Dollars or CellFormat.SixPlaces
                            ? int.MaxValue
                            : RowsMeasured
                    )
                    .Select(row => row[place].Length)
                    .Append(block.Columns[place].Name.Length)
                    .Max();

    private static string Letter(int place) => SpreadsheetUtility.GetColumnName(place + 1);

    private async Task WriteAsync(Worksheet sheet)
    {
        var table = sheet.Blocks is [{ Title: null } only] ? only : null;
        var options = new WorksheetOptions { FrozenRows = table is null ? null : 1 };
        options.AutoFilter = table is { Rows.Count: > 0 }
            ? new AutoFilterOptions($"A1:{Letter(table.Columns.Count - 1)}{table.Rows.Count + 1}")
            : null;
        for (var i = 0; i < sheet.Blocks.Max(block => block.Columns.Count); i++)
        {
            options.Column(i + 1).Width = Math.Clamp(sheet.Blocks.Max(block => Width(block, i)), Narrowest, Widest);

            // What is typed into a template later must keep its kind too: 007 is a name, not 7.
            options.Column(i + 1).DefaultStyle = table is null ? null : StyleOf(table.Columns[i].Format);
        }

        await book.StartWorksheetAsync(sheet.Name, options);
        foreach (var block in sheet.Blocks)
        {
            await WriteAsync(block);
        }
    }

    private async Task WriteAsync(Block block)
    {
        if (book.NextRowNumber > 1)
        {
            await book.AddRowAsync(Array.Empty<Cell>());
        }

        if (block.Title is not null)
        {
            await book.AddRowAsync(new Cell[] { new(block.Title, title) });
        }

        foreach (var line in block.Lines)
        {
            await book.AddRowAsync(new Cell[] { new(line) });
        }

        if (block.Columns.Count > 0)
        {
            Annotate(block.Columns, book.NextRowNumber);
            await book.AddRowAsync(
                block
                    .Columns.Select(c => new Cell(
                        c.Name,
                        c.Format >= CellFormat.Number && block.Title is not null ? numberHeading : heading
                    ))
                    .ToArray()
            );
        }

        var cells = new Cell[block.Columns.Count];
        foreach (var row in block.Rows)
        {
            var lines = 1;
            for (var i = 0; i < cells.Length; i++)
            {
                cells[i] = CellOf(row[i], block.Columns[i].Format);
                lines =
                    block.Columns[i].Format == CellFormat.Prose
                        ? Math.Clamp(1 + (row[i].Length / Widest), lines, MostLines)
                        : lines;
            }

            // Not every spreadsheet makes a row taller for wrapped text.
            await (
                lines == 1
                    ? book.AddRowAsync(cells)
                    : book.AddRowAsync(cells, new RowOptions { Height = lines * LineHeight })
            );
        }
    }

    private void Annotate(IReadOnlyList<SheetColumn> columns, int row)
    {
        foreach (var (place, column) in columns.Index())
        {
            if (column.Note is { } note)
            {
                book.AddNote($"{Letter(place)}{row}", note);
            }

            if (
                column.Choices.Count > 0
                && DataValidation.TryCreateListValues(column.Choices, showDropdown: true, out var choices)
            )
            {
                book.AddDataValidation($"{Letter(place)}{row + 1}:{Letter(place)}{Worksheet.MostRows}", choices);
            }
        }
    }

    private Cell CellOf(string text, CellFormat format) =>
        format switch
        {
            _ when text.Length == 0 => default,
            CellFormat.Text or CellFormat.Prose => new(
                text.Contains("_x", StringComparison.Ordinal) ? CharacterCode().Replace(text, "_x005F_") : text,
                styles[(int)format]
            ),
            CellFormat.Date => new(text.ToDate().ToDateTime(TimeOnly.MinValue), styles[(int)format]),
            _ => new(text.ToDecimal(), styles[(int)format]),
        };

    // A spreadsheet reads _x0041_ as the letter A unless its underscore is itself escaped.
    [GeneratedRegex("_(?=x[0-9A-Fa-f]{4}_)")]
    private static partial Regex CharacterCode();
}
