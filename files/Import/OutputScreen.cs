using Capsettle.Market;
using NodaTime;

namespace Capsettle.Files.Import;

internal enum Fuel
{
    Other,
    Wind,
    Solar,
}

/// <summary>Finds hours of a plant's or fleet's output that cannot be right.</summary>
/// <param name="zone">Where the plant is. Without a zone, or with UTC, it is in PJM.</param>
internal sealed class OutputScreen(Fuel fuel, Nameplate nameplate, DateTimeZone? zone)
{
    private const int DeadHours = 24;

    /// <summary>Of the series' peak. PJM's solar fleet shows up to 2% at night.</summary>
    private const decimal MostInDark = 0.05m;

    // The sun is highest between these hours of standard time, from New Jersey to Illinois.
    private const double EarliestNoon = 11.5;
    private const double LatestNoon = 13.25;

    /// <summary>At PJM's northern edge, the time from noon to sunset is 6 hours, give or take this many.</summary>
    private const double SeasonalSwing = 1.6;

    private const int SpringEquinoxDay = 80;

    private readonly TimeSpan standardOffset = Stamps
        .StandardOffset(zone is null || Stamps.StandardOffset(zone) == Offset.Zero ? Stamps.Eastern : zone)
        .ToTimeSpan();

    public Fuel Fuel => fuel;

    public Nameplate Nameplate => nameplate;

    public static Fuel FuelOf(string profile)
    {
        bool Has(string word) => profile.Contains(word, StringComparison.OrdinalIgnoreCase);
        if (Has("wind"))
        {
            return Fuel.Wind;
        }

        return Has("solar") || Has("pv") ? Fuel.Solar : Fuel.Other;
    }

    /// <summary>A feed that is stuck at one value, or that shows no output for a day.</summary>
    public static void CheckFeed(Hour[] hours)
    {
        // An idle plant's draw wavers about zero.
        var trickle = Peak(hours) / 1000;
        foreach (var run in Plausibility.Runs(hours, (first, next) => first.Mw <= trickle && next.Mw <= trickle))
        {
            if (run.Length >= DeadHours)
            {
                Plausibility.Reject(run, (_, _) => $"is one of {run.Length} hours in a row with no output");
            }
        }

        Plausibility.CheckFrozen(hours);
    }

    /// <summary>Other fuels may well run flat or stand idle for days.</summary>
    public void Check(Hour[] hours)
    {
        Plausibility.Reject(hours, (mw, i) => BeyondNameplate(mw, hours[i].Start));
        if (fuel != Fuel.Other)
        {
            CheckFeed(hours);
        }

        if (fuel == Fuel.Solar && hours.Length >= 24)
        {
            CheckDaylight(hours);
        }
    }

    private static decimal Peak(Hour[] hours) => Math.Max(0, hours.Max(hour => hour.Mw) ?? 0);

    private string? BeyondNameplate(decimal mw, DateTime start)
    {
        if (nameplate.At(start) is not { } limit)
        {
            return null;
        }

        if (mw > limit)
        {
            return $"is above the nameplate of {limit.ToText()} MW";
        }

        return mw < -Plausibility.StationService * limit
            ? $"is negative by over {Plausibility.StationService * 100:F0}% of the nameplate"
            : null;
    }

    /// <summary>
    /// One hour of output in the dark is a bad value. More in one day put the times of that day in doubt.
    /// </summary>
    private void CheckDaylight(Hour[] hours)
    {
        var most = Peak(hours) * MostInDark;
        foreach (var day in hours.GroupBy(hour => (hour.Start + standardOffset).Date))
        {
            var inDark = day.Where(hour => hour.Mw > most && IsDark(hour.Start + standardOffset)).ToArray();
            if (inDark.Length > 1)
            {
                Plausibility.Reject([.. day], (_, _) =>
                    "is on a day with solar output in the dark, so its times seem to be shifted"
                );
            }
            else
            {
                Plausibility.Reject(inDark, (_, _) => "is solar output in the dark");
            }
        }
    }

    private static bool IsDark(DateTime standardTime)
    {
        var halfDay = 6 + (SeasonalSwing * Math.Sin(2 * Math.PI * (standardTime.DayOfYear - SpringEquinoxDay) / 365));
        return standardTime.Hour + 1 <= EarliestNoon - halfDay || standardTime.Hour >= LatestNoon + halfDay;
    }
}
