using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Rules;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>A site's reduction, from its meter readings.</summary>
/// <param name="season">The season whose peak load the reduction is measured from.</param>
internal sealed class MeterSteps(Working working, Site site, Season season)
{
    /// <summary>From the hour's reading, or the mean of its five-minute ones.</summary>
    public Term OfHour(IReadOnlyList<MeterReading> readings, TimeMark hour)
    {
        var ofHour = Metering.ReadingOfHour(readings, hour)!;
        List<MeterReading> parts = ofHour.IsHourly ? [ofHour] : [.. readings.Where(one => one.Start.Hour == hour)];
        return Reduction($"in the hour from {hour.Clock:HH:mm}", ofHour, parts);
    }

    public Term OfFiveMinutes(MeterReading reading) => Reduction($"at {reading.Start}", reading, [reading]);

    private static Term MeanOf(List<MeterReading> parts, Func<MeterReading, Term> read) =>
        parts.Count == 1 ? read(parts[0]) : Of($"(({Sum(parts.Select(read))}) / {parts.Count})");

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
