using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>A load management test with its reduction, or else what to supply.</summary>
public sealed record MeasuredTest(LoadTest Test, decimal? ReductionMw, string Lacks = "");

/// <summary>Manual 18, 8.6: a load reduction from meter data.</summary>
public static class Metering
{
    private const int TestHours = 2;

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
                var reading = readingsOf(site).FirstOrDefault(reading => reading.Hour.Instant == start);
                if (reading is null || ReductionMw(site, reading) is not { } mw)
                {
                    return new(test, null, Lacks(site, reading, EasternTime.Of(start)));
                }

                total += mw;
            }
        }

        return new(test, total / TestHours);
    }

    /// <summary>The reduction of one site in one hour, floored at zero. Null where a term is missing.</summary>
    public static decimal? ReductionMw(Site site, MeterReading reading)
    {
        var firmServiceLevel =
            Seasons.Of(reading.Hour.Day) == Season.Summer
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

    private static string Lacks(Site site, MeterReading? reading, EasternTime hour)
    {
        (string Column, object? Value)[] terms =
            Seasons.Of(hour.Day) == Season.Summer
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
        return $"the {column} of {site.Id} for the hour from {hour.Clock:HH:mm} in meter_readings";
    }
}
