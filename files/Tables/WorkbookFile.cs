using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Capsettle.Files.Tables;

/// <summary>Reads the values of an .xlsx workbook as text.</summary>
internal static class WorkbookFile
{
    public static List<Sheet> Read(string file, byte[] bytes, Func<string, bool> isWanted)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            WorkbookPackage.CheckSize(archive);
            WorkbookPackage.CheckIntact(archive);
            var countsFrom1904 = DateSystem.CountsFrom1904(archive);
            var readable = countsFrom1904 ? DateSystem.Respell(bytes) : bytes;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(readable));
            var sheets = new List<Sheet>();
            var cells = 0L;
            do
            {
                var wanted = isWanted(reader.Name);
                cells += wanted ? (long)reader.RowCount * reader.FieldCount : 0;
                if (cells > Limits.Cells)
                {
                    throw new RefusedFileException(
                        $"the sheet spans {reader.RowCount:N0} rows and {reader.FieldCount:N0} columns, which takes the workbook past the limit of {Limits.Cells:N0} cells. Delete the unused rows and columns.",
                        sheet: reader.Name
                    );
                }

                var rows = wanted ? Rows(reader, WorkbookPackage.ErrorCells(archive, reader.Name)) : [];
                sheets.Add(new Sheet(file, reader.Name, null, rows) { CountsFrom1904 = countsFrom1904 });
            } while (reader.NextResult());
            return sheets;
        }
        catch (Exception e) when (e is not (RefusedFileException or OutOfMemoryException))
        {
            // The zip, XML and workbook libraries each have several ways to say that a file is damaged.
            throw new RefusedFileException(
                $"the workbook is damaged, or is not an .xlsx file ({e.Message.TrimEnd('.')}). Open it in a spreadsheet and save it again."
            );
        }
    }

    private static List<SheetRow> Rows(IExcelDataReader reader, Dictionary<(int Row, int Place), string> errors)
    {
        // A value merged down a column is stored once, but the user sees it on every row.
        var merged = (reader.MergeCells ?? [])
            .Where(m => m.FromColumn == m.ToColumn && m.FromColumn < reader.FieldCount)
            .ToLookup(m => m.FromRow);
        var mergedTo = new int[reader.FieldCount];
        var rows = new List<SheetRow>();
        var above = new SheetRow(0, []);
        for (var index = 0; index < reader.RowCount && reader.Read(); index++)
        {
            var cells = new string[reader.FieldCount];
            var stored = new bool[reader.FieldCount];
            var empty = true;
            for (var i = 0; i < cells.Length; i++)
            {
                var value = reader.GetValue(i);
                cells[i] = errors.GetValueOrDefault((index + 1, i)) ?? Text(value);
                stored[i] = value is double or int;
                empty &= cells[i].Length == 0;
                if (index > 0 && index <= mergedTo[i])
                {
                    cells[i] = above[i];
                    stored[i] = above.IsStoredNumber(i);
                }
            }

            foreach (var range in merged[index])
            {
                mergedTo[range.FromColumn] = range.ToRow;
            }

            above = new SheetRow(index + 1, cells, stored);
            if (!empty)
            {
                rows.Add(above);
            }
        }

        return rows;
    }

    private static string Text(object? value) =>
        value switch
        {
            null => "",

            // A spreadsheet keeps 15 digits. What a double holds beyond them is noise: 95.78999999999999 is 95.79.
            double number => number.ToString("G15"),
            DateTime at => Text(DateText.ToNearestSecond(at)),
            TimeSpan span => Clock(TimeSpan.FromSeconds(Math.Round(span.TotalSeconds))),
            _ => CellText.Trim(value.ToString()).ToString(),
        };

    /// <summary>
    /// A time of day with no date is stored on day zero of the workbook's calendar, which starts in 1900 or 1904.
    /// </summary>
    private static string Text(DateTime at) =>
        at switch
        {
            { Year: 1899 } or { Year: 1904, DayOfYear: 1 } => Clock(at.TimeOfDay),
            { Year: 1900, DayOfYear: 1, TimeOfDay.Ticks: 0 } => "24:00",
            { Year: 1904, DayOfYear: 2, TimeOfDay.Ticks: 0 } => "24:00",
            { TimeOfDay.Ticks: 0 } => at.ToString("yyyy-MM-dd"),
            _ => at.ToString("s"),
        };

    private static string Clock(TimeSpan span) => $"{(long)span.TotalHours:00}:{span.Minutes:00}:{span.Seconds:00}";
}
