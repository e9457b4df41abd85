using System.Text.RegularExpressions;
using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>What the text above a table of PJM's says of its delivery year and auction.</summary>
internal sealed partial class WorkbookTitles(Sheet sheet, int rowsAbove)
{
    private static readonly (string Group, string Name)[] Auctions =
    [
        ("base", "BRA"),
        ("first", "1IA"),
        ("second", "2IA"),
        ("third", "3IA"),
    ];

    private readonly string text = string.Join(
        '\n',
        [
            .. sheet.Rows.Take(rowsAbove).SelectMany(row => row.Cells),
            sheet.Name,
            Path.GetFileNameWithoutExtension(sheet.File),
        ]
    );

    /// <summary>Null unless the titles, the sheet's name and the file's name agree on one.</summary>
    public string? DeliveryYear => Only(YearInTitle().Matches(text).Select(match => ReadYear(match.Value)));

    /// <summary>Null unless they agree on one. An Incremental Auction needs its number.</summary>
    public string? Auction => Only(AuctionInTitle().Matches(text).Select(NameOf)) is { Length: > 0 } name ? name : null;

    /// <summary>The year as files write it, or null when the text is not one.</summary>
    public static string? ReadYear(string text) =>
        text.Length == 0 ? null : CellText.Read(text, AreaTable.Year, DecimalMark.Point, DateOrder.MonthFirst);

    private static string NameOf(Match match) =>
        Array.Find(Auctions, auction => match.Groups[auction.Group].Success).Name ?? "";

    private static string? Only(IEnumerable<string?> values) =>
        values.OfType<string>().Distinct().ToList() is [var only] ? only : null;

    [GeneratedRegex("(?<![0-9])20[0-9]{2} ?[-/_\u2013] ?(20)?[0-9]{2}(?![0-9]|[-/][0-9]{1,2}(?![0-9a-z]))")]
    private static partial Regex YearInTitle();

    [GeneratedRegex(
        """
            (?<![a-z0-9]) ( (?<base>BRA|base[-_\s]residual)
            | ((?<first>1|1st|first) | (?<second>2|2nd|second) | (?<third>3|3rd|third))? [-_\s]? (IA|incremental) ) (?![a-z])
            """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex AuctionInTitle();
}
