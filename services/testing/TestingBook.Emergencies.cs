using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Emergencies;
using Capsettle.Testing.Rules;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing;

/// <summary>
/// Assesses emergencies. The unit of work is a day, since its positions are gathered once. Its results go by the clock
/// hour, so a corrected reading works out and sends just its own.
/// </summary>
public sealed partial class TestingBook
{
    private readonly HashSet<MarkSpan> touchedSpans;

    internal EmergencyTables Emergencies { get; }

    internal IReadOnlyCollection<Position> Positions => positions.Rows;

    internal IReadOnlyList<Site> SitesOf(Registration row) => sitesOf[(row.Id, row.Year)];

    /// <summary>Every site's readings of one day, in no fixed order.</summary>
    internal IEnumerable<MeterReading> ReadingsOn(DateOnly day) => readings.RowsFrom(day).Select(ReadingAt);

    /// <summary>The five-minute readings that lie in an hour for which their site has an hourly one too.</summary>
    internal IEnumerable<MeterReading> OverlappedReadings()
    {
        var time = readings.Column("time");
        var minutes = readings.Column("minutes");
        foreach (var rows in readings.Subjects.Where(rows => rows.Exists(IsFiveMinutes)))
        {
            var hours = rows.Where(row => !IsFiveMinutes(row)).Select(HourOf).ToHashSet();
            var overlapped = readings.InOrder(rows.Where(row => IsFiveMinutes(row) && hours.Contains(HourOf(row))));
            foreach (var row in overlapped.DistinctBy(HourOf))
            {
                yield return ReadingAt(row);
            }
        }

        bool IsFiveMinutes(int row) => readings.Text(row, minutes) == "5";

        TimeMark HourOf(int row) => TimeMark.Parse(readings.Text(row, time)).Hour;
    }

    /// <summary>Whether two versions of a position say the same of one day.</summary>
    private static bool AreAlikeOn(DateOnly day, Position one, Position other) =>
        (one.Type, one.Lda, one.Zone, one.Product) == (other.Type, other.Lda, other.Zone, other.Product)
        && one.Factor.Equals(other.Factor)
        && one.Gaps.Equals(other.Gaps)
        && one.Holdings.Where(holding => holding.Days.Contains(day))
            .SequenceEqual(other.Holdings.Where(holding => holding.Days.Contains(day)));

    private EmergencyTables KeepEmergencies()
    {
        var dispatches = Facts<DispatchFact, Dispatch>(Dispatch.From).Touches(row => TouchDays(row.Span.Days));
        var tables = new EmergencyTables
        {
            Days = Receives<EmergencyDay>().Touches(day => touchedSpans.Add(MarkSpan.Of(day.Date.ToDate()))),
            Performance = new PerformanceRows(DenseFacts<PerformanceFact>(), TouchSpan),
            ListsOn = Facts<PerformanceDayFact, PerformanceDay>(PerformanceDay.From)
                .Touches(row => TouchSpan(row.Span))
                .By(row => row.Span.Start.Day),
            Imports = Facts<NetImportFact, NetImport>(NetImport.From).Touches(row => TouchSpan(row.Span)),
            Posted = Facts<PostedIntervalFact, PostedInterval>(PostedInterval.From).Touches(row => TouchSpan(row.Span)),
            DispatchesOf = dispatches.By(row => row.Registration),
            Elections = Facts<FrrElectionFact, FrrElection>(FrrElection.From).Touches(_ => TouchEveryEmergency()),
            Hours = Publishes<AssessedHour>(),
            LowestOutputs = Publishes<LowestOutput>(),
        };
        positions.Watch((_, before, after) => TouchPosition(before, after));
        Listings.Touches(_ => TouchEveryEmergency());
        Registrations.Touches(_ => TouchEveryDispatch());
        Sites.Touches(_ => TouchEveryDispatch());
        departures.Touches(_ => TouchEveryDispatch());
        var time = readings.Column("time");
        readings.Watch(
            (row, _) =>
            {
                if (dispatches.Rows.Count > 0)
                {
                    TouchSpan(MarkSpan.HourOf(TimeMark.Parse(readings.Text(row, time))));
                }
            }
        );
        return tables;
    }

    /// <summary>An emergency that comes later touches its own day, so until there is one nothing need be noted.</summary>
    private void TouchSpan(MarkSpan span)
    {
        if (Emergencies.Days.Rows.Count > 0)
        {
            touchedSpans.Add(span);
        }
    }

    private void TouchDays(DateSpan days) => TouchSpan(MarkSpan.Of(days));

    private void TouchEveryEmergency() => TouchSpan(new MarkSpan(new TimeMark(0), new TimeMark(int.MaxValue)));

    private void TouchEveryDispatch()
    {
        if (Emergencies.DispatchesOf.Groups.Count > 0)
        {
            TouchEveryEmergency();
        }
    }

    private void TouchPosition(Position? before, Position? after)
    {
        if (before is null || after is null)
        {
            TouchEveryEmergency();
            return;
        }

        foreach (var day in Emergencies.Days.Rows.Select(emergency => emergency.Date.ToDate()))
        {
            if (!AreAlikeOn(day, before, after))
            {
                touchedSpans.Add(MarkSpan.Of(day));
            }
        }
    }

    /// <summary>
    /// A listed resource's position is on its way, and would change every ratio. It touches every emergency when it
    /// comes, so the hours are worked out once and not for each parcel of positions.
    /// </summary>
    private bool AwaitsPositions(int year) =>
        Listings.Rows.Any(listing => listing.Years.Contains(year) && PositionOf(listing.Resource, year) is null);

    private void RecomputeEmergencies()
    {
        if (touchedSpans.Count == 0 || Year is not { } year)
        {
            return;
        }

        var hours = Emergencies.Spans.SelectMany(span => span.EachHour()).ToHashSet();
        var published = Emergencies
            .Hours.Rows.Select(hour => hour.Mark)
            .Concat(Emergencies.LowestOutputs.Rows.Select(hour => hour.Mark));
        foreach (var gone in published.Select(mark => new TimeMark(mark)).Except(hours).Order().ToList())
        {
            Emergencies.Hours.Publish(AssessedHour.KeyOf(gone), null);
            Emergencies.LowestOutputs.Publish(AssessedHour.KeyOf(gone), null);
        }

        var touchedHours = hours.Where(hour => touchedSpans.Any(MarkSpan.HourOf(hour).Overlaps)).Order().ToList();
        touchedHours.ForEach(hour =>
            Emergencies.LowestOutputs.Publish(AssessedHour.KeyOf(hour), LowestOutputs.In(hour, Emergencies))
        );
        if (touchedHours.Count > 0 && !AwaitsPositions(year.StartYear))
        {
            Assess(touchedHours);
        }
    }

    private void Assess(List<TimeMark> hours)
    {
        foreach (var ofDay in hours.GroupBy(hour => hour.Day))
        {
            var day = new EmergencyDayFacts(this, Emergencies.DayOf(ofDay.Key)!);
            var lines = new IntervalAssessment(day.Roster);
            foreach (var hour in ofDay)
            {
                Emergencies.Hours.Publish(AssessedHour.KeyOf(hour), HourAssessment.Of(day.Roster, lines, day.Of(hour)));
            }
        }
    }
}
