using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing.Emergencies;

/// <summary>Each resource's reading in each interval of one clock hour: from performance, a day's list, or meter data.</summary>
internal sealed class HourReadings : IHourReadings
{
    // What a cell holds in place of the number of a row of performance.
    private const int NoRow = -1;
    private const int TwoRows = -2;
    private const int FromList = -3;

    private readonly EmergencyDayFacts day;
    private readonly PerformanceRows rows;
    private readonly MarkSpan hour;

    // Twelve for each resource of the roster.
    private readonly int[] cells;

    // By resource of the roster: the readings of the hour that lists gave.
    private readonly Reading?[]?[] listed;

    public HourReadings(EmergencyDayFacts day, PerformanceRows rows, TimeMark start)
    {
        this.day = day;
        this.rows = rows;
        hour = MarkSpan.HourOf(start);
        cells = new int[day.Roster.Resources.Count * TimeMark.InAnHour];
        listed = new Reading?[day.Roster.Resources.Count][];
        Array.Fill(cells, NoRow);
        foreach (var row in rows.In(start))
        {
            if (day.ResourceNamed(rows.ResourceOf(row)) is { } resource)
            {
                AddRow(resource, row);
            }
        }

        foreach (var list in day.Lists)
        {
            if (list.Span.Intersect(hour) is { } part && day.ResourceNamed(list.Row.Resource) is { } resource)
            {
                AddList(resource, list, part);
            }
        }
    }

    public Reading? At(RosteredResource resource, TimeMark interval)
    {
        var cell = CellOf(resource, interval);
        if (cell == NoRow)
        {
            return day.MeteredOf(resource)?.At(interval, out _);
        }

        if (IsInConflict(resource, interval))
        {
            return null;
        }

        return cell == FromList ? listed[resource.Place]![interval - hour.Start] : rows.ReadingOf(cell);
    }

    public GapCause WhyNone(RosteredResource resource, TimeMark interval)
    {
        var id = resource.Position.Resource;
        if (IsInConflict(resource, interval))
        {
            return GapCause.OfResource(id, "correction", "Two facts give its performance. Correct or withdraw one.");
        }

        if (day.MeteredOf(resource) is { } metered)
        {
            metered.At(interval, out var lacks);
            return GapCause.OfResource(id, "meter_data", $"It was dispatched in an emergency. Supply {lacks}.");
        }

        var ofNothing =
            resource.Performer == Performer.Generator
                ? "mw 0 if it gave nothing"
                : "dispatched_share 0 if it was not called";
        var message = $"It has no reading in an emergency. Supply a row in performance, with {ofNothing}.";
        return GapCause.OfResource(id, "performance", message);
    }

    /// <summary>The fact that gave a reading. Null for one from meter data.</summary>
    public Source? SourceOf(RosteredResource resource, TimeMark interval) =>
        CellOf(resource, interval) switch
        {
            NoRow => null,
            FromList => day.Lists.First(list => Gives(list, resource, interval)).Fact,
            var row => rows.SourceOf(row),
        };

    private static bool Gives(PerformanceDay list, RosteredResource resource, TimeMark interval) =>
        list.Row.Resource == resource.Position.Resource && list.Span.Contains(interval);

    private bool IsInConflict(RosteredResource resource, TimeMark interval) =>
        CellOf(resource, interval) switch
        {
            NoRow => false,
            TwoRows => true,
            _ => day.MeteredOf(resource)?.IsDispatchedAt(interval) == true,
        };

    private ref int CellOf(RosteredResource resource, TimeMark interval) =>
        ref cells[(resource.Place * TimeMark.InAnHour) + (interval - hour.Start)];

    private void Claim(RosteredResource resource, TimeMark interval, int row)
    {
        ref var cell = ref CellOf(resource, interval);
        cell = cell == NoRow ? row : TwoRows;
    }

    private void AddRow(RosteredResource resource, int row)
    {
        var part = rows.SpanOf(row).Intersect(hour)!.Value;
        for (var interval = part.Start; interval < part.End; interval += 1)
        {
            Claim(resource, interval, row);
        }
    }

    private void AddList(RosteredResource resource, PerformanceDay list, MarkSpan part)
    {
        var ofHour = listed[resource.Place] ??= new Reading?[TimeMark.InAnHour];
        var readings = list.ReadingsIn(part);
        for (var interval = part.Start; interval < part.End; interval += 1)
        {
            ofHour[interval - hour.Start] = readings[interval - part.Start];
            Claim(resource, interval, FromList);
        }
    }
}
