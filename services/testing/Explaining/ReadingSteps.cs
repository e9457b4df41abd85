using Capsettle.Market;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Emergencies;
using Capsettle.Testing.Rules;
using Capsettle.Testing.Rules.Performance;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Testing.Explaining;

/// <summary>What a whole resource did in one interval: from its row of readings, or from its sites' meters.</summary>
internal sealed class ReadingSteps(
    Working working,
    EmergencyDayFacts day,
    HourReadings readings,
    RosteredResource resource,
    TimeMark time
)
{
    private readonly Reading reading = readings.At(resource, time) ?? throw Working.Gone();

    // Null where the reading is from meter data.
    private readonly Source? row = readings.SourceOf(resource, time);

    private MeteredDispatch Metered => day.MeteredOf(resource)!;

    public Term Actual()
    {
        var how = row is null ? Sum(Metered.CalledAt(time).Select(Reduction)) : OfRow(row);
        var title = $"Performance of all of {resource.Position.Resource} at {time}";
        return working.Step(title, "performance", reading.ActualMw, Working.Mw, how, NonPerformance.Citation);
    }

    public Term? Excused() => reading.ExcusedMw == 0 ? null : Read(row!, "excused_mw", reading.ExcusedMw);

    public Term? Dispatched() => reading.DispatchedMw is { } mw ? Read(row!, "dispatched_mw", mw) : null;

    public Term DispatchedShare()
    {
        if (row is not null)
        {
            return Read(row, "dispatched_share", reading.DispatchedShare);
        }

        var called = Sum(Metered.CalledAt(time).Select(Nominated));
        return working.Step(
            $"Dispatched share of {resource.Position.Resource} at {time}",
            "dispatched share",
            reading.DispatchedShare,
            Working.Ratio,
            $"({called}) / ({Sum(Metered.Registrations.Select(Nominated))})",
            MeteredDispatch.Citation
        );

        Term Nominated(DispatchedRegistration one) =>
            Read(one.Registration.Fact, "nominated MW", one.Registration.NominatedMwOn(time.Day));
    }

    private Term OfRow(Source fact)
    {
        var mw = Read(fact, "mw", reading.Mw);
        return reading.AssignedMw == 0
            ? Of($"max(0, {mw})")
            : Of($"max(0, {mw} + {Read(fact, "assigned_mw", reading.AssignedMw)})");
    }

    private Term Reduction(DispatchedRegistration dispatched)
    {
        var season = Metered.SeasonAt(time);
        var dispatches = dispatched.Dispatches.Where(one => one.Span.Overlaps(MarkSpan.HourOf(time)));
        var how = Of($"min({Sum(dispatched.Sites.Select(OfSite))}, {Sum(dispatched.Sites.Select(PeakLoad))})");
        return working.Step(
            $"Reduction of registration {dispatched.Registration.Id} at {time}",
            "reduction",
            Metered.ReductionOf(dispatched, time).Mw,
            Working.Mw,
            how.Citing(dispatches.Select(one => one.Fact)),
            MeteredDispatch.Citation
        );

        Term OfSite(Site site)
        {
            var steps = new MeterSteps(working, site, season);
            var metered = Metered.ReadingOf(site, time)!;
            if (!metered.IsHourly)
            {
                return steps.OfReading(metered);
            }

            var intervals = Named("intervals dispatched", dispatched.IntervalsInHourOf(time));
            return Of($"{steps.OfReading(metered)} * {TimeMark.InAnHour} / {intervals}");
        }

        Term PeakLoad(Site site) => new MeterSteps(working, site, season).PeakLoad();
    }
}
