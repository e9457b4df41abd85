using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;

namespace Capsettle.Allocation;

/// <summary>Keeps daily totals and obligations. Credits are derived when they are asked for, so a corrected bill costs only its own lines.</summary>
public sealed class AllocationBook : Book
{
    private readonly Table<ZoneScaling> zones;
    private readonly Table<YearTerms> terms;
    private readonly Table<RuleSet> ruleSets;
    private readonly Table<Places> places;
    private readonly Table<PostedTotal> postedTotals;
    private readonly Index<(string Lse, string Zone, bool Frr), Obligation> obligationsByZone;

    public AllocationBook()
    {
        zones = Facts<ZoneFact, ZoneScaling>(ZoneScaling.From).Touches(row => Allocators.Remove(row.Year));
        terms = Receives<YearTerms>().Touches(row => Allocators.Remove(new DeliveryYear(row.Year)));
        Obligations = Facts<ObligationFact, Obligation>(Obligation.From).Touches(_ => Allocators.Clear());
        obligationsByZone = Obligations.By(row => (row.Lse, row.Zone, row.Frr));
        (ruleSets, places) = (Receives<RuleSet>(), Receives<Places>());
        postedTotals = Facts<PostedTotalFact, PostedTotal>(PostedTotal.From);
        Bills = Receives<Bill>().Watch((_, before, after) => Totals.Replace(before, after));
    }

    public Table<Obligation> Obligations { get; }

    public Table<Bill> Bills { get; }

    public DailyTotals Totals { get; } = new();

    /// <summary>Those that have been asked for since their facts last changed.</summary>
    internal Dictionary<DeliveryYear, Allocator> Allocators { get; } = [];

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.AllocationExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindProblems() =>
        [
            .. zones
                .Rows.Where(row => !IsPlace(row.Zone))
                .Select(row => Problem.UnknownLda(row.Fact, "zone", row.Zone)),
            .. Obligations
                .Rows.Where(row => !IsPlace(row.Zone))
                .Select(row => Problem.UnknownLda(row.Fact, "zone", row.Zone)),
            .. from key in obligationsByZone.Groups
            from pair in obligationsByZone[key].Zip(obligationsByZone[key].Skip(1))
            let shared = pair.First.Days.Intersect(pair.Second.Days)
            where shared is not null
            select Problem
                .At(
                    pair.Second.Fact,
                    "start",
                    $"{key.Lse} has another row in {key.Zone} for {shared} ({pair.First.Fact.Origin}); the two are added",
                    shared
                )
                .AsWarning(),
        ];

    /// <summary>The rules by which a year's charges were worked out.</summary>
    public RuleSet RulesOf(DeliveryYear year) =>
        ruleSets[RuleSet.KeyOf(year)] ?? ruleSets[RuleSet.KeyOf(null)] ?? new RuleSet();

    public ZoneScaling? ZoneOf(DeliveryYear year, string zone) => zones[Keys.Of(year.ToString(), zone)];

    public decimal? FprOf(DeliveryYear year) => terms[year.ToString()]?.Fpr.Number;

    public ObligationTable ObligationsOf(DeliveryYear year) =>
        DailyObligations.Of(year, Obligations.Rows, zone => ZoneOf(year, zone), FprOf(year));

    /// <summary>Posted totals are never billed: they give only these estimates.</summary>
    public List<OwnCredit> OwnCreditsOf(GapLog gaps) =>
        OwnCredits.Of(postedTotals.Rows, Obligations.Rows, ObligationsOf, gaps);

    /// <summary>Without the cache, whose keys name the live book's version: for a book of the past, or in a rehearsal.</summary>
    internal Allocator AllocatorOf(DeliveryYear year) =>
        Allocators.TryGetValue(year, out var known)
            ? known
            : Allocators[year] = new Allocator(year, ObligationsOf(year));

    protected override void Recompute()
    {
        // Allocation is the last service: it publishes only when a period is closed.
    }

    private bool IsPlace(string lda) => places[""]?.Ldas.Contains(lda) ?? LdaTree.Pjm.Contains(lda);
}
