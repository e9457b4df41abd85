using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>A registration with its sites, and its dispatches of one day.</summary>
public sealed record DispatchedRegistration(
    Registration Registration,
    IReadOnlyList<Site> Sites,
    IReadOnlyList<Dispatch> Dispatches
)
{
    public bool IsDispatchedAt(TimeMark interval) => Dispatches.Any(dispatch => dispatch.Span.Contains(interval));

    /// <summary>The number of intervals of a clock hour in which it was dispatched.</summary>
    public int IntervalsInHourOf(TimeMark interval) => MarkSpan.HourOf(interval).EachInterval().Count(IsDispatchedAt);
}

/// <summary>A reduction from meter data, or else what to supply.</summary>
public readonly record struct MeteredMw(decimal? Mw, string Lacks = "");

/// <summary>Manual 18, 8.6 and 3A.6.2A: what a dispatched demand resource did in an interval, from its sites' meters.</summary>
/// <param name="readingsOf">A site's readings of the day.</param>
public sealed class MeteredDispatch(
    Performer performer,
    IReadOnlyList<DispatchedRegistration> registrations,
    Func<Site, IReadOnlyList<MeterReading>> readingsOf
)
{
    public const string Citation = "Manual 18, 8.6";

    public IReadOnlyList<DispatchedRegistration> Registrations => registrations;

    public bool IsDispatchedAt(TimeMark interval) => registrations.Any(one => one.IsDispatchedAt(interval));

    /// <summary>The registrations that are assessed. Demand is not, in a clock hour with under 30 minutes of dispatch.</summary>
    public List<DispatchedRegistration> CalledAt(TimeMark interval)
    {
        var fewest = performer == Performer.PriceResponsiveDemand ? 1 : Metering.FewestIntervalsInHour;
        return
        [
            .. registrations.Where(one => one.IsDispatchedAt(interval) && one.IntervalsInHourOf(interval) >= fewest),
        ];
    }

    /// <summary>Price responsive demand is measured from its peak load contribution all year.</summary>
    public Season SeasonAt(TimeMark interval) =>
        performer == Performer.PriceResponsiveDemand ? Season.Summer : Seasons.Of(interval.Day);

    /// <summary>The resource's reading. Where it is null, <paramref name="lacks"/> says what to supply.</summary>
    public Reading? At(TimeMark interval, out string lacks)
    {
        lacks = "";
        var called = CalledAt(interval);
        if (called.Count == 0)
        {
            return new Reading(0) { DispatchedShare = 0 };
        }

        var day = interval.Day;
        var nominatedMw = registrations.Sum(one => one.Registration.NominatedMwOn(day));
        if (nominatedMw == 0)
        {
            lacks = "a nomination above zero for that day in registrations";
            return null;
        }

        var totalMw = 0m;
        foreach (var reduction in called.Select(one => ReductionOf(one, interval)))
        {
            if (reduction.Mw is not { } mw)
            {
                lacks = reduction.Lacks;
                return null;
            }

            totalMw += mw;
        }

        return new Reading(totalMw)
        {
            DispatchedShare = called.Sum(one => one.Registration.NominatedMwOn(day)) / nominatedMw,
        };
    }

    /// <summary>The sum over a registration's sites, capped at their peak load.</summary>
    public MeteredMw ReductionOf(DispatchedRegistration dispatched, TimeMark interval)
    {
        if (dispatched.Sites.Count == 0)
        {
            return new MeteredMw(null, $"the sites of {dispatched.Registration.Id} in sites");
        }

        var season = SeasonAt(interval);
        var totalMw = 0m;
        var peakLoadMw = 0m;
        foreach (var site in dispatched.Sites)
        {
            var reading = ReadingOf(site, interval);
            if (reading is null || Metering.ReductionMw(site, reading, season) is not { } mw)
            {
                return new MeteredMw(null, Metering.Lacks(site, reading, season, "the interval"));
            }

            // An hour's reduction is put down to the intervals of dispatch alone.
            totalMw += reading.IsHourly ? mw * TimeMark.InAnHour / dispatched.IntervalsInHourOf(interval) : mw;
            peakLoadMw += Metering.PeakLoadMw(site, season);
        }

        return new MeteredMw(Math.Min(totalMw, peakLoadMw));
    }

    /// <summary>A site's five-minute reading of an interval, or else its reading of the hour.</summary>
    public MeterReading? ReadingOf(Site site, TimeMark interval)
    {
        var readings = readingsOf(site);
        return readings.FirstOrDefault(reading => !reading.IsHourly && reading.Start == interval)
            ?? readings.FirstOrDefault(reading => reading.IsHourly && reading.Start == interval.Hour);
    }
}
