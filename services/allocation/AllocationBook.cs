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
    private readonly Table<OwnSeller> ownSellers;
    private readonly Table<PostedTotal> postedTotals;
    private readonly Index<(string Lse, string Zone, bool Frr), Obligation> obligationsByZone;

    // How many rows of obligations each year has.
    private readonly SortedDictionary<DeliveryYear, int> obligationsByYear = [];

    public AllocationBook()
    {
        zones = Facts<ZoneFact, ZoneScaling>(ZoneScaling.From).Touches(row => Allocators.Remove(row.Year));
        terms = Receives<YearTerms>().Touches(row => Allocators.Remove(new DeliveryYear(row.Year)));
        Obligations = Facts<ObligationFact, Obligation>(Obligation.From).Touches(_ => Allocators.Clear());
        Obligations.Watch(
            (_, before, after) =>
            {
                CountYears(before, -1);
                CountYears(after, 1);
            }
        );
        obligationsByZone = Obligations.By(row => (row.Lse, row.Zone, row.Frr));
        ruleSets = Receives<RuleSet>();
        places = Receives<Places>();
        ownSellers = Receives<OwnSeller>();
        postedTotals = Facts<PostedTotalFact, PostedTotal>(PostedTotal.From);
        Bills = Receives<Bill>().Watch((_, before, after) => Totals.Replace(before, after));
    }

    public Table<Obligation> Obligations { get; }

    public Table<Bill> Bills { get; }

    /// <summary>The seller whose own facts are all that the market holds. Null in a whole market.</summary>
    public OwnSeller? OwnSeller => ownSellers[""];

    /// <summary>The bills' gaps, and what a market of one seller's own facts leaves out.</summary>
    public IEnumerable<Gap> ChargeGaps
    {
        get
        {
            var gaps = Bills.Rows.SelectMany(bill => bill.Gaps);
            return OwnSeller is null ? gaps : gaps.Append(OwnSeller.OtherParties());
        }
    }

    public DailyTotals Totals { get; } = new();

    /// <summary>Those that have been asked for since their facts last changed.</summary>
    internal Dictionary<DeliveryYear, Allocator> Allocators { get; } = [];

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.AllocationExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindSlips() => new AllocationSense(this).Find();

    public override IEnumerable<Problem> FindProblems() =>
        [
            .. zones
                .Rows.Where(row => !IsPlace(row.Zone))
                .Select(row => UnknownZone(row.Fact, row.Zone, [row.Year.Days])),
            .. obligationsByZone
                .Groups.Where(key => !IsPlace(key.Zone))
                .Select(key => InUnknownZone(obligationsByZone[key])),
            .. obligationsByZone.Groups.SelectMany(key => Overlaps(obligationsByZone[key])),
        ];

    /// <summary>The years in which some LSE has an obligation on any of these days.</summary>
    public IEnumerable<DeliveryYear> YearsWithObligations(DateSpan days) =>
        obligationsByYear.Keys.Where(year => year.Days.Overlaps(days));

    /// <summary>A market of one seller's own facts need not hold every obligation, so it cannot rule any LSE out.</summary>
    public List<DateSpan> DaysWithoutShare(string lse, DateSpan days) =>
        OwnSeller is not null
            ? []
            : [.. YearsWithObligations(days).SelectMany(year => AllocatorOf(year).DaysWithoutShare(lse))];

    /// <summary>The rules by which a year's charges were worked out.</summary>
    public RuleSet RulesOf(DeliveryYear year) =>
        ruleSets[RuleSet.KeyOf(year)] ?? ruleSets[RuleSet.KeyOf(null)] ?? new RuleSet();

    public ZoneScaling? ZoneOf(DeliveryYear year, string zone) => zones[Keys.Of(year.ToString(), zone)];

    public decimal? FprOf(DeliveryYear year) => terms[year.ToString()]?.Fpr.Number;

    /// <summary>Each LSE's obligations, held against the totals that are given for the zones.</summary>
    public ObligationTable ObligationsOf(DeliveryYear year)
    {
        var table = UncheckedObligationsOf(year);
        var withTotals = zones.Rows.Where(zone => zone.Year == year && zone.ObligationMw is not null).ToList();
        if (withTotals.Count > 0)
        {
            ZoneTotalsOf(year).Check(withTotals, table);
        }

        return table;
    }

    /// <summary>For a market that holds only some LSEs, whose obligations cannot add up to a zone's.</summary>
    public ObligationTable UncheckedObligationsOf(DeliveryYear year) =>
        DailyObligations.Of(year, Obligations.Rows, zone => ZoneOf(year, zone), FprOf(year));

    public ZoneTotals ZoneTotalsOf(DeliveryYear year) =>
        new(year, Obligations.Rows, zone => ZoneOf(year, zone), FprOf(year));

    /// <summary>Posted totals are never billed: they give only these estimates.</summary>
    public List<OwnCredit> OwnCreditsOf(DateSpan days, GapLog gaps) =>
        OwnCredits.Of(
            postedTotals.Rows.Where(total => days.Contains(total.Day)),
            Obligations.Rows,
            UncheckedObligationsOf,
            gaps
        );

    /// <summary>Without the cache, whose keys name the live book's version: for a book of the past, or in a rehearsal.</summary>
    internal Allocator AllocatorOf(DeliveryYear year)
    {
        if (!Allocators.TryGetValue(year, out var allocator))
        {
            allocator = new Allocator(year, ObligationsOf(year));
            Allocators[year] = allocator;
        }

        return allocator;
    }

    /// <summary>The years that have parameters, a charge or a posted total. One may come more than once.</summary>
    internal IEnumerable<int> YearsToShare() =>
        [
            .. terms.Rows.Select(row => row.Year),
            .. Bills.Rows.SelectMany(
                bill => bill.Lines.Take(1),
                (_, line) => DeliveryYear.Of(line.Start.ToDate()).StartYear
            ),
            .. postedTotals.Rows.Select(row => DeliveryYear.Of(row.Day).StartYear),
        ];

    /// <summary>All the rows of the same LSE, zone and kind of load.</summary>
    internal IReadOnlyList<Obligation> ObligationsLike(Obligation row) =>
        obligationsByZone[(row.Lse, row.Zone, row.Frr)];

    protected override void Recompute()
    {
        // Allocation is the last service: it publishes only when a period is closed.
    }

    /// <summary>One LSE's rows in one zone, in order of date.</summary>
    private static IEnumerable<Problem> Overlaps(IReadOnlyList<Obligation> rows)
    {
        foreach (var (first, second) in rows.Zip(rows.Skip(1)))
        {
            if (first.Days.Intersect(second.Days) is { } shared)
            {
                var message =
                    $"{first.Lse} has another row in {first.Zone} for {shared} ({first.Fact.Origin}); the two are added";
                yield return Problem.At(second.Fact, "start", message, shared).AsWarning();
            }
        }
    }

    /// <summary>One LSE's rows in a zone are reported once, at the first, since there may be one for each day.</summary>
    private Problem InUnknownZone(IReadOnlyList<Obligation> rows)
    {
        var problem = UnknownZone(rows[0].Fact, rows[0].Zone, Timeline.Runs(rows.Select(row => row.Days)));
        problem.Message += rows.Count > 1 ? ", here and in this LSE's later rows there" : "";
        return problem;
    }

    /// <summary>A wrong obligation moves every LSE's share of the days that have something to share, and no seller's charge.</summary>
    private Problem UnknownZone(Source fact, string zone, List<DateSpan> runs)
    {
        var posted = postedTotals.Rows.Where(total => runs.Exists(days => days.Contains(total.Day)));
        var totals = runs.SelectMany(Totals.In)
            .Concat(posted.Select(total => new DailyTotal(total.Day, total.Charge.Kind(), total.Amount)));
        var shared = totals.GroupBy(total => total.Kind, total => new DateSpan(total.Day, total.Day));
        var problem = Problem.UnknownLda(fact, "zone", zone);
        problem.Start = runs[0].Start.ToText();
        problem.End = runs[^1].End.ToText();
        return problem.Withholding(shared.SelectMany(Timeline.Runs, (kind, days) => Withheld.FromLses(days, kind.Key)));
    }

    private void CountYears(Obligation? row, int change)
    {
        foreach (var year in row?.Days.Years() ?? [])
        {
            obligationsByYear[year] = obligationsByYear.GetValueOrDefault(year) + change;
            if (obligationsByYear[year] == 0)
            {
                obligationsByYear.Remove(year);
            }
        }
    }

    private bool IsPlace(string lda) => places[""]?.Ldas.Contains(lda) ?? LdaTree.Pjm.Contains(lda);
}
