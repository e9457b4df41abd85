using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Alone;

/// <summary>Tells the gaps that can withhold one seller's results from those of the other sellers, and of the credits.</summary>
internal sealed class OwnGaps(string seller, List<PositionRow> positions, List<Compliance> compliance, List<Fact> facts)
{
    private readonly ILookup<string, PositionRow> held = positions.ToLookup(row => row.Resource);
    private readonly ILookup<string, Compliance> registrations = compliance.ToLookup(row => row.Registration);
    private readonly Dictionary<string, ResourceType> types = facts
        .Select(fact => fact.Resources)
        .OfType<ResourceFact>()
        .ToDictionary(row => row.Resource, row => row.Type.To<ResourceType>());

    public bool Includes(Gap gap) =>
        gap.Missing switch
        {
            "obligation" or "scaling_factor" or "fpr" => false,
            "load_test" or "meter_data" or "retest" => registrations[gap.Subject]
                .Any(row => IsCommitted(row.Resource, DaysOf(gap))),
            "price" => RowsOn(gap.Subject, DaysOf(gap)).Any()
                || IsCommitted(gap.Subject, ReachOf(gap))
                || gap.Subject.StartsWith($"{seller} in ", StringComparison.Ordinal),
            "capacity" => RowsOn(gap.Subject, DaysOf(gap)).Any(row => row.IcapMw.Length == 0) || HidesSharedTest(gap),
            "verdict" or "correction" => RowsOn(gap.Subject, DaysOf(gap)).Any(row => row.CommitmentMw.Length == 0)
                || HidesSharedTest(gap),
            _ when gap.Missing.EndsWith("_offset", StringComparison.Ordinal) => gap.Message.StartsWith(
                $"{seller}'s ",
                StringComparison.Ordinal
            ),
            _ => IsCommitted(gap.Subject, ReachOf(gap)),
        };

    private static DateSpan DaysOf(Gap gap) => new(gap.Start.ToDate(), gap.End.ToDate());

    private IEnumerable<PositionRow> RowsOn(string resource, DateSpan days) =>
        held[resource].Where(row => days.Overlaps(new DateSpan(row.Start.ToDate(), row.End.ToDate())));

    /// <summary>A commitment that is not known may be one.</summary>
    private bool IsCommitted(string resource, DateSpan days) =>
        RowsOn(resource, days)
            .Any(row => row.CommitmentMw.ToOptionalDecimal() is null or > 0 || row.FrrMw.ToOptionalDecimal() > 0);

    /// <summary>A co-owner's unknown days matter only through a test.</summary>
    private bool HidesSharedTest(Gap gap) =>
        types.GetValueOrDefault(gap.Subject, ResourceType.Unlimited) switch
        {
            { IsTested: true } => IsCommitted(gap.Subject, ReachOf(gap)),
            ResourceType.Demand => DeliveryYear.Of(gap.Start.ToDate()).JuneToSeptember() is var summer
                && summer.Overlaps(DaysOf(gap))
                && IsCommitted(gap.Subject, summer),
            _ => false,
        };

    /// <summary>The old era's rating test is held against an average, so one day reaches the whole year.</summary>
    private DateSpan ReachOf(Gap gap) =>
        DeliveryYear.Of(gap.Start.ToDate()) is { IsNewEra: false } year
        && types.GetValueOrDefault(gap.Subject, ResourceType.Unlimited).IsTested
            ? year.Days
            : DaysOf(gap);
}
