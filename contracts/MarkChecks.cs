using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>What a time on a five-minute mark must be, alone and as the end of a span.</summary>
internal static class MarkChecks
{
    // Where the digit of the offset's hours stands in canonical text.
    private const int OffsetDigit = 21;

    /// <summary>Whether a text is already as <see cref="Check"/> would leave it. Nearly every one is.</summary>
    public static bool IsCanonical(string text, DateSpan knownDays) =>
        TimeMark.FromCanonical(text) is { } mark
        && knownDays.Contains(DateOnly.ParseExact(text.AsSpan(0, 10), "O"))
        && EasternTime.HoursBehindAt(mark.Instant) == text[OffsetDigit] - '0';

    /// <summary>Rewrites a time on the Eastern clock, so that one moment has one text. Returns what is wrong, or null.</summary>
    public static string? Check(ref string text, EasternTime time, ColumnRule rule)
    {
        if (TimeMark.At(time.Instant) is not { } mark)
        {
            return $"'{text}' is not on a five-minute mark";
        }

        var startsHour = mark == mark.Hour;
        var timesShown = startsHour && rule.Marks == Marks.HoursOrFiveMinutes ? 1 : EasternTime.TimesShown(text);
        if (timesShown > 1)
        {
            return $"'{text}' comes twice, as the clocks go back; add -04:00 for the first or -05:00 for the second";
        }

        // The hour before the clocks go forward may be said to end at 02:00, since that can mean only one moment.
        var endsHourBefore = startsHour && !rule.Key;
        if (timesShown == 0 && !endsHourBefore)
        {
            return $"'{text}' is skipped as the clocks go forward";
        }

        text = mark.ToString();
        return null;
    }

    /// <summary>Why a span has no interval, or null. Both texts are canonical, and a blank end is five minutes on.</summary>
    public static string? CheckOrder(string start, string end) =>
        end.Length == 0 || TimeMark.Parse(end) > TimeMark.Parse(start)
            ? null
            : $"{end} is not after the start, {start}";
}
