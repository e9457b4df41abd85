using System.Text;
using Capsettle.Market;

namespace Capsettle.Files.Tables;

/// <summary>Compares the names of files, sheets and columns as people write them.</summary>
internal static class Heading
{
    /// <summary>
    /// The same for icap_mw, "ICAP MW" and "Icap (MW)". A percent sign stays, because
    /// the numbers under "eford (%)" are a hundred times those under "eford".
    /// </summary>
    public static string Key(string name)
    {
        var key = new StringBuilder(name.Length);
        foreach (var c in name.Replace("$/MW-day", "", StringComparison.OrdinalIgnoreCase))
        {
            if (char.IsLetterOrDigit(c) || c == '%')
            {
                key.Append(char.ToLowerInvariant(c));
            }
        }

        return key.ToString();
    }

    /// <summary>" Did you mean x?", or nothing when no known name is close.</summary>
    public static string Suggestion(string name, IEnumerable<string> known) =>
        NearestName.Of(name, known) is { } nearest ? $" Did you mean {nearest}?" : "";

    /// <summary>A spreadsheet's name for a column: A to Z, then AA.</summary>
    public static string Letter(int place) =>
        (place >= 26 ? Letter((place / 26) - 1) : "") + (char)('A' + (place % 26));
}
