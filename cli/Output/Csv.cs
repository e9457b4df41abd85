using System.Buffers;
using System.Text;

namespace Capsettle.Cli.Output;

/// <summary>The cells and files of every CSV result: UTF-8 without a mark, and line feeds.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    /// <summary>A spreadsheet would run a name that starts with =, +, - or @ as a formula, so an apostrophe goes first.</summary>
    public static string Text(string text)
    {
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    public static StreamWriter Create(string folder, string name, string header)
    {
        var file = new StreamWriter(Path.Combine(folder, name), append: false, new UTF8Encoding(false), 1 << 16)
        {
            NewLine = "\n",
        };
        file.WriteLine(header);
        return file;
    }

    /// <summary>The caller passes users' text through <see cref="Text"/>; numbers and dates go as they are.</summary>
    public static void Write<T>(string folder, string name, string header, IEnumerable<T> rows, Func<T, string[]> cells)
    {
        using var file = Create(folder, name, header);
        foreach (var row in rows)
        {
            file.WriteLine(string.Join(',', cells(row)));
        }
    }
}
