using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Finds the header of a series whose headings are not known beforehand.</summary>
internal sealed class SeriesHeader(SeriesOptions options)
{
    private readonly HashSet<string> times = [.. options.TimeColumns.Select(Heading.Key)];
    private readonly HashSet<string> values = [.. options.ValueColumns.Select(Heading.Key)];

    public bool IsHeading(string text) =>
        IsTime(text)
        || values.Contains(Heading.Key(text))
        || ValueColumns.IsLikely(text)
        || WideMeter.IsHourHeading(text);

    /// <summary>The one sheet that holds a series, or null when an error says why there is none.</summary>
    public SeriesSheet? Find(IReadOnlyList<Sheet> sheets, Findings findings)
    {
        var found = sheets.Select(sheet => Find(sheet, needsTime: true)).OfType<SeriesSheet>().ToList();
        if (found.Count > 1)
        {
            var names = string.Join(" and ", found.Select(one => one.Sheet.Name));
            findings.Error(
                new Finding(
                    sheets[0].File,
                    null,
                    null,
                    $"the sheets {names} each look like a series. Save each as a file of its own."
                )
            );
            return null;
        }

        // Without a known heading, the likeliest header still lets the next step suggest the flags.
        var chosen = found.FirstOrDefault()
            ?? sheets.Select(sheet => Find(sheet, needsTime: false)).FirstOrDefault(one => one is not null);
        if (chosen is null)
        {
            findings.Error(
                new Finding(
                    sheets[0].File,
                    null,
                    null,
                    "no header was found. A row near the top must name the columns, such as time and mw. For other headings, give --time and --value."
                )
            );
        }

        return chosen;
    }

    private static bool IsDate(string text) => !text.All(char.IsAsciiDigit) && TimeColumn.DateIn(text) is not null;

    private bool IsTime(string text) => TimeColumn.IsLikely(text) || times.Contains(Heading.Key(text));

    /// <summary>
    /// The row with the most known headings, and then the widest. A row with a date in it is no header.
    /// </summary>
    private SeriesSheet? Find(Sheet sheet, bool needsTime)
    {
        var best = sheet
            .Rows.Take(Limits.RowsAboveHeader + 1)
            .Select((row, index) => (Index: index, Cells: Array.FindAll(row.Cells, cell => cell != "")))
            .Where(row => row.Cells.Length > 1 && !row.Cells.Any(IsDate))
            .Where(row => needsTime ? row.Cells.Any(IsTime) : row.Cells.All(cell => cell.Any(char.IsLetter)))
            .OrderByDescending(row => row.Cells.Count(IsHeading))
            .ThenByDescending(row => row.Cells.Length)
            .Select(row => row.Index)
            .FirstOrDefault(-1);
        return best < 0 ? null : new SeriesSheet(sheet, best);
    }
}
