using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>What a resource did in one interval.</summary>
/// <param name="Mw">Metered output, which may be negative, or a demand resource's reduction.</param>
public readonly record struct Reading(decimal Mw)
{
    /// <summary>Reserves and regulation that it was assigned.</summary>
    public decimal AssignedMw { get; init; }

    public decimal ExcusedMw { get; init; }

    /// <summary>The output beyond which a generator earns no bonus. Null is no cap.</summary>
    public decimal? DispatchedMw { get; init; }

    /// <summary>The part of a demand resource that was called.</summary>
    public decimal DispatchedShare { get; init; } = 1;

    /// <summary>Manual 18, 8.4A: actual performance, which is never below zero.</summary>
    public decimal ActualMw => Math.Max(0, Mw + AssignedMw);

    /// <summary>The reading of a row, whose optional columns may be blank.</summary>
    public static Reading Of(decimal mw, decimal? assigned, decimal? excused, decimal? dispatched, decimal? share) =>
        new(mw)
        {
            AssignedMw = assigned ?? 0,
            ExcusedMw = excused ?? 0,
            DispatchedMw = dispatched,
            DispatchedShare = share ?? 1,
        };
}

/// <summary>A run of one resource's readings, which stay in their lists until they are read.</summary>
public sealed record PerformanceDay(Source Fact, MarkSpan Span, PerformanceDayFact Row)
{
    public static PerformanceDay From(Source fact, PerformanceDayFact row) => new(fact, row.Span, row);

    /// <summary>The reading of each interval of a part of its span. Null where the list has none.</summary>
    public Reading?[] ReadingsIn(MarkSpan part)
    {
        var first = PlaceOf(part.Start);
        var count = PlaceOf(part.End + -1) - first + 1;
        var mw = Values(Row.Mw);
        var assigned = Values(Row.AssignedMw);
        var excused = Values(Row.ExcusedMw);
        var dispatched = Values(Row.DispatchedMw);
        var share = Values(Row.DispatchedShare);
        var readings = new Reading?[part.Length];
        for (var interval = 0; interval < readings.Length; interval++)
        {
            var i = PlaceOf(part.Start + interval) - first;
            if (mw[i] is { } known)
            {
                readings[interval] = Reading.Of(known, assigned[i], excused[i], dispatched[i], share[i]);
            }
        }

        return readings;

        decimal?[] Values(string list)
        {
            var values = new decimal?[count];
            NumberList.Read(list, first, values);
            return values;
        }
    }

    private int PlaceOf(TimeMark interval) => (interval - Span.Start) / Row.IntervalsInReading;
}

/// <summary>A party's imports less its exports, in each interval of a span.</summary>
public sealed record NetImport(Source Fact, string Party, MarkSpan Span, decimal Mw)
{
    public static NetImport From(Source fact, NetImportFact row) =>
        new(fact, row.Party, MarkSpan.Between(row.Start, row.End), row.Mw.ToDecimal());
}

/// <summary>PJM's Balancing Ratio in each interval of a span, and its dollars for one MW of bonus.</summary>
public sealed record PostedInterval(Source Fact, MarkSpan Span, decimal BalancingRatio, decimal? BonusRate)
{
    public static PostedInterval From(Source fact, PostedIntervalFact row) =>
        new(
            fact,
            MarkSpan.Between(row.Start, row.End),
            row.BalancingRatio.ToDecimal(),
            row.BonusRate.ToOptionalDecimal()
        );
}

/// <summary>A span in which a registration was called.</summary>
public sealed record Dispatch(Source Fact, string Registration, MarkSpan Span)
{
    public static Dispatch From(Source fact, DispatchFact row) =>
        new(fact, row.Registration, MarkSpan.Between(row.Start, row.End));
}

/// <summary>Manual 18, 11.8.7: an FRR entity answers for non-performance with money, or else with more capacity.</summary>
public sealed record FrrElection(Source Fact, string Seller, bool IsPhysical)
{
    public static FrrElection From(Source fact, FrrElectionFact row) =>
        new(fact, row.Seller, row.Assessment == "physical");
}
