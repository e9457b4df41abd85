using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>
/// Manual 18, 8.5: a combination resource's variable part is not tested. Its 95th-percentile hourly output comes off
/// the ICAP commitment.
/// </summary>
public sealed class VariablePart(IReadOnlyList<PostedOutput> posted, IReadOnlyList<HourlyOutput> hours)
{
    private readonly Dictionary<Season, decimal?> percentiles = Enum.GetValues<Season>()
        .ToDictionary(
            season => season,
            season =>
                posted.FirstOrDefault(row => row.Season == season)?.Mw
                ?? Percentile95([.. Counted(hours, season).Select(hour => hour.Mw).Order()])
        );

    /// <summary>
    /// Summer months use the hours ending 11:00 to 22:00; winter months all hours but those beginning 09:00 to 17:00.
    /// </summary>
    public static bool Counts(Season season, int hourBeginning) =>
        season == Season.Summer ? hourBeginning is >= 10 and <= 21 : hourBeginning is < 9 or > 17;

    public static IEnumerable<HourlyOutput> Counted(IEnumerable<HourlyOutput> hours, Season season) =>
        hours.Where(hour => Seasons.Of(hour.Day) == season && Counts(season, hour.Hour));

    /// <summary>
    /// How many of a year's hours count for a season. Both clock changes fall in winter's hours, and cancel.
    /// </summary>
    public static int HoursIn(DeliveryYear year, Season season) =>
        year.Days.EachDay().Count(day => Seasons.Of(day) == season)
        * Enumerable.Range(0, 24).Count(hour => Counts(season, hour));

    /// <summary>The season's 95th-percentile output: as given, or else from its hours. Null with neither.</summary>
    public decimal? OutputMw(Season season) => percentiles[season];

    /// <summary>
    /// Our reading: between two ranks the percentile is interpolated, as a spreadsheet's PERCENTILE does.
    /// </summary>
    private static decimal? Percentile95(List<decimal> sorted)
    {
        if (sorted.Count == 0)
        {
            return null;
        }

        var rank = 0.95m * (sorted.Count - 1);
        var below = sorted[(int)Math.Floor(rank)];
        var above = sorted[(int)Math.Ceiling(rank)];
        return below + ((above - below) * (rank - Math.Floor(rank)));
    }
}
