using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>A load management test with its reduction, or else what to supply.</summary>
public sealed record MeasuredTest(LoadTest Test, decimal? ReductionMw, string Lacks = "");

/// <summary>Manual 18, 8.6: a load reduction from meter data.</summary>
public static class Metering
{
    public const int TestHours = 2;

    /// <summary>Thirty minutes.</summary>
    public const int FewestIntervalsInHour = 6;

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

        var season = Seasons.Of(test.Day);
        var totalMw = 0m;
        foreach (var site in sites)
        {
            var readings = readingsOf(site);
            var hours = MeasuredHoursOf(test, readings);
            var intervalMw = 0m;
            foreach (var hour in hours)
            {
                var reading = ReadingOf(readings, hour);
                if (reading is null || ReductionMw(site, reading, season, hour) is not { } mw)
                {
                    return new(test, null, Lacks(site, reading, season, InWords(hour)));
                }

                intervalMw += mw * hour.Length;
            }

            totalMw += intervalMw / hours.Sum(hour => hour.Length);
        }

        return new(test, totalMw);
    }

    /// <summary>
    /// The parts of a test that fall in each clock hour. Manual 18, 8.6: hourly readings do not measure a part of
    /// under 30 minutes.
    /// </summary>
    public static List<MarkSpan> MeasuredHoursOf(LoadTest test, IReadOnlyList<MeterReading> readings)
    {
        var start = TimeMark.At(test.Start)!.Value;
        var span = new MarkSpan(start, start + (TestHours * TimeMark.InAnHour));
        var hasFiveMinutes = readings.Any(reading => !reading.IsHourly && span.Contains(reading.Start));
        return
        [
            .. span.EachHour()
                .Select(hour => span.Intersect(MarkSpan.HourOf(hour))!.Value)
                .Where(part => hasFiveMinutes || part.Length >= FewestIntervalsInHour),
        ];
    }

    /// <summary>
    /// The readings that measure a clock hour or a part of one: the hour's own, or else one for each five minutes.
    /// Empty where it has neither.
    /// </summary>
    public static List<MeterReading> ReadingsIn(IReadOnlyList<MeterReading> readings, MarkSpan part)
    {
        if (readings.FirstOrDefault(reading => reading.IsHourly && reading.Start == part.Start.Hour) is { } hourly)
        {
            return [hourly];
        }

        var inPart = readings.Where(reading => part.Contains(reading.Start)).ToList();
        return inPart.Count == part.Length ? inPart : [];
    }

    /// <summary>The mean of the readings that measure a clock hour or a part of one. Null where there are none.</summary>
    public static MeterReading? ReadingOf(IReadOnlyList<MeterReading> readings, MarkSpan part)
    {
        var inPart = ReadingsIn(readings, part);
        if (inPart.Count == 0)
        {
            return null;
        }

        return inPart[0] with
        {
            MeteredMw = MeanOf(reading => reading.MeteredMw),
            ComparisonMw = MeanOf(reading => reading.ComparisonMw),
        };

        decimal? MeanOf(Func<MeterReading, decimal?> mwOf) =>
            inPart.TrueForAll(reading => mwOf(reading) is not null) ? inPart.Average(mwOf) : null;
    }

    /// <summary>Whether an hourly reading has to serve for just a part of its hour.</summary>
    public static bool IsScaled(MeterReading reading, MarkSpan part) =>
        reading.IsHourly && part.Length < TimeMark.InAnHour;

    /// <summary>
    /// A site's reduction in a part of a test. Manual 18, 8.6 puts an hourly reading's whole reduction down to the
    /// minutes of the test, up to the site's peak load.
    /// </summary>
    public static decimal? ReductionMw(Site site, MeterReading reading, Season season, MarkSpan part)
    {
        var reductionMw = ReductionMw(site, reading, season);
        if (reductionMw is not { } hourMw || !IsScaled(reading, part))
        {
            return reductionMw;
        }

        return Math.Min(hourMw * TimeMark.InAnHour / part.Length, PeakLoadMw(site, season));
    }

    /// <summary>The cap on the reduction of a site that has one.</summary>
    public static decimal PeakLoadMw(Site site, Season season) =>
        (season == Season.Summer ? site.PeakLoadMw : site.WinterPeakLoadMw * site.WeatherFactor)!.Value;

    public static string InWords(MarkSpan part) =>
        part.Length == TimeMark.InAnHour
            ? $"the hour from {part.Start.Clock:HH:mm}"
            : $"the {part.Length * TimeMark.Minutes} minutes from {part.Start.Clock:HH:mm}";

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
