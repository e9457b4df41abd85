using System.Text;
using nietras.SeparatedValues;

namespace Capsettle.Files.Tables;

/// <summary>Splits text into rows and cells.</summary>
internal static class DelimitedFile
{
    private const string Separators = ",;\t|";
    private const string UnclosedQuote =
        "a quote mark (\") is opened and not closed. To keep one in a cell, double it and put the cell in quotes.";

    public static Sheet Read(string file, ArraySegment<byte> text, Func<string, bool> isHeading)
    {
        var bytes = text.AsSpan();
        var lines = 1 + bytes.Count((byte)'\n') + bytes.Count((byte)'\r') - bytes.Count("\r\n"u8);
        if (lines - 1 > Limits.Rows)
        {
            throw new RefusedFileException($"the file has {lines - 1:N0} lines, and the limit is {Limits.Rows:N0}.");
        }

        var separator = SeparatorOf(text, isHeading);
        var separators = bytes.Count((byte)separator);
        if (separators > Limits.Cells)
        {
            throw new RefusedFileException($"the file has more than the limit of {Limits.Cells:N0} cells.");
        }

        return new Sheet(file, null, separator, Split(text, separator, new CellGrid(lines, separators + lines)));
    }

    private static StreamReader ReaderOf(ArraySegment<byte> text) =>
        new(
            new MemoryStream(text.Array!, text.Offset, text.Count),
            Encoding.UTF8,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 16 << 10
        );

    /// <summary>
    /// The separator that yields the most known headings on one line. Counting separators would be misled by decimal
    /// commas and titles.
    /// </summary>
    private static char SeparatorOf(ArraySegment<byte> text, Func<string, bool> isHeading)
    {
        var best = Separators[0];
        var most = 0;
        var searched = 0;
        using var lines = ReaderOf(text);
        while (lines.ReadLine() is { } line)
        {
            if (line.AsSpan().Trim(",;\t|\" ").IsEmpty)
            {
                continue;
            }

            foreach (var separator in Separators)
            {
                var headings = line.Contains(separator) ? line.Split(separator, Limits.Columns).Count(isHeading) : 0;
                if (headings > most)
                {
                    best = separator;
                    most = headings;
                }
            }

            if (most > 1 || ++searched > Limits.RowsAboveHeader)
            {
                break;
            }
        }

        return best;
    }

    private static CellGrid Split(ArraySegment<byte> text, char separator, CellGrid grid)
    {
        using var source = ReaderOf(text);

        // Each row starts where the last one ended. Sep's own start line is wrong for the first row.
        var line = 1;
        try
        {
            using var reader = new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
            }.From(source);
            while (reader.MoveNext())
            {
                var row = reader.Current;
                AddRow(grid, row, separator, line);
                line = row.LineNumberToExcl;
            }
        }
        catch (NotSupportedException)
        {
            // Sep gives up on a row of some 16 million characters.
            throw new RefusedFileException($"the row is millions of characters long. Perhaps {UnclosedQuote}", line);
        }

        return grid.Finished();
    }

    /// <summary>A row with nothing in it is left out.</summary>
    private static void AddRow(CellGrid grid, SepReader.Row row, char separator, int line)
    {
        if (row.ColCount > Limits.Columns)
        {
            throw new RefusedFileException(
                $"the row has {row.ColCount:N0} cells, and the limit is {Limits.Columns:N0}.",
                line
            );
        }

        var isEmpty = true;
        for (var place = 0; place < row.ColCount; place++)
        {
            var cell = CellText.Trim(row[place].Span);
            if (cell.Contains('"'))
            {
                cell = Unquote(cell, separator, line);
            }

            grid.AddCell(cell);
            isEmpty &= cell.IsEmpty;
        }

        if (isEmpty)
        {
            grid.DiscardRow();
        }
        else
        {
            grid.EndRow(line);
        }
    }

    /// <summary>
    /// Stricter than Sep's own unescaping, under which a stray quote would swallow the rows after it in silence.
    /// </summary>
    private static string Unquote(ReadOnlySpan<char> cell, char separator, int line)
    {
        if (cell is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\""))
        {
            return CellText.Trim(inner).ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        if (cell.Count('"') % 2 == 1 || cell.ContainsAny(separator, '\r', '\n'))
        {
            throw new RefusedFileException(UnclosedQuote, line);
        }

        // ="007" is how exports stop a spreadsheet from dropping leading zeros.
        return (cell is ['=', '"', .. var literal, '"'] && !literal.Contains('"') ? literal : cell).ToString();
    }
}
