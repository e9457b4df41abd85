using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>Reliability indices per year.</summary>
public sealed record AdequacyResult(
    int Trials,
    double LoadScale,
    Estimate LoleDays,
    Estimate LolePeakDays,
    Estimate Lolh,
    Estimate EueMwh,
    Estimate Events
)
{
    public required RiskDetail Risk { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="PortfolioUcapMw">By the average method only.</param>
public sealed record ElccResult(
    ElccMethod Method,
    int Trials,
    Estimate LoadScale,
    Estimate LoleDays,
    Estimate? PortfolioUcapMw,
    IReadOnlyList<ClassResult> Classes,
    IReadOnlyList<ResourceResult> Resources
)
{
    /// <summary>How the Portfolio UCAP was shared among the classes.</summary>
    public AllocationRule? Allocation { get; init; }

    /// <summary>By resource: the arithmetic of each combination, whose parts its <see cref="ResourceResult"/> does not show.</summary>
    public IReadOnlyDictionary<string, AccreditationTerms> Combinations { get; init; } =
        new Dictionary<string, AccreditationTerms>();

    /// <summary>Of the calibrated system.</summary>
    public required RiskDetail Risk { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <param name="NameplateMw">The modelled Effective Nameplate.</param>
public sealed record ClassResult(string Class, ResourceType Kind, double NameplateMw, Estimate UcapMw, Estimate Rating)
{
    /// <summary>The class's rate on the whole system, and on the system without ELCC Resources. By the average method only.</summary>
    public Estimate? LastIn { get; init; }

    /// <inheritdoc cref="LastIn"/>
    public Estimate? FirstIn { get; init; }

    /// <summary>D(2): the ratings of a combination class's components.</summary>
    public Estimate? StorageComponentRating { get; init; }

    /// <inheritdoc cref="StorageComponentRating"/>
    public Estimate? VariableComponentRating { get; init; }
}

/// <param name="NameplateMw">The Effective Nameplate of the whole resource, offered or not.</param>
public sealed record ResourceResult(
    string Resource,
    string Class,
    ResourceType Kind,
    double NameplateMw,
    double IcapMw,
    double PerformanceAdjustment,
    Estimate AccreditedUcapMw
);

/// <param name="UnservedMwh">Expected a year, by month from January and by local hour beginning.</param>
public sealed record RiskDetail(double[][] UnservedMwh, IReadOnlyList<ShortfallEvent> WorstEvents);

/// <param name="Hours">The event, with the hours that led up to it and a few after.</param>
public sealed record ShortfallEvent(
    string WeatherYear,
    int Trial,
    DateTimeOffset Start,
    int ShortHours,
    double UnservedMwh,
    IReadOnlyList<EventHour> Hours
);

/// <param name="UnlimitedMw">Available, after <paramref name="OutageMw"/>.</param>
/// <param name="StorageMw">Negative while charging.</param>
/// <param name="StoredMwh">At the end of the hour.</param>
public sealed record EventHour(
    DateTimeOffset Time,
    double LoadMw,
    double UnlimitedMw,
    double OutageMw,
    double VariableMw,
    double DemandResponseMw,
    double StorageMw,
    double StoredMwh,
    double UnservedMw
);
