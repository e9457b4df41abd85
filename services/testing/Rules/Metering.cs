using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>A load management test with its reduction, or else what to supply.</summary>
public sealed record MeasuredTest(LoadTest Test, decimal? ReductionMw, string Lacks = "");

/// <summary>Manual 18, 8.6: a load reduction from meter data.</summary>
public static class Metering
{
    public const int TestHours = 2;

    /// <summary>
    /// A reduction that is given wins. Otherwise it is the sum over the registration's sites of each one's two-hour
    /// average.
    /// </summary>
    public static MeasuredTest Measure(
        LoadTest test,
        IReadOnlyList<Site> sites,
        Func<Site, IReadOnlyList<MeterReading>> readingsOf
    )
    {
        if (test.ReductionMw is not null)
        {
            return new(test, test.ReductionMw);
        }

        if (sites.Count == 0)
        {
            return new(test, null, "its reduction_mw in load_tests, or the registration's sites in sites");
        }

        var total = 0m;
        foreach (var site in sites)
        {
            for (var hour = 0; hour < TestHours; hour++)
            {
                var start = test.Start.AddHours(hour);
                var reading = ReadingOfHour(readingsOf(site), TimeMark.At(start)!.Value);
                var season = Seasons.Of(test.Day);
                if (reading is null || ReductionMw(site, reading, season) is not { } mw)
                {
                    return new(
                        test,
                        null,
                        Lacks(site, reading, season, $"the hour from {EasternTime.Of(start).Clock:HH:mm}")
                    );
                }

                total += mw;
            }
        }

        return new(test, total / TestHours);
    }

    /// <summary>
    /// A site's reading of a clock hour: its hourly one, or else the mean of its twelve five-minute ones. Null where
    /// it has neither.
    /// </summary>
    public static MeterReading? ReadingOfHour(IEnumerable<MeterReading> readings, TimeMark hour)
    {
        var inHour = readings.Where(reading => reading.Start.Hour == hour).ToList();
        if (inHour.Find(reading => reading.IsHourly) is { } hourly)
        {
            return hourly;
        }

        if (inHour.Count < TimeMark.InAnHour)
        {
            return null;
        }

        return inHour.MinBy(reading => reading.Start)! with
        {
            MeteredMw = MeanOf(reading => reading.MeteredMw),
            ComparisonMw = MeanOf(reading => reading.ComparisonMw),
        };

        decimal? MeanOf(Func<MeterReading, decimal?> mwOf) =>
            inHour.TrueForAll(reading => mwOf(reading) is not null) ? inHour.Average(mwOf) : null;
    }

    /// <summary>A site's reduction from the season's peak load, floored at zero. Null where a term is missing.</summary>
    public static decimal? ReductionMw(Site site, MeterReading reading, Season season)
    {
        var firmServiceLevel =
            season == Season.Summer
                ? site.PeakLoadMw - (reading.MeteredMw * site.LossFactor)
                : ((site.WinterPeakLoadMw * site.WeatherFactor) - reading.MeteredMw) * site.LossFactor;
        var loadDrop = (reading.ComparisonMw - reading.MeteredMw) * site.LossFactor;
        return (site.Method, firmServiceLevel, loadDrop) switch
        {
            (Method.FirmServiceLevel, { } level, _) => Math.Max(0, level),
            (Method.GuaranteedLoadDrop, { } level, { } drop) => Math.Max(0, Math.Min(level, drop)),
            _ => null,
        };
    }

    /// <summary>What to supply, where a site has no reduction.</summary>
    public static string Lacks(Site site, MeterReading? reading, Season season, string when)
    {
        (string Column, object? Value)[] terms =
            season == Season.Summer
                ? [("method", site.Method), ("peak_load_mw", site.PeakLoadMw), ("loss_factor", site.LossFactor)]
                :
                [
                    ("method", site.Method),
                    ("winter_peak_load_mw", site.WinterPeakLoadMw),
                    ("weather_factor", site.WeatherFactor),
                    ("loss_factor", site.LossFactor),
                ];
        var blank = terms.Where(term => term.Value is null).Select(term => term.Column).ToList();
        if (blank.Count > 0)
        {
            return $"the {string.Join(" and ", blank)} of {site.Id} in sites";
        }

        var column = reading?.MeteredMw is null ? "metered_mw" : "comparison_mw";
        return $"the {column} of {site.Id} for {when} in meter_readings";
    }
}
