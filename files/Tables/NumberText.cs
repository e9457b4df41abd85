using System.Globalization;
using System.Text.RegularExpressions;

namespace Capsettle.Files.Tables;

/// <summary>Reads a number as people write it: $1,234.50, 1.234,5, (12), 38%, 1.2E+3.</summary>
internal static partial class NumberText
{
    /// <summary>What a decimal always holds exactly.</summary>
    private const int MostDigits = 28;

    /// <summary>The canonical text, or null when this is no number under that decimal mark.</summary>
    public static string? Read(string text, DecimalMark mark)
    {
        if (IsCanonical(text, out var point) && (point < 0 || mark == DecimalMark.Point))
        {
            return text;
        }

        // Swapping the marks lets one pattern serve both conventions.
        var written = mark == DecimalMark.Point ? text : text.Replace('.', '\0').Replace(',', '.').Replace('\0', ',');
        var match = Written().Match(written);
        var negative = match.Groups["minus"].Success;
        var bracketed = match.Groups["open"].Success;
        if (!match.Success || bracketed != match.Groups["close"].Success || (negative && bracketed))
        {
            return null;
        }

        var digits = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit)) + match.Groups["rest"].Value;
        if (!decimal.TryParse(digits, NumberStyles.Float, null, out var number))
        {
            return null;
        }

        number = match.Groups["percent"].Success ? number / 100 : number;
        return ((negative || bracketed) && number != 0 ? -number : number).ToString();
    }

    /// <summary>
    /// True for the likes of 1234.5, as a clean file has them. <paramref name="point"/> is the index of the point, or
    /// -1.
    /// </summary>
    public static bool IsCanonical(string text, out int point)
    {
        point = -1;
        for (var i = 0; i < text.Length; i++)
        {
            if (text[i] == '.' && point < 0 && i > 0 && i < text.Length - 1)
            {
                point = i;
            }
            else if (!char.IsAsciiDigit(text[i]))
            {
                return false;
            }
        }

        return text.Length is > 0 and <= MostDigits && (text[0] != '0' || text.Length == 1 || point == 1);
    }

    // Thousands come in threes, under one kind of separator, and never after a leading zero.
    [GeneratedRegex(
        """
            ^(?:\$\s*)? (?<open>\()? (?:\+|(?<minus>[-\u2212]))? \s* (?:\$\s*)?
            (?=\.?[0-9]) (?<whole>[1-9][0-9]{0,2}(?<group>[,\x20\u00A0\u202F'\u2019])[0-9]{3}(?:\k<group>[0-9]{3}){0,8} | [0-9]{0,40})
            (?<rest>(?:\.[0-9]{0,60})? (?:[eE][-+]?[0-9]{1,3})?)
            \s* (?:(?<percent>%)|\$)? (?<close>\))?\z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Written();
}
