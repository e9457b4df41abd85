using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Rules;

/// <summary>Everything that one resource's factor for one year can depend on. A fact that has not been given is null.</summary>
public sealed record UcapFactor(
    string Resource,
    ResourceType Type,
    string ElccClass,
    DeliveryYear Year,
    YearParameters? Parameters,
    Accreditation? Final,
    Accreditation? AtBra,
    PostedRating? FinalRating,
    PostedRating? BraRating,
    IReadOnlyList<RatedComponent> Components
)
{
    /// <summary>Above this a factor is billed as given, with a warning: a nameplate can exceed the ICAP, but seldom by so much.</summary>
    public const decimal Doubtful = 1.5m;

    /// <summary>A nameplate of many times the ICAP is a slip of units, and would be billed as real.</summary>
    private const decimal Implausible = 10;

    /// <summary>The most that can be posted. Only the Forecast Pool Requirement takes a factor above 1.</summary>
    public static decimal HighestPosted(ResourceType type) =>
        type.ReducesLoad || type == ResourceType.PriceResponsiveDemand ? 1.25m : 1;

    /// <summary>The ELCC Resources, whose Accredited UCAP a floor or an analysis of their own can fix.</summary>
    public static bool TakesAccreditedUcap(ResourceType type) =>
        type
            is ResourceType.Variable
                or ResourceType.LimitedDuration
                or ResourceType.Combination
                or ResourceType.HydroStorage;

    /// <summary>The stage's row, if it gives an Accredited UCAP in MW and there is an ICAP to divide it by.</summary>
    public Accreditation? Outright(Stage stage) =>
        TakesAccreditedUcap(Type)
        && (stage == Stage.Final ? Final : AtBra) is { AccreditedUcapMw: not null } row
        && (Final?.IcapMw ?? row.IcapMw) is not null
            ? row
            : null;

    /// <summary>
    /// The size in this row and in the final one, where they differ. An Accredited UCAP is scaled between them, since a cut in size is an
    /// ordinary deficiency. A combination's size is its ICAP, which follows its components.
    /// </summary>
    public (decimal Then, decimal Now)? Resizing(Accreditation row) =>
        (Type == ResourceType.Combination ? (row.IcapMw, Final?.IcapMw) : (row.NameplateMw, Final?.NameplateMw))
            is ({ } then, { } now)
        && then.Exceeds(0)
        && then != now
            ? (then, now)
            : null;

    public Factor Work()
    {
        var (final, finalLacks) = Final?.UcapFactor is { } posted ? Posted(posted) : FromParts(Stage.Final);
        var (bra, braLacks) =
            !Year.HasAccreditationRate ? (null, "")
            : AtBra?.UcapFactor is { } postedAtBra ? Posted(postedAtBra)
            : Final?.UcapFactor is not null && Outright(Stage.Bra) is null
                ? Lacks("a bra row in accreditation with a ucap_factor, since the final factor is posted")
            : FromParts(Stage.Bra);
        return new Factor
        {
            Resource = Resource,
            Year = Year.StartYear,
            Final = final,
            FinalLacks = finalLacks,
            Bra = bra,
            BraLacks = braLacks,
        };
    }

    private static (decimal?, string) Known(decimal factor) => (factor, "");

    private static (decimal?, string) Lacks(string what) => (null, what);

    private (decimal?, string) Posted(decimal factor) =>
        factor <= HighestPosted(Type)
            ? Known(factor)
            : Lacks($"a ucap_factor of at most {HighestPosted(Type)} in accreditation");

    private (decimal?, string) FromParts(Stage stage) =>
        Type switch
        {
            _ when Outright(stage) is { AccreditedUcapMw: { } ucap } row => OverIcap(
                Resizing(row) is var (then, now) ? ucap * now / then : ucap,
                Final?.IcapMw ?? row.IcapMw!.Value
            ),
            ResourceType.TransmissionUpgrade => Known(1),
            ResourceType.EnergyEfficiency or ResourceType.PriceResponsiveDemand => ForecastPoolRequirement(),
            ResourceType.Demand => Year.IsNewEra ? FromClass(stage, rating => rating) : ForecastPoolRequirement(),
            ResourceType.Unlimited when !Year.IsNewEra => Final?.Eford is { } eford
                ? Known(1 - eford)
                : Lacks("an eford or a ucap_factor in accreditation"),
            ResourceType.Unlimited or ResourceType.Variable or ResourceType.LimitedDuration => FromClass(
                stage,
                rating => Accredited(rating, Adjustment(stage))
            ),
            ResourceType.Combination or ResourceType.HydroStorage when Outright(Stage.Final) is not null => Lacks(
                "a bra row in accreditation with an accredited_ucap_mw, since the final one is given"
            ),
            ResourceType.Combination when Components.Count > 0 => FromComponents(stage),
            ResourceType.Combination => Lacks(
                "its parts in components, or a ucap_factor or accredited_ucap_mw in accreditation"
            ),
            ResourceType.HydroStorage => Lacks(
                "a ucap_factor in accreditation, or the accredited_ucap_mw of its own ELCC analysis"
            ),
            _ => Lacks("a ucap_factor in accreditation"),
        };

    private (decimal?, string) ForecastPoolRequirement() =>
        Parameters is null ? Lacks($"the fpr of {Year} in years") : Known(Parameters.Fpr);

    private (decimal?, string) FromClass(Stage stage, Func<decimal, decimal> factorAt)
    {
        if (ElccClass.Length == 0)
        {
            return Lacks("an elcc_class in resources, or a ucap_factor in accreditation");
        }

        if ((stage == Stage.Final ? FinalRating : BraRating) is not { } rating)
        {
            return LacksRating(stage, ElccClass);
        }

        var factor = factorAt(rating.Rating);
        return factor <= Implausible
            ? Known(factor)
            : Lacks(
                $"a nameplate_mw and icap_mw in accreditation that agree: these give a factor of {factor.InWords()}"
            );
    }

    private (decimal?, string) LacksRating(Stage stage, string elccClass) =>
        Lacks($"the {stage.Name()} rating of class '{elccClass}' for {Year} in class_ratings");

    /// <summary>RAA Schedule 9.1, E(1)(b) and F: the parts' Accredited UCAP over their nameplates, each sum capped at the Maximum Facility Output.</summary>
    private (decimal?, string) FromComponents(Stage stage)
    {
        if (Final?.MfoMw is not { } mfo)
        {
            return Lacks("its Maximum Facility Output, mfo_mw, in accreditation");
        }

        return Components.FirstOrDefault(part => part.AccreditedUcapMw(stage) is null) is { } unrated
            ? LacksRating(stage, unrated.Final.ElccClass)
            : OverIcap(
                Math.Min(mfo, Components.Sum(part => part.AccreditedUcapMw(stage)!.Value)),
                Final.IcapMw ?? Math.Min(mfo, Components.Sum(part => part.NameplateMw))
            );
    }

    private (decimal?, string) OverIcap(decimal ucap, decimal icap) =>
        Math.Min(ucap, Final?.CirMw ?? ucap) is var capped && icap.Exceeds(0) && capped <= Implausible * icap
            ? Known(capped / icap)
            : Lacks($"an ICAP in accreditation that agrees with an Accredited UCAP of {capped.InWords()} MW");

    /// <summary>A blank adjustment at the auction did not change. Before 2025/2026 storage is adjusted by its outage rate (RAA Schedule 9.1, E(2)(b)).</summary>
    private decimal Adjustment(Stage stage) =>
        (stage == Stage.Bra ? AtBra?.PerformanceAdjustment : null)
        ?? Final?.PerformanceAdjustment
        ?? (Type == ResourceType.LimitedDuration && !Year.IsNewEra ? 1 - Final?.Eford : null)
        ?? 1;

    /// <summary>RAA Schedule 9.1, E(1)(a), capped as in Manual 18, 4.2.6: min(nameplate x class rating x performance adjustment, CIR) / ICAP.</summary>
    private decimal Accredited(decimal rating, decimal adjustment)
    {
        if (Final is not { IcapMw: { } icap } || Final is { NameplateMw: null, CirMw: null })
        {
            return rating * adjustment;
        }

        var ucap = (Final.NameplateMw ?? icap) * rating * adjustment;
        return Math.Min(ucap, Final.CirMw ?? ucap) / icap;
    }
}
