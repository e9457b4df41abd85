using NodaTime;

namespace Capsettle.Elcc.Engine;

/// <summary>A weather year's hours on the study's clock, on which a day may have 23 or 25 of them.</summary>
internal sealed class LocalHours
{
    public const int MonthHours = 12 * 24;

    private readonly DateTimeZone zone;
    private readonly Instant start;

    public LocalHours(WeatherYear year, DateTimeZone zone)
    {
        this.zone = zone;
        start = Instant.FromDateTimeOffset(year.Start);
        Day = new int[year.Hours];
        MonthHour = new int[year.Hours];
        IsDailyPeak = new bool[year.Hours];
        var (offsetSeconds, offsetEnds, peak, month) = (0, long.MinValue, 0, 0);
        for (var hour = 0; hour < year.Hours; hour++)
        {
            var seconds = year.Start.ToUnixTimeSeconds() + 3600L * hour;
            if (seconds >= offsetEnds)
            {
                var interval = zone.GetZoneInterval(Instant.FromUnixTimeSeconds(seconds));
                (offsetSeconds, offsetEnds) = (
                    interval.WallOffset.Seconds,
                    interval.HasEnd ? interval.End.ToUnixTimeSeconds() : long.MaxValue
                );
            }

            var local = DateTime.UnixEpoch.AddTicks((seconds + offsetSeconds) * TimeSpan.TicksPerSecond);
            Day[hour] = (int)(local.Ticks / TimeSpan.TicksPerDay);
            if (hour == 0 || Day[hour] != Day[hour - 1])
            {
                (peak, month) = (hour, local.Month);
            }
            else if (year.LoadMw[hour] > year.LoadMw[peak])
            {
                (IsDailyPeak[peak], peak) = (false, hour);
            }

            IsDailyPeak[peak] = true;
            MonthHour[hour] = (month - 1) * 24 + local.Hour;
        }
    }

    public int[] Day { get; }

    /// <summary>24 times the month from 0, plus the hour beginning.</summary>
    public int[] MonthHour { get; }

    /// <summary>True in each day's first hour of highest load.</summary>
    public bool[] IsDailyPeak { get; }

    public DateTimeOffset TimeOf(int hour) => (start + Duration.FromHours(hour)).InZone(zone).ToDateTimeOffset();
}
