namespace Capsettle.Cli.Output;

/// <summary>Aligned columns that read the same on a terminal and in a log.</summary>
internal static class TextTable
{
    /// <summary>A heading that starts with '>' is set to the right, with its column.</summary>
    public static void Write(TextWriter output, string[] headings, IEnumerable<string[]> rows)
    {
        List<string[]> lines =
        [
            Array.ConvertAll(headings, heading => heading.TrimStart('>')),
            .. rows.Select(row => Array.ConvertAll(row, Printable)),
        ];
        var widths = headings.Select((_, i) => lines.Max(line => line[i].Length)).ToList();
        foreach (var line in lines)
        {
            output.WriteLine(
                string.Join(
                        "  ",
                        line.Select(
                            (cell, i) =>
                                headings[i].StartsWith('>') ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i])
                        )
                    )
                    .TrimEnd()
            );
        }
    }

    /// <summary>Users' text must not move a terminal's cursor.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;
}
