using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>RAA Schedule 9.1 I, last paragraph: what a hydropower plant must document.</summary>
public enum HydroDocument
{
    /// <summary>(a) It supports the plant's physical capabilities.</summary>
    Capability,

    /// <summary>(b) The parameters break no authority's operating limits.</summary>
    OperatingLimits,

    /// <summary>(c) FERC and every other authority allow those capabilities.</summary>
    Authorization,
}

public enum Verdict
{
    Pending,
    Validated,
    Invalid,
}

/// <summary>A provider's new value for one parameter, named as in the study's tables. History is submitted as a profile.</summary>
public sealed record Submission(
    string Resource,
    string Parameter,
    string Value,
    DateOnly Submitted,
    DeliveryYear ValidFrom,
    DeliveryYear ValidTo
)
{
    public IReadOnlyList<HydroDocument> Documents { get; init; } = [];

    public Verdict Verdict { get; init; }

    /// <summary>When the provider was told the verdict.</summary>
    public DateOnly? Decided { get; init; }

    public string? Reason { get; init; }

    public string Key() => $"{Resource} {Parameter} {Submitted:O} {ValidFrom}";

    public Verdict VerdictOn(DateOnly day) => Decided <= day ? Verdict : Verdict.Pending;

    public bool Covers(DeliveryYear year) => ValidFrom <= year && year <= ValidTo;
}
