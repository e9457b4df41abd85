using Capsettle.Files.Tables;

namespace Capsettle.Files.Import;

/// <summary>Finds how long a series' intervals are, and gathers them into hours.</summary>
internal static class Intervals
{
    public static readonly int[] Lengths = [5, 15, 30, 60];

    private const int PowerPlaces = 12;
    private const int TemperaturePlaces = 2;

    /// <summary>The commonest step in minutes from one time to the next, or 0 when there is only one time.</summary>
    public static int CommonestStep(IEnumerable<DateTime> times)
    {
        var sorted = times.Distinct().Order().ToList();
        return Commonest(sorted.Zip(sorted.Skip(1), (earlier, later) => (int)(later - earlier).TotalMinutes));
    }

    public static int Commonest(IEnumerable<int> minutes) =>
        minutes
            .CountBy(length => length)
            .OrderByDescending(length => length.Value)
            .ThenBy(length => length.Key)
            .FirstOrDefault()
            .Key;

    /// <summary>Each site's average MW in each hour. An hour that lacks any of its intervals is missing.</summary>
    public static List<Reading> AverageByHour(List<Reading> intervals, Findings findings)
    {
        if (intervals.TrueForAll(interval => interval.Minutes == 60))
        {
            return intervals;
        }

        return [.. ByHour(HourlySeries.WithoutRepeats(intervals, findings)).Select(Average)];
    }

    /// <summary>The mean of the temperatures that were observed in each hour, at whatever minute.</summary>
    public static List<Reading> MeanByHour(List<Reading> observations) =>
        [
            .. ByHour(observations)
                .Select(hour =>
                    hour.First() with
                    {
                        Start = hour.Key.Start,
                        Minutes = 60,
                        Mw = Rounded(hour.Average(observation => observation.Mw), TemperaturePlaces),
                    }
                ),
        ];

    private static IEnumerable<IGrouping<(string Area, DateTime Start), Reading>> ByHour(
        IEnumerable<Reading> readings
    ) =>
        readings.GroupBy(reading =>
            (reading.Area, reading.Start.AddTicks(-(reading.Start.Ticks % TimeSpan.TicksPerHour)))
        );

    private static Reading Average(IGrouping<(string Area, DateTime Start), Reading> hour)
    {
        var parts = hour.OrderBy(part => part.Start).ToList();
        var blank = parts.Find(part => part.Mw is null);
        var whole = (blank ?? parts[0]) with { Start = hour.Key.Start, Minutes = 60 };
        if (blank is not null)
        {
            return whole;
        }

        if (parts.Zip(parts.Skip(1)).Any(pair => pair.First.Start.AddMinutes(pair.First.Minutes) > pair.Second.Start))
        {
            return whole with { Mw = null, Cause = "its intervals overlap" };
        }

        var minutes = parts.Sum(part => part.Minutes);
        return minutes < 60
            ? whole with
            {
                Mw = null,
                Cause = $"the rows cover only {minutes} of its minutes",
            }
            : whole with
            {
                Mw = Rounded(parts.Sum(part => part.Mw * part.Minutes) / 60, PowerPlaces),
            };
    }

    private static decimal? Rounded(decimal? value, int places) =>
        value is { } number ? Math.Round(number, places, MidpointRounding.AwayFromZero) : null;
}
