using System.Runtime.InteropServices;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Emergencies;

/// <summary>Manual 18, 8.8: a retroactive source may take on no more than it gave, so commitments is told the least that each did.</summary>
internal static class LowestOutputs
{
    /// <summary>Null where the day does not ask for them.</summary>
    public static LowestOutput? In(TimeMark hour, EmergencyTables tables)
    {
        if (tables.DayOf(hour.Day) is not { AsksForOutput: true } day)
        {
            return null;
        }

        var parts = day.Stretches.Select(stretch => stretch.Span.Intersect(MarkSpan.HourOf(hour))).OfType<MarkSpan>();
        return new LowestOutput { Mark = hour.Number, Stretches = { parts.Select(part => In(part, tables)) } };
    }

    private static StretchOutput In(MarkSpan part, EmergencyTables tables)
    {
        var found = new Dictionary<string, (decimal LowestMw, int Intervals)>();
        var rows = tables.Performance;
        foreach (var row in rows.In(part.Start.Hour))
        {
            if (rows.SpanOf(row).Intersect(part) is { } both)
            {
                Add(rows.ResourceOf(row), rows.ReadingOf(row).ActualMw, both.Length);
            }
        }

        foreach (var list in tables.ListsOn[part.Start.Day])
        {
            var readings = list.Span.Intersect(part) is { } both ? list.ReadingsIn(both) : [];
            foreach (var reading in readings.Where(reading => reading is not null))
            {
                Add(list.Row.Resource, reading!.Value.ActualMw, intervals: 1);
            }
        }

        var output = new StretchOutput { FirstMark = part.Start.Number };
        var whole = found.Where(resource => resource.Value.Intervals == part.Length);
        foreach (var (resource, lowest) in whole.OrderBy(resource => resource.Key, StringComparer.Ordinal))
        {
            output.LowestMw.Add(resource, lowest.LowestMw.ToText());
        }

        return output;

        void Add(string resource, decimal mw, int intervals)
        {
            ref var soFar = ref CollectionsMarshal.GetValueRefOrAddDefault(found, resource, out var isKnown);
            soFar.LowestMw = isKnown ? Math.Min(soFar.LowestMw, mw) : mw;
            soFar.Intervals += intervals;
        }
    }
}
