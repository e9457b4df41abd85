using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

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
