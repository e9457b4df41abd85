using Capsettle.Charges.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;

namespace Capsettle.Charges;

/// <summary>Prices shortfalls. The unit of work is one assessment, and its bill has the same key.</summary>
public sealed partial class ChargesBook : Book
{
    private readonly HashSet<string> touched;
    private readonly HashSet<int> touchedYears;
    private readonly HashSet<string> touchedBids;
    private readonly Table<Listing> listings;
    private readonly Index<int, Assessment> assessmentsByYear;
    private readonly Index<int, LoadAssessment> loadAssessmentsByYear;
    private readonly Table<OwnSeller> ownSellers;

    public ChargesBook()
    {
        touched = Touched<string>();
        touchedYears = Touched<int>();
        listings = Receives<Listing>();
        Prices = Receives<PriceTable>().Touches(row => touchedYears.Add(row.Year));
        Terms = Receives<YearTerms>().Touches(row => touchedYears.Add(row.Year));
        Parameters = Receives<ParameterTable>().Touches(row => touchedYears.Add(row.Year));
        Assessments = Receives<Assessment>().Watch((key, _, _) => touched.Add(key));
        LoadAssessments = Receives<LoadAssessment>().Watch((key, _, _) => touched.Add(key));
        assessmentsByYear = Assessments.By(row => row.Position.Year);
        loadAssessmentsByYear = LoadAssessments.By(row => row.Year);
        var nonperformance = Facts<NonperformanceFact, Nonperformance>(Nonperformance.From);
        NonperformanceOf = nonperformance.Touches(row => touched.Add(KeyOf(row))).By(KeyOf);
        Bills = Publishes<Bill>();
        ownSellers = Receives<OwnSeller>();
        ZonalTerms = Receives<ZonalTerms>().Touches(row => touchedYears.Add(row.Year));
        touchedBids = Touched<string>();
        ClearedBids = Receives<ClearedBid>().Watch((key, _, _) => touchedBids.Add(key));
        FrrRates = Publishes<FrrRates>();
        touchedHours = Touched<TimeMark>();
        assessedHours = Receives<AssessedHour>().Touches(hour => touchedHours.Add(hour.Start));
        PricedHours = Publishes<PricedHour>();
        PricedHours.Watch((_, before, after) => dailyCharges.Replace(before, after, TouchBill));
        Assessments.Watch((_, before, after) => TouchHoursIf(!Equals(before?.Position, after?.Position)));
        nonperformance.Touches(_ => TouchHoursIf(true));
    }

    /// <summary>The seller whose own facts are all that the market holds. Null in a whole market.</summary>
    public OwnSeller? OwnSeller => ownSellers[""];

    public Table<PriceTable> Prices { get; }

    public Table<YearTerms> Terms { get; }

    public Table<ZonalTerms> ZonalTerms { get; }

    public Table<ClearedBid> ClearedBids { get; }

    public Table<ParameterTable> Parameters { get; }

    public Table<Assessment> Assessments { get; }

    public Table<LoadAssessment> LoadAssessments { get; }

    /// <summary>The rows of nonperformance, by the key of the assessment that they offset.</summary>
    public Index<string, Nonperformance> NonperformanceOf { get; }

    public Output<Bill> Bills { get; }

    public Output<FrrRates> FrrRates { get; }

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.ChargesExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindSlips() => new ChargesSense(this).Find();

    public override IEnumerable<Problem> FindProblems()
    {
        foreach (var row in NonperformanceOf.Groups.SelectMany(key => NonperformanceOf[key]))
        {
            var day = new DateSpan(row.Day, row.Day);
            if (listings[Keys.Of(row.Resource)] is null)
            {
                // An offset is spread over a whole run of days, which may last the year.
                var offset = Withheld.FromSeller(row.Seller, "", DeliveryYear.Of(row.Day).Days);
                yield return Problem.Unknown(row.Fact!, "resource", row.Resource, "resources", day).Withholding(offset);
            }
            else if (Assessments[KeyOf(row)]?.Position.Holdings.Any(holding => holding.Seller == row.Seller) != true)
            {
                var year = DeliveryYear.Of(row.Day);
                var message = $"{row.Seller} holds nothing of {row.Resource} in {year}, so this offsets nothing";
                yield return Problem.At(row.Fact!, "seller", message, day).AsWarning();
            }
            else if (dailyCharges.IsAssessed(row.Resource, row.Seller, row.Day))
            {
                yield return ConflictAt(row);
            }
        }
    }

    protected override void Recompute()
    {
        foreach (var year in touchedYears)
        {
            touched.UnionWith([.. assessmentsByYear.KeysIn(year), .. loadAssessmentsByYear.KeysIn(year)]);
        }

        TouchHoursIf(touchedYears.Count > 0);
        PriceEmergencies();
        foreach (var key in touched)
        {
            // Most resources owe nothing, and an empty bill is not worth sending.
            var bill = BillOf(key);
            var isEmpty = bill is null || bill.CalculateSize() == 0;
            Bills.Publish(key, isEmpty ? null : bill);
        }

        if (Year is { } own)
        {
            PublishWholeBill(own);
        }
    }

    private static string KeyOf(Nonperformance row) => Keys.Of(row.Resource, DeliveryYear.Of(row.Day).StartYear);

    private static string Name(int year) => new DeliveryYear(year).ToString();

    /// <summary>The parts of the whole bill that belong to no resource.</summary>
    private void PublishWholeBill(DeliveryYear year)
    {
        var name = year.ToString();
        var isWhole = Terms[name] is { WholeBill: true };
        FrrRates.Publish(name, isWhole ? FrrPlans.RatesOf(year, Prices[name], Parameters[name]) : null);
        if (touchedYears.Count > 0)
        {
            touchedBids.UnionWith(ClearedBids.Rows.Select(bid => Keys.Of(bid.Trade.Id, bid.Year)));
        }

        foreach (var key in touchedBids)
        {
            // No other bill has a key of three parts that starts with a name.
            var bill = isWhole && ClearedBids[key] is { } bid ? Rules.Bills.Of(bid, Prices[name]) : null;
            Bills.Publish($"buy_bids|{key}", bill);
        }
    }

    private Bill? BillOf(string key)
    {
        if (Assessments[key] is { } assessment)
        {
            var year = Name(assessment.Position.Year);
            return Rules.Bills.Of(
                assessment,
                Prices[year],
                Terms[year],
                ZonalTerms[year],
                OffsetsOf(assessment.Position)
            );
        }

        return LoadAssessments[key] switch
        {
            { IsOfPrd: true } prd => PrdPenalties.BillOf(prd, Terms[Name(prd.Year)], ZonalTerms[Name(prd.Year)]),
            { } load => Rules.Bills.Of(load, Prices[Name(load.Year)]),
            null => null,
        };
    }
}
