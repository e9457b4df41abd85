using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;

namespace Capsettle.Allocation;

/// <summary>
/// Keeps a year's daily totals and obligations. Credits are derived when they are asked for, so a corrected bill costs
/// only its own lines, and a corrected obligation only its own days.
/// </summary>
public sealed class AllocationBook : Book
{
    private const int MostDaysInYear = 366;

    private readonly Table<ZoneScaling> zones;
    private readonly Table<YearTerms> terms;
    private readonly Table<RuleSet> ruleSets;
    private readonly Table<Places> places;
    private readonly Table<OwnSeller> ownSellers;
    private readonly Table<PostedTotal> postedTotals;
    private readonly Table<PostedLine> postedLines;
    private readonly Table<ZonalTerms> zonalTerms;
    private readonly Table<FrrRates> frrRates;
    private readonly ZoneLoads loads;
    private readonly Output<YearNote> notes;

    // By key, which is in order of time.
    private readonly SortedDictionary<string, CreditedHour> hours = new(StringComparer.Ordinal);

    // By day of the year: those that have been asked for since their rows last changed.
    private readonly DailyObligations?[] daily = new DailyObligations?[MostDaysInYear];

    // By day of the year: whether a row has ever begun on it, or ended the day before. Days between share their rows.
    private readonly bool[] mayDiffer = new bool[MostDaysInYear + 1];

    // Null until it is asked for, and after a change to anything that it is made from.
    private MarketYear? market;

    public AllocationBook()
    {
        zones = Facts<ZoneFact, ZoneScaling>(ZoneScaling.From).Touches(_ => ForgetObligations());
        terms = Receives<YearTerms>().Touches(_ => ForgetObligations());
        var series = DenseFacts<ObligationFact>();
        Obligations = new ObligationRows(series, Forget);
        loads = new ZoneLoads(series, Obligations);
        ruleSets = Receives<RuleSet>();
        places = Receives<Places>();
        ownSellers = ForMarket(Receives<OwnSeller>());
        postedTotals = Facts<PostedTotalFact, PostedTotal>(PostedTotal.From);
        Bills = ForMarket(Receives<Bill>()).Watch((_, before, after) => Totals.Replace(before, after));
        notes = Publishes<YearNote>();
        zonalTerms = ForMarket(Receives<ZonalTerms>());
        frrRates = ForMarket(Receives<FrrRates>());
        postedLines = ForMarket(Facts<PostedLineFact, PostedLine>(PostedLine.From));
        Receives<PricedHour>().Watch(KeepHour);
    }

    public Table<Bill> Bills { get; }

    /// <summary>The seller whose own facts are all that the market holds. Null in a whole market.</summary>
    public OwnSeller? OwnSeller => ownSellers[""];

    /// <summary>Those of the bills that charges sent. <see cref="TotalsIn"/> has them all.</summary>
    public DailyTotals Totals { get; } = new();

    public MarketYear Market => market ??= new MarketYear(MarketFacts(), [.. Bills.Rows]);

    public decimal? Fpr => terms[$"{Year}"]?.Fpr.Number;

    internal ObligationRows Obligations { get; }

    /// <summary>The starting years of those that have parameters, a charge or a posted total.</summary>
    internal IEnumerable<int> YearsToShare => notes.Rows.Where(note => note.HasMoneyToShare).Select(note => note.Year);

    /// <summary>Whether the year has had an emergency, even one that has since been withdrawn.</summary>
    internal bool HasHadEmergency => Standing("priced_hour").Any();

    private DeliveryYear OwnYear => Year!.Value;

    private bool IsWholeBill => terms[$"{Year}"] is { WholeBill: true };

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.AllocationExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindSlips() => new AllocationSense(this).Find();

    public override IEnumerable<Problem> FindProblems() =>
        [
            .. zones
                .Rows.Where(row => !IsPlace(row.Zone))
                .Select(row => UnknownZone(row.Fact, row.Zone, [row.Year.Days])),
            .. Obligations.Zones.Where(zone => !IsPlace(zone)).SelectMany(Obligations.In).Select(InUnknownZone),
            .. Obligations.Overlaps(),
            .. UnbilledPostedLines(),
        ];

    /// <summary>The rules by which a year's charges were worked out.</summary>
    public RuleSet RulesOf(DeliveryYear year) =>
        ruleSets[RuleSet.KeyOf(year)] ?? ruleSets[RuleSet.KeyOf(null)] ?? new RuleSet();

    /// <summary>What the LSEs share, by day and then kind.</summary>
    public IEnumerable<DailyTotal> TotalsIn(DateSpan days) =>
        Market.FrrBill.Lines.Count == 0
            ? Totals.In(days)
            : Totals
                .In(days)
                .Concat(DailyTotals.Of(Market.FrrBill.Lines).Where(total => days.Contains(total.Day)))
                .OrderBy(total => total.Day)
                .ThenBy(total => total.Kind.Name, StringComparer.Ordinal);

    public ZoneScaling? ZoneOf(string zone) => zones[Keys.Of(OwnYear.ToString(), zone)];

    /// <summary>A day's obligations, held against the totals that are given for the zones.</summary>
    public DailyObligations ObligationsOn(DateOnly day)
    {
        var place = PlaceOf(day);
        if (daily[place] is { } known)
        {
            return known;
        }

        var rows = Obligations.On(day).ConvertAll(row => Obligations[row]);
        var found = new DailyObligations(OwnYear, rows, ZonesByName(), Fpr);
        do
        {
            daily[place++] = found;
        } while (place < daily.Length && !mayDiffer[place]);

        return found;
    }

