using nietras.SeparatedValues;

namespace Capsettle.Files.Tables;

/// <summary>Splits text into rows and cells.</summary>
internal static class DelimitedFile
{
    private const string Separators = ",;\t|";
    private const string UnclosedQuote =
        "a quote mark (\") is opened and not closed. To keep one in a cell, double it and put the cell in quotes.";

    public static Sheet Read(string file, string text, Func<string, bool> isHeading)
    {
        var lines = TextDecoder.LineAt(text, text.Length);
        if (lines - 1 > Limits.Rows)
        {
            throw new RefusedFileException($"the file has {lines - 1:N0} lines, and the limit is {Limits.Rows:N0}.");
        }

        var separator = SeparatorOf(text, isHeading);
        if (text.AsSpan().Count(separator) > Limits.Cells)
        {
            throw new RefusedFileException($"the file has more than the limit of {Limits.Cells:N0} cells.");
        }

        return new Sheet(file, null, separator, Split(text, separator, lines));
    }

    /// <summary>
    /// The separator that yields the most known headings on one line. Counting separators would be misled by decimal
    /// commas and titles.
    /// </summary>
    private static char SeparatorOf(string text, Func<string, bool> isHeading)
    {
        var best = Separators[0];
        var most = 0;
        var searched = 0;
        foreach (var line in text.AsSpan().EnumerateLines())
        {
            if (line.Trim(",;\t|\" ").IsEmpty)
            {
                continue;
            }

            foreach (var separator in Separators)
            {
                var headings = line.Contains(separator)
                    ? line.ToString().Split(separator, Limits.Columns).Count(isHeading)
                    : 0;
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

    private static List<SheetRow> Split(string text, char separator, int lines)
    {
        var rows = new List<SheetRow>(lines);
        var above = new SheetRow(0, []);

        // Each row starts where the last one ended. Sep's own start line is wrong for the first row.
        var line = 1;
        try
        {
            using var reader = new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
            }.FromText(text);
            while (reader.MoveNext())
            {
                var row = reader.Current;
                var cells = NewCells(row.ColCount, line);
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = CellOf(row[i].Span, above[i], separator, line);
                }

                above = new SheetRow(line, cells);
                if (Array.Exists(cells, cell => cell.Length > 0))
                {
                    rows.Add(above);
                }

                line = row.LineNumberToExcl;
            }
        }
        catch (NotSupportedException)
        {
            // Sep gives up on a row of some 16 million characters.
            throw new RefusedFileException($"the row is millions of characters long. Perhaps {UnclosedQuote}", line);
        }

        return rows;
    }

    private static string[] NewCells(int count, int line) =>
        count <= Limits.Columns
            ? new string[count]
            : throw new RefusedFileException(
                $"the row has {count:N0} cells, and the limit is {Limits.Columns:N0}.",
                line
            );

    private static string CellOf(ReadOnlySpan<char> saved, string above, char separator, int line)
    {
        var cell = CellText.Trim(saved);
        if (cell.Contains('"'))
        {
            return Unquote(cell, separator, line);
        }

        // Dates, zones and years repeat down a column, and one string can serve them all.
        return cell.SequenceEqual(above) ? above : cell.ToString();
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
