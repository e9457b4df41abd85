using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

public enum Stage
{
    Final,
    Preliminary,
}

/// <summary>RAA Schedule 9.1 I: final ratings for the target year, and preliminary ones for the nine after it. A draft until it is posted.</summary>
public sealed record OutlookResult(ElccMethod Method, int Trials, IReadOnlyList<OutlookYear> Years)
{
    public IReadOnlyList<ClassInteraction> Interactions { get; init; } = [];

    /// <summary>The floors that this cycle adds, dated today.</summary>
    public IReadOnlyList<PostedFloor> NewFloors { get; init; } = [];

    /// <summary>The floors of every cohort, the new ones among them.</summary>
    public IReadOnlyList<PostedFloor> Floors { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

public sealed record OutlookYear(
    DeliveryYear Year,
    Stage Stage,
    Estimate LoadScale,
    Estimate? PortfolioUcapMw,
    Sharing Sharing,
    IReadOnlyList<OutlookClass> Classes,
    IReadOnlyList<OutlookResource> Resources
);

/// <param name="Modelled">As the engine rates it.</param>
/// <param name="Rating">For the members above their floors, after risk sharing.</param>
/// <param name="Floor">For the target year's cohort.</param>
/// <param name="FloorForecastMw">The class's own nameplate in its floor forecast.</param>
public sealed record OutlookClass(
    ClassResult Modelled,
    Estimate Rating,
    Estimate? Floor = null,
    double? FloorForecastMw = null
);

public sealed record OutlookResource(
    ResourceResult Accredited,
    int? Cohort,
    string? UprateOf,
    AccreditationTerms Terms
);
