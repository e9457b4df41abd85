using Capsettle.Market;

namespace Capsettle.Files.Import;

/// <summary>Finds hours whose values cannot be right.</summary>
internal static class Plausibility
{
    /// <summary>PJM's record peak is under twice its median load, and its lowest hour over half of it.</summary>
    private const int LoadRange = 4;

    private const int NeighbourHours = 3;
    private const int FrozenHours = 24;
    private const int MeterRange = 10;

    /// <summary>An idle plant draws a little power, which shows as negative output.</summary>
    private const decimal StationService = 0.02m;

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
            var usual = Percentile(
                hours[Math.Max(0, i - NeighbourHours)..Math.Min(hours.Length, i + NeighbourHours + 1)],
                50
            );
            return Math.Abs(mw - usual) * 100 > usual * spikePercent
                ? $"is {Math.Abs(mw - usual) / usual * 100:F0}% {(mw > usual ? "above" : "below")} the median of the hours around it"
                : null;
        });
        var first = 0;
        for (var next = 1; next <= hours.Length; next++)
        {
            if (next == hours.Length || hours[next].Mw != hours[first].Mw)
            {
                var length = next - first;
                Reject(length >= FrozenHours ? hours[(first + 1)..next] : [], (_, _) =>
                    $"stays the same for {length} hours"
                );
                first = next;
            }
        }
    }

    public static void CheckOutput(Hour[] hours, Nameplate nameplate) => Reject(hours, (mw, i) => nameplate.At(
                hours[i].Start
            )
                is not { } limit
                ? null
            : mw > limit ? $"is above the nameplate of {limit.ToText()} MW"
            : mw < -StationService * limit ? $"is negative by over {StationService * 100:F0}% of the nameplate"
            : null);

    public static void CheckMeter(Hour[] hours) => CheckMeter(hours, allowedDraw: 0);

    public static void CheckMeteredOutput(Hour[] hours) => CheckMeter(hours, StationService);

    /// <summary>One meter's readings can jump or stop, so only a wild value is doubted.</summary>
    private static void CheckMeter(Hour[] hours, decimal allowedDraw)
    {
        var high = Percentile(hours.Where(h => h.Mw > 0), 90);
        Reject(hours, (mw, _) => mw < -allowedDraw * high ? "is negative"
            : mw > high * MeterRange ? $"is over {MeterRange} times the 90th percentile of {high:#,0.######} MW"
            : null);
    }

    /// <summary>Judges every hour before it rejects any, so that the order of hours has no say.</summary>
    private static void Reject(Hour[] hours, Func<decimal, int, string?> fault)
    {
        foreach (
            var (hour, cause) in hours
                .Select((hour, i) => (hour, hour.Mw is { } mw ? fault(mw, i) : null))
                .Where(h => h.Item2 is not null)
                .ToList()
        )
        {
            hour.Reject(HourState.Implausible, $"{hour.Mw:#,0.######} MW {cause}");
        }
    }

    private static decimal Percentile(IEnumerable<Hour> hours, int percent)
    {
        var values = hours.Select(hour => hour.Mw).OfType<decimal>().Order().ToList();
        return values.Count == 0 ? 0 : values[(values.Count - 1) * percent / 100];
    }
}
