using System.Globalization;

namespace Capsettle.Market;

/// <summary>The one way in which numbers and dates are written in events and files. Blank is missing, never zero.</summary>
public static class CanonicalText
{
    public const NumberStyles PlainDecimal = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;

    public static decimal ToDecimal(this string text) =>
        decimal.Parse(text, PlainDecimal, CultureInfo.InvariantCulture);

    public static decimal? ToOptionalDecimal(this string text) => text.Length == 0 ? null : text.ToDecimal();

    public static DateOnly ToDate(this string text) => DateOnly.ParseExact(text, "O", CultureInfo.InvariantCulture);

    public static DateOnly? ToOptionalDate(this string text) => text.Length == 0 ? null : text.ToDate();

    /// <summary>Every digit, less trailing zeros, so that equal numbers are equal text.</summary>
    public static string ToText(this decimal value)
    {
        var text = value.ToString(CultureInfo.InvariantCulture);
        return value.Scale == 0 ? text : text.TrimEnd('0').TrimEnd('.');
    }

    public static string ToText(this DateOnly day) => day.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>Six places, as MW and rates are shown.</summary>
    public static string Shown(this decimal value) =>
        Math.Round(value, 6, MidpointRounding.AwayFromZero).ToString("F6", CultureInfo.InvariantCulture);

    /// <summary>At most six places, for a sentence.</summary>
    public static string InWords(this decimal value) => Math.Round(value, 6, MidpointRounding.AwayFromZero).ToText();
}
