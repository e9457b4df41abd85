using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Finds hours whose values cannot be right.</summary>
internal static class Plausibility
{
    /// <summary>An idle plant draws a little power, which shows as negative output.</summary>
    public const decimal StationService = 0.02m;

    /// <summary>PJM's record peak is under twice its median load, and its lowest hour over half of it.</summary>
    private const int LoadRange = 4;

    private const int NeighbourHours = 3;
    private const int FrozenHours = 24;
    private const int MeterRange = 10;

    // In degrees Celsius. The records of PJM's states are within these.
    private const int ColdestAir = -50;
    private const int HottestAir = 50;
    private const int LargestTemperatureJump = 15;

    /// <summary>
    /// System load is smooth. Wild values go first, so that a run of them cannot vouch for each other as neighbours.
    /// </summary>
    public static void CheckLoad(Hour[] hours, decimal spikePercent)
    {
        var median = Percentile(hours.Where(h => h.Mw > 0), 50);
        Reject(hours, (mw, _) => mw <= 0 ? "is not above zero"
            : mw > median * LoadRange ? $"is over {LoadRange} times the median of {median:#,0.######} MW"
            : mw * LoadRange < median ? $"is under 1/{LoadRange} of the median of {median:#,0.######} MW"
            : null);
        Reject(hours, (mw, i) =>
        {
            var usual = MedianAround(hours, i);
            return Math.Abs(mw - usual) * 100 > usual * spikePercent
                ? $"is {Math.Abs(mw - usual) / usual * 100:F0}% {(mw > usual ? "above" : "below")} the median of the hours around it"
                : null;
        });
        CheckFrozen(hours);
    }

    /// <summary>The first hour of a frozen feed is its last true reading.</summary>
    public static void CheckFrozen(Hour[] hours)
    {
        foreach (var run in Runs(hours, (first, next) => first.Mw == next.Mw).Where(run => run.Length >= FrozenHours))
        {
            Reject(run[1..], (_, _) => $"stays the same for {run.Length} hours");
        }
    }

    public static void CheckTemperature(Hour[] hours)
    {
        Reject(hours, (celsius, _) => celsius is < ColdestAir or > HottestAir ? "is no air temperature" : null);
        Reject(hours, (celsius, i) =>
            Math.Abs(celsius - MedianAround(hours, i)) > LargestTemperatureJump
                ? $"is over {LargestTemperatureJump} degrees from the median of the hours around it"
                : null
        );
        CheckFrozen(hours);
    }

    public static void CheckMeter(Hour[] hours) => CheckMeter(hours, allowedDraw: 0);

    public static void CheckMeteredOutput(Hour[] hours) => CheckMeter(hours, StationService);

    /// <summary>For a meter that may run both ways, as a site's does when it exports.</summary>
    public static void CheckTwoWayMeter(Hour[] hours)
    {
        var high = Percentile(hours.Where(h => h.Mw > 0), 90);
        var sizes = hours.Where(h => h.Mw is not (null or 0)).Select(h => Math.Abs(h.Mw!.Value));
        var highEitherWay = Math.Max(high, Percentile(sizes, 90));
        Reject(hours, (mw, _) =>
            mw < -highEitherWay * MeterRange
                ? $"is an export of over {MeterRange} times the 90th percentile of {highEitherWay:#,0.######} MW"
                : Wild(mw, high)
        );
    }

    /// <summary>Parts the hours into runs, each of the hours that are like its first.</summary>
    public static IEnumerable<Hour[]> Runs(Hour[] hours, Func<Hour, Hour, bool> areAlike)
    {
        var first = 0;
        for (var next = 1; next <= hours.Length; next++)
        {
            if (next == hours.Length || !areAlike(hours[first], hours[next]))
            {
                yield return hours[first..next];
                first = next;
            }
        }
    }

    /// <summary>Judges every hour before it rejects any, so that the order of hours has no say.</summary>
    public static void Reject(Hour[] hours, Func<decimal, int, string?> fault)
    {
        var causes = hours.Select((hour, i) => hour.Mw is { } mw ? fault(mw, i) : null).ToList();
        foreach (var (hour, cause) in hours.Zip(causes).Where(pair => pair.Second is not null))
        {
            hour.Reject(HourState.Implausible, $"{hour.Mw:#,0.######} {hour.Source?.Unit} {cause}");
        }
    }

    /// <summary>One meter's readings can jump or stop, so only a wild value is doubted.</summary>
    private static void CheckMeter(Hour[] hours, decimal allowedDraw)
    {
        var high = Percentile(hours.Where(h => h.Mw > 0), 90);
        Reject(hours, (mw, _) => mw < -allowedDraw * high ? "is negative" : Wild(mw, high));
    }

    private static string? Wild(decimal mw, decimal high) =>
        mw > high * MeterRange ? $"is over {MeterRange} times the 90th percentile of {high:#,0.######} MW" : null;

    private static decimal MedianAround(Hour[] hours, int i) =>
        Percentile(hours[Math.Max(0, i - NeighbourHours)..Math.Min(hours.Length, i + NeighbourHours + 1)], 50);

    private static decimal Percentile(IEnumerable<Hour> hours, int percent) =>
        Percentile(hours.Select(hour => hour.Mw).OfType<decimal>(), percent);

    private static decimal Percentile(IEnumerable<decimal> values, int percent)
    {
        var sorted = values.Order().ToList();
        return sorted.Count == 0 ? 0 : sorted[(sorted.Count - 1) * percent / 100];
    }
}
