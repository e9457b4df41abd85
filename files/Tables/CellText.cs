using System.Text.RegularExpressions;
using Capsettle.Market;

namespace Capsettle.Files.Tables;

/// <summary>Turns a cell into the canonical text of its kind, or says why it cannot.</summary>
internal static partial class CellText
{
    private const int LongestQuoted = 60;

    /// <summary>Null when the text, which is not blank, is not of the column's kind.</summary>
    public static string? Read(string text, Column column, DecimalMark mark, DateOrder order)
    {
        if (text.Length > Limits.CellCharacters || IsSpreadsheetError(text))
        {
            return null;
        }

        return column.Kind switch
        {
            CellKind.Number => IsMisplacedPercent(text, column) ? null : NumberText.Read(text, mark),
            CellKind.Date => WithoutMidnight(DateText.Read(text, order)),
            CellKind.Instant => DateText.Read(text, order),
            CellKind.Time => DateText.ReadTime(text),
            CellKind.Flag => Flag(text),
            CellKind.DeliveryYear => Year(text),
            CellKind.Month => MonthText.Read(text),
            CellKind.Choice => Words(text) is { } words ? Choice(words) : null,
            CellKind.Zone => Words(text) is { } words ? WithoutFootnote(words) : null,
            _ => Words(text),
        };
    }

    /// <summary>Why <see cref="Read"/> gave null.</summary>
    public static string Problem(string text, Column column, DateOrder order) =>
        Quote(text)
        + column.Kind switch
        {
            _ when text.Length > Limits.CellCharacters =>
                $" has {text.Length:N0} characters, and the limit is {Limits.CellCharacters:N0}.",
            _ when IsSpreadsheetError(text) => " is a spreadsheet's error, not a value.",
            CellKind.Number when IsMisplacedPercent(text, column) => " is a percentage, which this column cannot hold.",
            CellKind.Number => " is not a number.",
            CellKind.Date when DateText.Read(text, order) is not null =>
                " has a time of day, but this column takes a date alone.",
            CellKind.Date => " is not a date such as 2025-07-01.",
            CellKind.Instant => " is not a date and time such as 2025-07-01T14:00:00-04:00.",
            CellKind.Time => " is not a time such as 14:30.",
            CellKind.Month => " is not a month such as 2026-07, or the first day of one.",
            CellKind.Flag => " is not true, false, yes or no.",
            CellKind.DeliveryYear => " is not a delivery year such as 2025/2026.",
            _ when Words(text) is null =>
                " holds a control character, or one that was lost in an earlier change of encoding.",
            _ => " is a footnote mark with no name.",
        };

    /// <summary>Drops padding, with the invisible kinds that pasting from a web page or joining files leaves.</summary>
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsPadding(text[0]))
        {
            text = text[1..];
        }

        while (!text.IsEmpty && IsPadding(text[^1]))
        {
            text = text[..^1];
        }

        return text;
    }

    public static bool IsSpreadsheetError(string text) =>
        text
            is ['#', ..]
                and (
                    "#N/A"
                    or "#REF!"
                    or "#VALUE!"
                    or "#DIV/0!"
                    or "#NAME?"
                    or "#NUM!"
                    or "#NULL!"
                    or "#SPILL!"
                    or "#CALC!"
                );

    public static string Quote(string text) => $"'{Shorten(text)}'";

    /// <summary>The user's text as one short line that cannot upset a terminal.</summary>
    public static string Shorten(string text) =>
        string.Concat(text.Take(LongestQuoted).Select(c => char.IsControl(c) ? $"\\x{(int)c:X2}" : $"{c}"))
        + (text.Length > LongestQuoted ? "..." : "");

    private static bool IsPadding(char c) =>
        c is not (> ' ' and <= '~') && (char.IsWhiteSpace(c) || c is '\0' or '\u200B' or '\u200E' or '\uFEFF');

    private static bool IsMisplacedPercent(string text, Column column) =>
        text[^1] == '%' && column.Name.Split('_')[^1] is "mw" or "mwh" or "hours" or "price" or "cone" or "amount";

    private static string? Words(string text)
    {
        var ascii = true;
        foreach (var c in text)
        {
            if (c is < ' ' or > '~')
            {
                ascii = false;
                if (c == '\uFFFD' || (char.IsControl(c) && c is not ('\t' or '\r' or '\n')))
                {
                    return null;
                }
            }
        }

        return ascii ? text : Accents.Compose(text).Replace('\u00A0', ' ').ReplaceLineEndings("\n");
    }

    private static string Choice(string text) =>
        text.AsSpan().ContainsAny(' ', '-') && text.Length > 1
            ? string.Join(
                '_',
                text.ToLowerInvariant().Split([' ', '-'], StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty(text)
            )
            : text.ToLowerInvariant();

    private static string? WithoutFootnote(string text) =>
        char.IsAsciiLetter(text[0]) && char.IsAsciiLetter(text[^1]) ? text
        : FootnoteMarks().Replace(text, "") is { Length: > 0 } name ? name
        : null;

    private static string? WithoutMidnight(string? instant) =>
        instant is null or { Length: DateText.DateLength } ? instant
        : instant.AsSpan(DateText.DateLength).StartsWith("T00:00:00") ? instant[..DateText.DateLength]
        : null;

    private static string? Flag(string text) =>
        text.ToLowerInvariant() switch
        {
            "true" or "yes" or "y" or "t" or "1" => "true",
            "false" or "no" or "n" or "f" or "0" => "false",
            _ => null,
        };

    private static string? Year(string text)
    {
        if (DeliveryYear.TryParse(text, out _))
        {
            return text;
        }

        var match = WrittenYear().Match(text);
        var first = match.Groups["first"].Value is { Length: 2 } shortFirst
            ? $"20{shortFirst}"
            : match.Groups["first"].Value;
        var second = match.Groups["second"].Value is { Length: 2 } shortSecond
            ? $"20{shortSecond}"
            : match.Groups["second"].Value;
        return DeliveryYear.TryParse($"{first}/{second}", out var year) ? year.ToString() : null;
    }

    [GeneratedRegex(@"^[*#†‡\s]+|(?:[*#†‡^¹²³⁴\s]|\([0-9]\)|\[[0-9]\]){1,12}\z")]
    private static partial Regex FootnoteMarks();

    [GeneratedRegex(
        @"^(?:DY\s?)?(?<first>[0-9]{4}|[0-9]{2})\s?[-/_\u2013]\s?(?<second>[0-9]{4}|[0-9]{2})(?:\s?DY)?\z",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WrittenYear();
}
