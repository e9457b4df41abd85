using System.Globalization;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>The times of hourly data. Every <see cref="DateTime"/> here is UTC unless it is called a clock.</summary>
internal static class Stamps
{
    public static DateTimeZone Eastern => DateTimeZoneProviders.Tzdb["America/New_York"];

    /// <summary>An instant's canonical text, taken as UTC when it has no offset.</summary>
    public static DateTime Parse(string text) =>
        DateTimeOffset.Parse(text, null, DateTimeStyles.AssumeUniversal).UtcDateTime;

    /// <summary>
    /// An instant's canonical text as UTC if it has an offset, and else as a clock of unspecified kind.
    /// </summary>
    public static DateTime AsWritten(string text) => HasOffset(text) ? Parse(text) : DateTime.Parse(text);

    /// <summary>
    /// A zone by its name in the time zone database, or by one of the short names used in PJM's states.
    /// </summary>
    public static DateTimeZone? ZoneNamed(string name) =>
        DateTimeZoneProviders.Tzdb.GetZoneOrNull(
            name.ToUpperInvariant() switch
            {
                "EPT" or "ET" or "EASTERN" => Eastern.Id,
                "CPT" or "CT" or "CENTRAL" => "America/Chicago",
                "EDT" => "UTC-04",
                "EST" => "EST",
                "CDT" => "UTC-05",
                "CST" => "UTC-06",
                "UTC" or "GMT" => "UTC",
                _ => name,
            }
        );

    public static Offset StandardOffset(DateTimeZone zone) =>
        zone.GetZoneInterval(Instant.FromUtc(2025, 1, 1, 0, 0)).StandardOffset;

    public static string Text(DateTime at) => $"{at:s}Z";

    public static bool HasOffset(string text) => text.Length > "yyyy-MM-ddTHH:mm:ss".Length;

    public static DateTime EasternClock(DateTime at) =>
        Instant.FromDateTimeUtc(at).InZone(Eastern).ToDateTimeUnspecified();

    public static DateTime StartOf(DateOnly day, DateTimeZone zone) =>
        zone.AtStartOfDay(LocalDate.FromDateOnly(day)).ToDateTimeUtc();
}
