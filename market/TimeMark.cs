using System.Globalization;

namespace Capsettle.Market;

/// <summary>
/// A five-minute mark, counted from the start of 1970 in UTC. It also names the Performance Assessment Interval that
/// begins there. Marks are counted and not read off a clock, so a day on which the clocks change needs no care.
/// </summary>
public readonly record struct TimeMark(int Number) : IComparable<TimeMark>
{
    public const int Minutes = 5;
    public const int InAnHour = 12;

    private const long TicksApart = Minutes * TimeSpan.TicksPerMinute;
    private const int CanonicalLength = 25;

    public DateTimeOffset Instant => DateTimeOffset.UnixEpoch.AddTicks(Number * TicksApart);

    /// <summary>As an Eastern clock shows it.</summary>
    public DateTimeOffset Clock => EasternTime.Of(Instant).Clock;

    public DateOnly Day => EasternTime.Of(Instant).Day;

    /// <summary>The start of its clock hour. Eastern time is a whole number of hours from UTC.</summary>
    public TimeMark Hour => new(Number - (Number % InAnHour));

    /// <summary>Null for an instant that lies between two marks.</summary>
    public static TimeMark? At(DateTimeOffset instant)
    {
        var (number, rest) = Math.DivRem((instant - DateTimeOffset.UnixEpoch).Ticks, TicksApart);
        return rest == 0 ? new TimeMark((int)number) : null;
    }

    public static TimeMark StartOf(DateOnly day) => At(EasternTime.Parse(day.ToText()).Instant)!.Value;

    public static TimeMark Parse(string text) =>
        FromCanonical(text)
        ?? At(EasternTime.Parse(text).Instant)
        ?? throw new FormatException($"'{text}' is not on a five-minute mark.");

    /// <summary>
    /// Reads just what <see cref="ToString"/> writes, though with either Eastern offset, and gives null for other text.
    /// A storm has a million times to read, and the general reader takes ten times as long.
    /// </summary>
    public static TimeMark? FromCanonical(ReadOnlySpan<char> text)
    {
        if (text.Length != CanonicalLength || text[16..] is not (":00-04:00" or ":00-05:00"))
        {
            return null;
        }

        var isMarked = text[10] == 'T' && text[13] == ':';
        if (!isMarked || !DateOnly.TryParseExact(text[..10], "O", out var day) || day.Year < DeliveryYear.Earliest)
        {
            return null;
        }

        if (Digits(text[11..13]) is not (< 24 and var hour) || Digits(text[14..16]) is not (< 60 and var minute))
        {
            return null;
        }

        var hoursBehind = text[21] - '0';
        var days = day.DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
        var hours = (days * 24) + hour + hoursBehind;
        return minute % Minutes == 0 ? new TimeMark((hours * InAnHour) + (minute / Minutes)) : null;
    }

    public int CompareTo(TimeMark other) => Number.CompareTo(other.Number);

    /// <summary>With its Eastern offset: 2022-12-23T17:30:00-05:00.</summary>
    public override string ToString() => Clock.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);

    public static TimeMark operator +(TimeMark mark, int intervals) => new(mark.Number + intervals);

    public static int operator -(TimeMark later, TimeMark earlier) => later.Number - earlier.Number;

    public static bool operator <(TimeMark left, TimeMark right) => left.Number < right.Number;

    public static bool operator >(TimeMark left, TimeMark right) => left.Number > right.Number;

    public static bool operator <=(TimeMark left, TimeMark right) => left.Number <= right.Number;

    public static bool operator >=(TimeMark left, TimeMark right) => left.Number >= right.Number;

    private static int? Digits(ReadOnlySpan<char> two) =>
        char.IsAsciiDigit(two[0]) && char.IsAsciiDigit(two[1]) ? ((two[0] - '0') * 10) + (two[1] - '0') : null;
}
