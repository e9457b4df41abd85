using System.Globalization;

namespace Capsettle.Files.Tables;

/// <summary>Reads a month as people and spreadsheets write it: 2026-07, 7/2026, July 2026, Jul-26, or its first day.</summary>
public static class MonthText
{
    private static readonly string[] Forms =
    [
        "yyyy-M",
        "yyyy/M",
        "M/yyyy",
        "M-yyyy",
        "M.yyyy",
        "MMM yyyy",
        "MMMM yyyy",
        "MMM-yyyy",
        "MMM-yy",
    ];

    /// <summary>As yyyy-MM, or null when the text is no month.</summary>
    public static string? Read(string text)
    {
        if (DateOnly.TryParseExact(text, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var first))
        {
            return first.ToString("yyyy-MM", CultureInfo.InvariantCulture);
        }

        // Only one order of day and month can make a date such as 07/01/2026 the first of a month.
        DateOrder[] orders = [DateOrder.MonthFirst, DateOrder.DayFirst];
        var dates = orders.Select(order => text.Length == 0 ? null : DateText.Read(text, order));
        return dates.FirstOrDefault(date => date is [_, _, _, _, '-', _, _, '-', '0', '1', ..])?[..7];
    }
}