    public YearObligations AllObligations()
    {
        // Each of these begins a run of days that share their rows. They only read the series, and so can go side by side.
        var unknown = Enumerable
            .Range(0, OwnYear.Days.Length)
            .Where(place => daily[place] is null && (place == 0 || mayDiffer[place]))
            .ToList();
        Parallel.ForEach(unknown, place => ObligationsOn(OwnYear.FirstDay.AddDays(place)));
        return new YearObligations(OwnYear, [.. OwnYear.Days.EachDay().Select(ObligationsOn)]);
    }

    /// <summary>Posted totals are never billed: they give only these estimates.</summary>
    public List<OwnCredit> OwnCreditsOf(DateSpan days, GapLog gaps) =>
        OwnCredits.Of(postedTotals.Rows.Where(total => days.Contains(total.Day)), ObligationsOn, gaps);

    public List<Problem> FindSuddenFalls()
    {
        var yearBefore = notes[new DeliveryYear(OwnYear.StartYear - 1).ToString()] ?? new YearNote();
        return [.. SuddenFalls.In(AllObligations(), ZonesByName(), yearBefore.LastDayMw)];
    }

    /// <summary>The hours of emergency on some days, in order of time.</summary>
    internal IEnumerable<CreditedHour> HoursIn(DateSpan days) => hours.Values.Where(hour => days.Contains(hour.Day));

    /// <summary>Allocation is the last service. It sends nothing on, and only tells its other years of this one.</summary>
    protected override void Recompute()
    {
        if (Year is not { } year)
        {
            return;
        }

        var note = new YearNote
        {
            Year = year.StartYear,
            HasMoneyToShare =
                terms.Rows.Count + postedTotals.Rows.Count > 0 || Bills.Rows.Any(bill => bill.Lines.Count > 0),
        };
        foreach (var (zone, mw) in ObligationsOn(year.LastDay).ZoneMw.Where(zone => zone.Value > 0))
        {
            note.LastDayMw[zone] = mw;
        }

        notes.Publish(year.ToString(), note.HasMoneyToShare || note.LastDayMw.Count > 0 ? note : null);
    }

    private void KeepHour(string key, PricedHour? before, PricedHour? after)
    {
        hours.Remove(key);
        if (after is not null)
        {
            hours.Add(key, new CreditedHour(after));
        }
    }

    private int PlaceOf(DateOnly day) => day.DayNumber - OwnYear.FirstDay.DayNumber;

    private Dictionary<string, ZoneScaling> ZonesByName() => zones.Rows.ToDictionary(zone => zone.Zone);

    private Table<T> ForMarket<T>(Table<T> table)
        where T : class => table.Touches(_ => market = null);

    private MarketFacts MarketFacts()
    {
        var name = OwnYear.ToString();
        var zonesByName = ZonesByName();
        return new MarketFacts(OwnYear, IsWholeBill)
        {
            OwnSeller = OwnSeller,
            Zonal = zonalTerms[name] ?? new(),
            FrrRates = frrRates[name] ?? new(),
            Zones = zonesByName,
            Posted = [.. postedLines.Rows],
            Loads = IsWholeBill ? loads.All(OwnYear, zonesByName, Fpr) : [],
        };
    }

    private IEnumerable<Problem> UnbilledPostedLines()
    {
        var message = $"{Year} does not ask for the whole bill, so this line is not billed in it";
        return from row in Year is null || IsWholeBill ? [] : postedLines.Rows
            select Problem.At(row.Fact, "line", message, row.Days.Intersect(OwnYear.Days)).AsWarning();
    }

    private void ForgetObligations()
    {
        Array.Clear(daily);
        loads.Forget();
        market = null;
    }

    private void Forget(DateSpan days)
    {
        market = null;
        var inYear = days.Intersect(OwnYear.Days)!.Value;
        var first = PlaceOf(inYear.Start);
        Array.Clear(daily, first, inYear.Length);
        mayDiffer[first] = true;
        mayDiffer[first + inYear.Length] = true;
    }

    /// <summary>One LSE's rows in a zone are reported once a year, at the first, since there may be one for each day.</summary>
    private Problem InUnknownZone(List<int> rows)
    {
        var runs = Timeline.Runs(rows.Select(Obligations.DaysOf));
        var problem = UnknownZone(Obligations.SourceOf(rows[0]), Obligations[rows[0]].Zone, runs);
        problem.Message += rows.Count > 1 ? ", here and in this LSE's later rows there" : "";
        return problem;
    }

    /// <summary>A wrong obligation moves every LSE's share of the days that have something to share, and no seller's charge.</summary>
    private Problem UnknownZone(Source fact, string zone, List<DateSpan> runs)
    {
        var posted = postedTotals.Rows.Where(total => runs.Exists(days => days.Contains(total.Day)));
        var totals = runs.SelectMany(TotalsIn)
            .Concat(
                posted
                    .OrderBy(total => total.Fact.Key, StringComparer.Ordinal)
                    .Select(total => new DailyTotal(total.Day, total.Charge.Kind(), total.Amount))
            );
        var shared = totals.GroupBy(total => total.Kind, total => new DateSpan(total.Day, total.Day));
        var problem = Problem.UnknownLda(fact, "zone", zone);
        problem.Start = runs[0].Start.ToText();
        problem.End = runs[^1].End.ToText();
        return problem.Withholding(shared.SelectMany(Timeline.Runs, (kind, days) => Withheld.FromLses(days, kind.Key)));
    }

    private bool IsPlace(string lda) => places[""]?.Ldas.Contains(lda) ?? LdaTree.Pjm.Contains(lda);
}
