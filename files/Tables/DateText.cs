using System.Globalization;
using System.Text.RegularExpressions;

namespace Capsettle.Files.Tables;

/// <summary>Reads dates and times as people and spreadsheets write them.</summary>
internal static partial class DateText
{
    /// <summary>The length of yyyy-MM-dd.</summary>
    public const int DateLength = 10;

    private const RegexOptions Style =
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase;

    /// <summary>A two-digit year below this is in the 2000s.</summary>
    private const int CenturyPivot = 70;

    private const int DaysFrom1900To1904 = 1462;

    private static readonly DateTime SerialDayZero = new(1899, 12, 30);

    /// <summary>
    /// The canonical text of a date, with its time and offset if it has them. Null when this is no date in that order.
    /// </summary>
    public static string? Read(string text, DateOrder order)
    {
        if (IsCanonical(text))
        {
            return text;
        }

        if (Serial().IsMatch(text))
        {
            var at = SerialDayZero.AddSeconds((double)Seconds(text));
            return at.TimeOfDay == TimeSpan.Zero ? at.ToString("yyyy-MM-dd") : at.ToString("s");
        }

        var match = Written().Match(text);
        if (!match.Success || Day(match, order) is not { } day)
        {
            return null;
        }

        if (!match.Groups["time"].Success)
        {
            return day.ToString("O");
        }

        return Clock(match.Groups["time"].Value) is { } time && Offset(match.Groups["zone"].Value) is { } offset
            ? $"{day.ToDateTime(TimeOnly.MinValue) + time:s}{offset}"
            : null;
    }

    /// <summary>A serial date that counts from 1904, as one that counts from 1900. Other text stays as it is.</summary>
    public static string FromSerialOf1904(string text) =>
        Serial().IsMatch(text) ? $"{decimal.Parse(text.Replace(',', '.')) + DaysFrom1900To1904}" : text;

    /// <summary>The canonical text of a time of day, to the minute.</summary>
    public static string? ReadTime(string text) =>
        TimeOfDay(text) is { Seconds: 0 } time ? $"{(int)time.TotalHours:00}:{time.Minutes:00}" : null;

    /// <summary>A time of day, up to 24:00. A spreadsheet's 0.75 is 18:00.</summary>
    public static TimeSpan? TimeOfDay(string text) =>
        DayFraction().IsMatch(text) ? TimeSpan.FromSeconds((long)Seconds(text)) : Clock(text);

    /// <summary>
    /// False when the text surely reads the same in both orders, which spares a clean file a second reading.
    /// </summary>
    public static bool MayDependOnOrder(string text) =>
        text.Length > 2 && (!char.IsAsciiDigit(text[1]) || !char.IsAsciiDigit(text[2]));

    /// <summary>A spreadsheet stores a time as a fraction of a day, so 04:00 can come back as 03:59:59.9997.</summary>
    public static DateTime ToNearestSecond(DateTime at) =>
        new((at.Ticks + (TimeSpan.TicksPerSecond / 2)) / TimeSpan.TicksPerSecond * TimeSpan.TicksPerSecond);

    /// <summary>
    /// Five places, as spreadsheets show a serial time, are good to about a second, so a near miss of a minute is that
    /// minute.
    /// </summary>
    private static decimal Seconds(string days)
    {
        var seconds = decimal.Parse(days.Replace(',', '.')) * TimeSpan.SecondsPerDay;
        var minute = Math.Round(seconds / 60) * 60;
        return Math.Abs(seconds - minute) < 0.9m ? minute : Math.Round(seconds);
    }

    private static bool IsCanonical(ReadOnlySpan<char> text) =>
        text is [_, _, _, _, '-', _, _, '-', _, _, .. var rest]
        && IsDay(Digits(text[..4]), Digits(text[5..7]), Digits(text[8..10]))
        && (
            rest.IsEmpty
            || (
                rest is ['T', _, _, ':', _, _, ':', _, _, .. var zone]
                && Digits(rest[1..3]) is >= 0 and < 24
                && Digits(rest[4..6]) is >= 0 and < 60
                && Digits(rest[7..9]) is >= 0 and < 60
                && zone is "" or "Z" or "-04:00" or "-05:00" or "+00:00"
            )
        );

    private static int Digits(ReadOnlySpan<char> text)
    {
        var value = 0;
        foreach (var c in text)
        {
            if (!char.IsAsciiDigit(c))
            {
                return -1;
            }

            value = (value * 10) + (c - '0');
        }

        return value;
    }

