using System.Globalization;
using Capsettle.Files.Tables;
using NodaTime;

namespace Capsettle.Files.Import;

/// <summary>The times of hourly data. Every <see cref="DateTime"/> here is UTC unless it is called a clock.</summary>
internal static class Stamps
{
    public static DateTimeZone Eastern => DateTimeZoneProviders.Tzdb["America/New_York"];

    /// <summary>An instant's canonical text, taken as UTC when it has no offset.</summary>
    public static DateTime Parse(string text) =>
        DateTimeOffset.Parse(text, null, DateTimeStyles.AssumeUniversal).UtcDateTime;

    public static string Text(DateTime at) => $"{at:s}Z";

    public static bool HasOffset(string text) => text.Length > "yyyy-MM-ddTHH:mm:ss".Length;

    public static DateTime EasternClock(DateTime at) =>
        Instant.FromDateTimeUtc(at).InZone(Eastern).ToDateTimeUnspecified();

    public static DateTime StartOf(DateOnly day, DateTimeZone zone) =>
        zone.AtStartOfDay(LocalDate.FromDateOnly(day)).ToDateTimeUtc();

    /// <summary>The whole hour in a row's first cell, or null when an error says why there is none.</summary>
    public static DateTime? WholeHour(Table table, Row row, Findings findings)
    {
        if (row.Cells[0].Length == 0)
        {
            findings.Error(new Finding(table.File, row.Line, table.Columns[0], "a time is needed."));
            return null;
        }

        var at = Parse(row.Cells[0]);
        if (at.Ticks % TimeSpan.TicksPerHour != 0)
        {
            findings.Error(
                new Finding(
                    table.File,
                    row.Line,
                    table.Columns[0],
                    $"{Text(at)} is not on the hour. Download hourly data."
                )
            );
            return null;
        }

        return at;
    }
}
