using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>A site's reduction, from its meter readings.</summary>
/// <param name="season">The season whose peak load the reduction is measured from.</param>
internal sealed class MeterSteps(Working working, Site site, Season season)
{
    /// <summary>The mean over a test, with each clock hour weighted by the minutes of the test in it.</summary>
    public Term OfTest(LoadTest test, IReadOnlyList<MeterReading> readings)
    {
        var hours = Metering.MeasuredHoursOf(test, readings);
        if (hours.TrueForAll(hour => hour.Length == TimeMark.InAnHour))
        {
            return $"({Sum(hours.Select(hour => OfHour(readings, hour)))}) / {hours.Count}";
        }

        var weighted = hours.Select(hour => Of($"{OfHour(readings, hour)} * {MinutesOf(hour.Length)}"));
        return $"({Sum(weighted)}) / {Named("minutes measured", hours.Sum(hour => hour.Length) * TimeMark.Minutes)}";
    }

    public Term OfReading(MeterReading reading) =>
        Reduction($"in the {(reading.IsHourly ? "hour" : "five minutes")} from {reading.Start}", reading, [reading]);

    /// <summary>The cap on a reduction that is put down to a part of its hour.</summary>
    public Term PeakLoad() =>
        season == Season.Summer
            ? OfSite("peak_load_mw")
            : Of($"{OfSite("winter_peak_load_mw")} * {OfSite("weather_factor")}");

    private static Term MeanOf(List<MeterReading> parts, Func<MeterReading, Term> read) =>
        parts.Count == 1 ? read(parts[0]) : Of($"(({Sum(parts.Select(read))}) / {parts.Count})");

    private static Term MinutesOf(int intervals) => Named("minutes", intervals * TimeMark.Minutes);

    /// <summary>For a clock hour or a part of one: from the hour's reading, or the mean of the five-minute ones.</summary>
    private Term OfHour(IReadOnlyList<MeterReading> readings, MarkSpan part)
    {
        var reading = Metering.ReadingOf(readings, part)!;
        var parts = Metering.ReadingsIn(readings, part);
        if (!Metering.IsScaled(reading, part))
        {
            return Reduction($"in {Metering.InWords(part)}", reading, parts);
        }

        var ofHour = Reduction($"in {Metering.InWords(MarkSpan.HourOf(part.Start))}", reading, parts);
        return working.Step(
            $"Reduction at {site.Id} in {Metering.InWords(part)}",
            "reduction",
            Metering.ReductionMw(site, reading, season, part),
            Working.Mw,
            $"min({ofHour} * 60 / {MinutesOf(part.Length)}, {PeakLoad()})",
            "Manual 18, 8.6",
            "The hour's reduction is put down to the minutes of the test."
        );
    }

    private Term Reduction(string when, MeterReading reading, List<MeterReading> parts)
    {
        var metered = MeanOf(parts, part => Read(part.Fact, "metered_mw", part.MeteredMw!.Value));
        var losses = OfSite("loss_factor");
        var reduction =
            season == Season.Summer
                ? Of($"{OfSite("peak_load_mw")} - {metered} * {losses}")
                : Of($"({OfSite("winter_peak_load_mw")} * {OfSite("weather_factor")} - {metered}) * {losses}");
        if (site.Method == Method.GuaranteedLoadDrop)
        {
            var comparison = MeanOf(parts, part => working.Read(part.Fact, "comparison_mw"));
            reduction = $"min({reduction}, ({comparison} - {metered}) * {losses})";
        }

        return working.Step(
            $"Reduction at {site.Id} {when}",
            reading.IsHourly || parts.Count > 1 ? "hour's reduction" : "reduction",
            Metering.ReductionMw(site, reading, season),
            Working.Mw,
            $"max(0, {reduction})",
            "Manual 18, 8.6"
        );
    }

    private Term OfSite(string column) => working.Read(site.Fact, column);
}
