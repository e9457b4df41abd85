using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>Why a retest, or an election, has no effect.</summary>
public sealed record RetestNote(LoadTest Test, string Column, string Message);

/// <summary>
/// A registration with its tests, in order of date. The first stands until <see cref="Retests"/> decides otherwise.
/// </summary>
public sealed record TestedRegistration(Registration Registration, IReadOnlyList<MeasuredTest> Tests)
{
    public MeasuredTest? Standing { get; init; } = Tests.Count > 0 ? Tests[0] : null;

    /// <summary>Why it is not known which test stands.</summary>
    public string? Doubt { get; init; }

    public IReadOnlyList<RetestNote> Notes { get; init; } = [];

    public decimal? ReductionMw => Doubt is null ? Standing?.ReductionMw : null;
}

/// <summary>Manual 18's load management test of one demand resource in one year.</summary>
public sealed class DemandResource
{
    private readonly IReadOnlyList<TestedRegistration> registrations;
    private readonly decimal factor;

    /// <summary>The summer average commitment of all its sellers and products.</summary>
    private readonly decimal committedMw;

    public DemandResource(Position position, IReadOnlyList<TestedRegistration> registrations)
    {
        Position = position;
        this.registrations = registrations;
        factor = position.Factor.Final?.Number ?? 0;
        var summer = Year.JuneToSeptember();
        var holdings = position
            .Holdings.Where(holding => holding.IsCommitted && holding.Days.Span.Overlaps(summer))
            .ToList();
        IsKnown =
            holdings.Count == 0
            || (position.Factor.Final is not null && holdings.TrueForAll(holding => holding.IsKnown));
        SummerAverages = (
            from holding in holdings
            from commitment in CommitmentsOf(holding)
            let summerDays = holding.Days.Span.Intersect(summer)!.Value.Length
            group commitment.Mw * summerDays by (holding.Seller, commitment.Product) into mwDays
            select (mwDays.Key, mwDays.Sum() / summer.Length)
        ).ToDictionary();
        committedMw = SummerAverages.Values.Sum();
    }

    public Position Position { get; }

    public IReadOnlyList<TestedRegistration> Registrations => registrations;

    /// <summary>
    /// Our reading: a shared resource's retests are judged with those of the seller most committed on it. Null where
    /// nobody is.
    /// </summary>
    public string? LeadSeller =>
        SummerAverages
            .GroupBy(average => average.Key.Seller, average => average.Value)
            .OrderByDescending(seller => seller.Sum())
            .ThenBy(seller => seller.Key, StringComparer.Ordinal)
            .FirstOrDefault()
            ?.Key;

    public DeliveryYear Year => new(Position.Year);

    /// <summary>The mean of C + FRR ICAP x f from 1 June to 30 September. A resource with none is not tested.</summary>
    public Dictionary<(string Seller, string Product), decimal> SummerAverages { get; }

    /// <summary>False where a gap in the position hides the commitment.</summary>
    public bool IsKnown { get; }

    public static GapCause NoRegistration(Position position) =>
        GapCause.OfResource(
            position.Resource,
            "registration",
            $"It is committed, but has no registration for {new DeliveryYear(position.Year)}. Supply one in registrations."
        );

    /// <summary>Whether it has registrations, each with a reduction or a waiver. What it lacks is reported.</summary>
    public bool HasEveryReduction(Withheld withheld, GapLog gaps)
    {
        var tested = registrations.Where(one => !one.Registration.Waived).ToList();
        if (registrations.Count == 0)
        {
            gaps.Add(NoRegistration(Position), Year.Days, withheld);
        }

        foreach (var untested in tested.Where(one => one.ReductionMw is null))
        {
            var (missing, message) = untested switch
            {
                { Standing: null } => (
                    "load_test",
                    $"It has no test for {Year}. Supply one in load_tests, or mark the registration as waived."
                ),
                { Standing: { ReductionMw: null } test } => (
                    "meter_data",
                    $"Its reduction on {test.Test.Day:O} cannot be worked out. Supply {test.Lacks}."
                ),
                _ => ("retest", untested.Doubt!),
            };
            gaps.Add(
                new GapCause(untested.Registration.Id, missing, message) { Resource = Position.Resource },
                Year.Days,
                withheld
            );
        }

        return registrations.Count > 0 && tested.TrueForAll(one => one.ReductionMw is not null);
    }

    /// <summary>
    /// A seller's commitment in a product, less its part of the reduction x f. Null where a gap hides it.
    /// </summary>
    public decimal? NetShortfallMw(string seller, string product, GapLog gaps)
    {
        if (!HasEveryReduction(LoadAssessments.LinesOf(seller, Year.Days), gaps) || !IsKnown)
        {
            return null;
        }

        if (!committedMw.Exceeds(0))
        {
            return 0;
        }

        var sellersPart = SummerAverages[(seller, product)] / committedMw;
        return registrations.Where(one => !one.Registration.Waived).Sum(ShortfallMw) * sellersPart;
    }

    /// <summary>A registration's compliance position = min(nominated MW, its share / f) - its reduction.</summary>
    public decimal? ComplianceMw(TestedRegistration one)
    {
        if (!IsKnown || one.Registration.Waived)
        {
            return null;
        }

        var shareInIcap = factor.Exceeds(0) ? ShareMw(one.Registration) / factor : 0;
        return Math.Min(one.Registration.NominatedMw, shareInIcap) - one.ReductionMw;
    }

    public IEnumerable<Compliance> Compliance() =>
        registrations.Select(one => new Compliance
        {
            DeliveryYear = Year.ToString(),
            Resource = Position.Resource,
            Registration = one.Registration.Id,
            NominatedMw = one.Registration.NominatedMw.Shown(),
            ShareMw = IsKnown ? ShareMw(one.Registration).Shown() : "",
            ReductionMw = one.ReductionMw?.Shown() ?? "",
            ComplianceMw = ComplianceMw(one)?.Shown() ?? "",
            Waived = one.Registration.Waived,
            TestDate = one.Doubt is null ? one.Standing?.Test.Day.ToText() ?? "" : "",
        });

    /// <summary>
    /// A registration's shortfall in UCAP: its share less its reduction x f. Under the load_test_shortfall option, its
    /// compliance position x f.
    /// </summary>
    public decimal ShortfallMw(TestedRegistration one) =>
        Position.Follows(RuleOption.LoadTestShortfall)
            ? ComplianceMw(one)!.Value * factor
            : ShareMw(one.Registration) - (one.ReductionMw!.Value * factor);

    /// <summary>
    /// The summer average commitment is spread by nominated MW, or evenly where nothing is nominated.
    /// </summary>
    public decimal ShareMw(Registration registration)
    {
        var nominatedMw = registrations.Sum(one => one.Registration.NominatedMw);
        return nominatedMw.Exceeds(0)
            ? committedMw * registration.NominatedMw / nominatedMw
            : committedMw / registrations.Count;
    }

    /// <summary>
    /// FRR ICAP counts under the resource's own product. A commitment that is not known still names a product to
    /// withhold.
    /// </summary>
    private IEnumerable<(string Product, decimal Mw)> CommitmentsOf(Holding holding)
    {
        foreach (var commitment in holding.Commitments)
        {
            yield return (commitment.Product, commitment.Mw.Number);
        }

        if (holding.FrrMw > 0 || holding.Undecided)
        {
            yield return (Position.Product, holding.FrrMw * factor);
        }
    }
}
