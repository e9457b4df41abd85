using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Testing.Rules.Performance;

namespace Capsettle.Testing.Emergencies;

/// <summary>The part of testing's book that is about emergencies.</summary>
internal sealed class EmergencyTables
{
    public required Table<EmergencyDay> Days { get; init; }

    public required PerformanceRows Performance { get; init; }

    /// <summary>The rows of performance_days, by their day.</summary>
    public required Index<DateOnly, PerformanceDay> ListsOn { get; init; }

    public required Table<NetImport> Imports { get; init; }

    public required Table<PostedInterval> Posted { get; init; }

    /// <summary>By registration.</summary>
    public required Index<string, Dispatch> DispatchesOf { get; init; }

    public required Table<FrrElection> Elections { get; init; }

    public required Output<AssessedHour> Hours { get; init; }

    public required Output<LowestOutput> LowestOutputs { get; init; }

    /// <summary>Every run of intervals of the year's emergencies.</summary>
    public IEnumerable<MarkSpan> Spans => Days.Rows.SelectMany(day => day.Stretches, (_, stretch) => stretch.Span);

    public EmergencyDay? DayOf(DateOnly day) => Days[Keys.Of(day.ToText(), DeliveryYear.Of(day).StartYear)];
}
