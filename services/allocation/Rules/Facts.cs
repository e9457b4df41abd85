using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <param name="ObligationMw">The zone's final UCAP obligation, where it is given.</param>
public sealed record ZoneScaling(
    Source Fact,
    DeliveryYear Year,
    string Zone,
    decimal Factor,
    decimal? ObligationMw = null
)
{
    public static ZoneScaling From(Source fact, ZoneFact row) =>
        new(
            fact,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Zone,
            row.ScalingFactor.ToDecimal(),
            row.UcapObligationMw.ToOptionalDecimal()
        );
}

/// <summary>What one row of obligations says of each of its days.</summary>
public readonly record struct Obligation(string Lse, string Zone, decimal? UcapMw, decimal? PeakLoadMw, bool Frr)
{
    /// <summary>The obligation as given, or peak load x zonal scaling factor x FPR. Null where one of those is missing.</summary>
    public decimal? Mw(ZoneScaling? zone, decimal? fpr) => UcapMw ?? (PeakLoadMw * zone?.Factor * fpr);
}

/// <summary>What PJM billed for a day and charge, and the RTO's obligation that it was shared over.</summary>
public sealed record PostedTotal(Source Fact, DateOnly Day, Charge Charge, Money Amount, decimal RtoUcapMw)
{
    public static PostedTotal From(Source fact, PostedTotalFact row) =>
        new(fact, row.Date.ToDate(), row.Charge.To<Charge>(), Money.Parse(row.Amount), row.RtoUcapMw.ToDecimal());
}

/// <summary>A line of the whole bill whose MW and rate PJM decides.</summary>
public sealed record PostedLine(
    Source Fact,
    string Id,
    string Party,
    string Line,
    DateSpan Days,
    decimal Mw,
    decimal Rate
)
{
    public static PostedLine From(Source fact, PostedLineFact row) =>
        new(
            fact,
            row.Id,
            row.Party,
            row.Line,
            Spans.Between(row.Start, row.End),
            row.Mw.ToDecimal(),
            row.Rate.ToDecimal()
        );
}
