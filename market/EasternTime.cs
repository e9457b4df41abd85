using System.Globalization;
using NodaTime;

namespace Capsettle.Market;

/// <summary>An instant with the Eastern day on which it falls. The zone's rules come with the program, not from the machine.</summary>
public readonly record struct EasternTime(DateTimeOffset Instant, DateOnly Day)
{
    private static readonly string[] LocalForms = ["yyyy-MM-dd", "yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF"];
    private static readonly string[] OffsetForms = ["yyyy-MM-dd'T'HH:mmK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK"];

    private static DateTimeZone Zone => field ??= DateTimeZoneProviders.Tzdb["America/New_York"];

    /// <summary>The same instant, as an Eastern clock shows it.</summary>
    public DateTimeOffset Clock => NodaTime.Instant.FromDateTimeOffset(Instant).InZone(Zone).ToDateTimeOffset();

    /// <summary>A time of day, written 14:30, where 24:00 ends the day.</summary>
    public static EasternTime On(DateOnly day, string time) =>
        Parse(time == "24:00" ? day.AddDays(1).ToText() : $"{day.ToText()}T{time}");

    public static EasternTime Of(DateTimeOffset instant) =>
        new(instant, NodaTime.Instant.FromDateTimeOffset(instant).InZone(Zone).Date.ToDateOnly());

    /// <summary>
    /// How often the Eastern clock shows a time that is written without an offset: twice in the hour that is repeated
    /// in November, never in the one that is skipped in March, and otherwise once. A time with an offset gives 1.
    /// </summary>
    public static int TimesShown(string text) =>
        DateTime.TryParseExact(text, LocalForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var local)
            ? Zone.MapLocal(LocalDateTime.FromDateTime(local)).Count
            : 1;

    /// <summary>How many hours the Eastern clock is behind UTC at an instant.</summary>
    public static int HoursBehindAt(DateTimeOffset instant) =>
        -Zone.GetUtcOffset(NodaTime.Instant.FromDateTimeOffset(instant)).Seconds / NodaConstants.SecondsPerHour;

    public static EasternTime Parse(string text) =>
        TryParse(text, out var time) ? time : throw new FormatException($"'{text}' is not a date or time.");

    /// <summary>A date alone is its midnight, and a time without an offset is Eastern.</summary>
    public static bool TryParse(string text, out EasternTime time)
    {
        time = default;
        if (DateTime.TryParseExact(text, LocalForms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var local))
        {
            if (local.Year is < 1900 or > 2200)
            {
                return false;
            }

            time = new(
                LocalDateTime.FromDateTime(local).InZoneLeniently(Zone).ToDateTimeOffset(),
                DateOnly.FromDateTime(local)
            );
            return true;
        }

        if (
            !DateTimeOffset.TryParseExact(
                text,
                OffsetForms,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var instant
            ) || instant.Year is < 1900 or > 2200
        )
        {
            return false;
        }

        time = Of(instant);
        return true;
    }
}