    // The bounds on the year leave room for any arithmetic on the date.
    private static bool IsDay(int year, int month, int day) =>
        year is >= 1900 and <= 2999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month);

    private static DateOnly? Day(Match match, DateOrder order)
    {
        int Part(string name) => Digits(match.Groups[name].ValueSpan);
        var year = Part("year");
        if (match.Groups["year"].Length <= 2)
        {
            year += year < CenturyPivot ? 2000 : 1900;
        }

        int month;
        int day;
        if (match.Groups["first"].Success)
        {
            month = Part(order == DateOrder.MonthFirst ? "first" : "second");
            day = Part(order == DateOrder.MonthFirst ? "second" : "first");
        }
        else
        {
            month = match.Groups["name"].Success ? MonthNamed(match.Groups["name"].Value) : Part("month");
            day = Part("day");
        }

        return IsDay(year, month, day) ? new DateOnly(year, month, day) : null;
    }

    private static int MonthNamed(string name) =>
        1
        + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, month =>
            month.StartsWith(name, StringComparison.OrdinalIgnoreCase)
        );

    private static TimeSpan? Clock(string text)
    {
        var match = WrittenTime().Match(text);
        var hour = Digits(match.Groups["hour"].ValueSpan);
        var half = match.Groups["half"].Value.ToUpperInvariant();
        if (!match.Success || (half == "" ? !match.Groups["minute"].Success : hour is < 1 or > 12))
        {
            return null;
        }

        hour = half == "" ? hour : (hour % 12) + (half == "P" ? 12 : 0);
        var time = new TimeSpan(
            hour,
            Digits(match.Groups["minute"].ValueSpan),
            Digits(match.Groups["second"].ValueSpan)
        );
        return time <= TimeSpan.FromDays(1) ? time : null;
    }

    private static string? Offset(string zone)
    {
        var digits = zone.Replace(":", "", StringComparison.Ordinal).PadRight(5, '0');
        return zone.ToUpperInvariant() switch
        {
            "" => "",
            "Z" or "UTC" or "GMT" => "Z",
            "EST" => "-05:00",
            "EDT" => "-04:00",
            _ => Digits(digits.AsSpan(1)) <= 1400 ? $"{digits[..3]}:{digits[3..]}" : null,
        };
    }

    // Five digits span 1927 to 2173. A shorter number is more likely a year or a quantity in the wrong column.
    [GeneratedRegex(@"^[1-9][0-9]{4}([.,][0-9]{1,20})?\z", Style)]
    private static partial Regex Serial();

    [GeneratedRegex(@"^0[.,][0-9]{1,20}\z", Style)]
    private static partial Regex DayFraction();

    [GeneratedRegex(
        @"^(?<hour>[0-9]{1,2}) (:(?<minute>[0-5][0-9]) (:(?<second>[0-5][0-9]) ([.,][0-9]{1,9})?)?)? (\s?(?<half>[AP])\.?M\.?)?\z",
        Style
    )]
    private static partial Regex WrittenTime();

    [GeneratedRegex(
        """
            ^( (?<year>[0-9]{4}) (?<mark>[-/.]) (?<month>[0-9]{1,2}) \k<mark> (?<day>[0-9]{1,2})
             | (?<year>[0-9]{4}) (?<month>[0-9]{2}) (?<day>[0-9]{2})
             | (?<first>[0-9]{1,2}) (?<mark>[-/.]) (?<second>[0-9]{1,2}) \k<mark> (?<year>[0-9]{4}|[0-9]{2})
             | (?<day>[0-9]{1,2}) [-/\s]? (?<name>[a-z]{3,9}) \.?,? [-/\s]? (?<year>[0-9]{4}|[0-9]{2})
             | ([a-z]{3,6}day,\s)? (?<name>[a-z]{3,9}) \.? [-\s] (?<day>[0-9]{1,2}) ,? [-\s] (?<year>[0-9]{4}|[0-9]{2}) )
            ( (T|,?\s{1,3}) (?<time>[0-9][0-9:.,]{0,20} (\s?[AP]\.?M\.?)?) \s? (?<zone>Z|UTC|GMT|EST|EDT|[-+][0-9]{2}(:?[0-5][0-9])?)? )?\z
            """,
        Style
    )]
    private static partial Regex Written();
}
