using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Rules;

/// <summary>When a value was fixed: for the Base Residual Auction, or finally for the delivery year.</summary>
public enum Stage
{
    Final,
    Bra,
}

public sealed record YearParameters(Source Fact, DeliveryYear Year, decimal Fpr, decimal? NetCone)
{
    /// <summary>Whether the year asks for the market's own lines as well as its penalties.</summary>
    public bool WholeBill { get; init; }

    public static YearParameters From(Source fact, YearFact row) =>
        new(fact, DeliveryYear.Parse(row.DeliveryYear), row.Fpr.ToDecimal(), row.NetCone.ToOptionalDecimal())
        {
            WholeBill = row.Bill == "whole",
        };
}

public sealed record PostedRating(Source Fact, string ElccClass, DeliveryYear Year, Stage Stage, decimal Rating)
{
    public static PostedRating From(Source fact, ClassRatingFact row) =>
        new(fact, row.ElccClass, DeliveryYear.Parse(row.DeliveryYear), row.Stage.To<Stage>(), row.Rating.ToDecimal());
}

public sealed record Accreditation(
    Source Fact,
    string Resource,
    DeliveryYear Year,
    Stage Stage,
    decimal? Eford,
    decimal? UcapFactor,
    decimal? IcapMw,
    decimal? NameplateMw,
    decimal? PerformanceAdjustment,
    decimal? CirMw,
    decimal? MfoMw,
    decimal? AccreditedUcapMw
)
{
    public static Accreditation From(Source fact, AccreditationFact row) =>
        new(
            fact,
            row.Resource,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Stage.To<Stage>(),
            row.Eford.ToOptionalDecimal(),
            row.UcapFactor.ToOptionalDecimal(),
            row.IcapMw.ToOptionalDecimal(),
            row.NameplateMw.ToOptionalDecimal(),
            row.PerformanceAdjustment.ToOptionalDecimal(),
            row.CirMw.ToOptionalDecimal(),
            row.MfoMw.ToOptionalDecimal(),
            row.AccreditedUcapMw.ToOptionalDecimal()
        );
}

/// <summary>One part of a combination resource.</summary>
public sealed record Component(
    Source Fact,
    string Resource,
    DeliveryYear Year,
    Stage Stage,
    ResourceType Type,
    string ElccClass,
    decimal? NameplateMw,
    decimal? PerformanceAdjustment,
    decimal? Eford
)
{
    public static Component From(Source fact, ComponentFact row) =>
        new(
            fact,
            row.Resource,
            DeliveryYear.Parse(row.DeliveryYear),
            row.Stage.To<Stage>(),
            row.Type.To<ResourceType>(),
            row.ElccClass,
            row.NameplateMw.ToOptionalDecimal(),
            row.PerformanceAdjustment.ToOptionalDecimal(),
            row.Eford.ToOptionalDecimal()
        );
}
