using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;
using Capsettle.Testing.Emergencies;
using Capsettle.Testing.Rules;

namespace Capsettle.Testing;

/// <summary>
/// Assesses tests. The unit of work is a resource-year, or a seller's demand resources in one zone and year.
/// </summary>
public sealed partial class TestingBook : Book
{
    private static readonly string[] TestedByZone =
    [
        ResourceType.Demand.Name(),
        ResourceType.PriceResponsiveDemand.Name(),
    ];

    private readonly HashSet<(string Resource, int Year)> touched;
    private readonly HashSet<(string Seller, string Zone, int Year)> touchedZones;
    private readonly HashSet<(string Registration, DeliveryYear Year)> touchedRegistrations;
    private readonly HashSet<(string Site, DeliveryYear Year)> touchedSites;
    private readonly Table<Position> positions;
    private readonly Table<LoadTest> loadTests;
    private readonly Table<Departure> departures;
    private readonly Series hourlyOutput;
    private readonly Series readings;
    private readonly Index<(string, int), PostedOutput> postedOutputOf;
    private readonly Index<(string, DeliveryYear), Site> sitesOf;
    private readonly Index<(string, int), Departure> departuresOf;
    private readonly Index<(string Zone, int Year, string Type), Position> positionsByZone;
    private readonly Index<(string, int), RatingTest> testsOf;
    private readonly Index<(string, int), Waiver> waiversOf;
    private readonly Index<string, OperationalFailure> failuresOf;
    private readonly Index<(string, int), Registration> registrationsOf;
    private readonly Output<Nomination> nominations;
    private readonly Output<Assessment> assessments;
    private readonly Output<LoadAssessment> loadAssessments;
    private readonly Index<(string, string, int), LoadAssessment> loadAssessmentsOf;
    private readonly Index<(string, int), Compliance> complianceOf;

    public TestingBook()
    {
        touched = Touched<(string, int)>();
        touchedZones = Touched<(string, string, int)>();
        touchedRegistrations = Touched<(string, DeliveryYear)>();
        Listings = Receives<Listing>();
        positions = Receives<Position>().Touches(row => touched.Add((row.Resource, row.Year))).Touches(TouchZones);
        positionsByZone = positions.By(row => (row.Zone, row.Year, row.Type));
        Tests = Facts<RatingTestFact, RatingTest>(RatingTest.From);
        Waivers = Facts<TestWaiverFact, Waiver>(Waiver.From);
        Registrations = Facts<RegistrationFact, Registration>(Registration.From);
        testsOf = ByResourceYear(Tests, row => (row.Resource, row.Year.StartYear));
        waiversOf = ByResourceYear(Waivers, row => (row.Resource, row.Year.StartYear));
        registrationsOf = ByResourceYear(Registrations, row => (row.Resource, row.Year.StartYear));
        Failures = Facts<OperationalFailureFact, OperationalFailure>(OperationalFailure.From)
            .Touches(row => touched.UnionWith(row.Days.Years().Select(year => (row.Resource, year.StartYear))));
        failuresOf = Failures.By(row => row.Resource);
        NetRatings = Facts<NetRatingFact, NetRating>(NetRating.From)
            .Touches(row => touched.Add((row.Resource, row.Year.StartYear)));
        PostedOutput = Facts<VariableOutputFact, PostedOutput>(Rules.PostedOutput.From);
        postedOutputOf = ByResourceYear(PostedOutput, row => (row.Resource, row.Year.StartYear));
        hourlyOutput = DenseFacts<HourlyOutputFact>();
        var resourceOfHour = hourlyOutput.Column("resource");
        hourlyOutput.Watch((row, _) => touched.Add((hourlyOutput.Text(row, resourceOfHour), Year!.Value.StartYear)));
        loadTests = Facts<LoadTestFact, LoadTest>(LoadTest.From)
            .Touches(row => touchedRegistrations.Add((row.Registration, row.Year)));
        LoadTestsOf = loadTests.By(row => (row.Registration, row.Year));
        Sites = Facts<SiteFact, Site>(Site.From).Touches(row => touchedRegistrations.Add((row.Registration, row.Year)));
        sitesOf = Sites.By(row => (row.Registration, row.Year));
        touchedSites = Touched<(string, DeliveryYear)>();
        readings = DenseFacts<MeterReadingFact>();
        var siteOfReading = readings.Column("site");
        readings.Watch((row, _) => touchedSites.Add((readings.Text(row, siteOfReading), Year!.Value)));
        departures = Receives<Departure>().Touches(row => touchedSites.Add((row.Site, new DeliveryYear(row.Year))));
        departuresOf = departures.By(row => (row.Site, row.Year));
        touchedSpans = Touched<MarkSpan>();
        Emergencies = KeepEmergencies();
        nominations = Publishes<Nomination>();
        assessments = Publishes<Assessment>();
        loadAssessments = Publishes<LoadAssessment>();
        Compliance = Publishes<Compliance>();
        loadAssessmentsOf = loadAssessments.By(row => (row.Seller, row.Zone, row.Year));
        complianceOf = Compliance.By(row => (row.Resource, DeliveryYear.Parse(row.DeliveryYear).StartYear));
    }

    public Table<Listing> Listings { get; }

    public Table<RatingTest> Tests { get; }

    public Table<Waiver> Waivers { get; }

    public Table<OperationalFailure> Failures { get; }

    public Table<Registration> Registrations { get; }

    public Index<(string Registration, DeliveryYear Year), LoadTest> LoadTestsOf { get; }

    public Table<NetRating> NetRatings { get; }

    public Table<PostedOutput> PostedOutput { get; }

    public Table<Site> Sites { get; }

    public Output<Compliance> Compliance { get; }

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.TestingExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindProblems() =>
        [.. new TestingAudit(this).Problems(), .. new EmergencyAudit(this).Problems()];

    public override IEnumerable<Problem> FindSlips() => new TestingSense(this).Find();

    public Position? PositionOf(string resource, int year) => positions[Keys.Of(resource, year)];

    public Registration? RegistrationOf(string id, DeliveryYear year) => Registrations[Keys.Of(id, year.StartYear)];

    /// <summary>A resource's hours of the year, in order.</summary>
    public List<HourlyOutput> HourlyOutputOf(string resource) => HoursIn(hourlyOutput.RowsOf(resource));

    /// <summary>A site's readings of one day, in order.</summary>
    public List<MeterReading> ReadingsOf(string site, DateOnly day)
    {
        var time = readings.Column("time");
        return
        [
            .. readings.InOrder(readings.RowsOf(site).Where(row => readings.Day(row, time) == day)).Select(ReadingAt),
        ];
    }

    /// <summary>The hours of each resource that has any.</summary>
    internal IEnumerable<List<HourlyOutput>> HoursOfEachResource() => hourlyOutput.Subjects.Select(HoursIn);

    /// <summary>The year's first reading of each site that has any.</summary>
    internal IEnumerable<MeterReading> FirstReadings() => readings.Subjects.Select(readings.FirstOf).Select(ReadingAt);

    public TestedUnit UnitOf(Position position)
    {
        var key = (position.Resource, position.Year);
        var variablePart =
            position.Type == ResourceType.Combination.Name()
                ? new VariablePart(postedOutputOf[key], HourlyOutputOf(position.Resource))
                : null;
        return new(
            position,
            testsOf[key],
            waiversOf[key],
            failuresOf[position.Resource],
            variablePart,
            NetRatings.Rows.Count == 0 ? null : NetRatings[Keys.Of(position.Resource, position.Year)]
        );
    }

    /// <summary>Every seller with a part in a resource of this type.</summary>
    public IEnumerable<string> SellersOf(ResourceType type, DeliveryYear year) =>
        positionsByZone
            .Groups.Where(key => key.Year == year.StartYear && key.Type == type.Name())
            .SelectMany(key => positionsByZone[key])
            .SelectMany(position => position.Holdings, (_, holding) => holding.Seller)
            .Distinct()
            .Order(StringComparer.Ordinal);

    /// <summary>A seller's demand resources in a zone, or its price responsive demand there.</summary>
    public List<DemandResource> DemandOf(
        string seller,
        string zone,
        int year,
        ResourceType type = ResourceType.Demand
    ) => [.. DemandPositions(seller, zone, year, type.Name()).Select(DemandOf)];

    public DerTest DerTestOf(Position position) =>
        new(position, MeasuredRegistrationsOf(position.Resource, position.Year));

    /// <summary>A demand resource, with the test that stands for each of its registrations.</summary>
    public DemandResource DemandOf(Position position)
    {
        var first = FirstTestsOf(position);
        if (!HasRetests(position) || first.LeadSeller is not { } seller)
        {
            return first;
        }

        var retests = new Retests(
            DemandPositions(seller, position.Zone, position.Year, position.Type)
                .Select(FirstTestsOf)
                .Where(resource => resource.LeadSeller == seller)
        );
        return new DemandResource(position, [.. first.Registrations.Select(retests.Decide)]);
    }

    /// <summary>
    /// The departed site that bars a registration, if any. A registration without sites is its own site.
    /// </summary>
    public Departure? BarOn(Registration registration) =>
        departuresOf.Groups.Count == 0
            ? null
            : sitesOf[(registration.Id, registration.Year)]
                .Select(site => site.Id)
                .DefaultIfEmpty(registration.Id)
                .SelectMany(site => departuresOf[(site, registration.Year.StartYear)])
                .FirstOrDefault();

    internal IReadOnlyList<Registration> RegistrationsOf(string resource, int year) =>
        registrationsOf[(resource, year)];

    /// <summary>A resource's registrations that no departed site bars, each with its tests.</summary>
    internal List<TestedRegistration> MeasuredRegistrationsOf(string resource, int year) =>
        [.. registrationsOf[(resource, year)].Where(row => BarOn(row) is null).Select(Measured)];

    /// <summary>What is missing behind every assessment.</summary>
    internal IEnumerable<Gap> TestGaps =>
        assessments.Rows.SelectMany(row => row.Gaps).Concat(loadAssessments.Rows.SelectMany(row => row.Gaps));

    internal IReadOnlyCollection<LoadAssessment> ZoneAssessments => loadAssessments.Rows;

    protected override void Recompute()
    {
        // A site touches its registration. A registration without sites is its own site, under the same id.
        touchedRegistrations.UnionWith([
            .. touchedSites,
            .. touchedSites
                .Select(key => Sites[Keys.Of(key.Site, key.Year.StartYear)])
                .OfType<Site>()
                .Select(site => (site.Registration, site.Year)),
        ]);
        touched.UnionWith(
            touchedRegistrations
                .Select(key => RegistrationOf(key.Registration, key.Year))
                .OfType<Registration>()
                .Select(row => (row.Resource, row.Year.StartYear))
        );
        var hasAnyRetest = loadTests.Rows.Count > LoadTestsOf.Groups.Count;
        if (hasAnyRetest)
        {
            TouchRetests();
        }

        foreach (var (resource, year) in touched)
        {
            var registrations = registrationsOf[(resource, year)];
            if (registrations.Count + nominations.Rows.Count > 0)
            {
                var nomination = Nominations.Of(resource, new DeliveryYear(year), registrations);
                nominations.Publish(Keys.Of(resource, year), nomination);
            }

            var position = PositionOf(resource, year);
            assessments.Publish(Keys.Of(resource, year), position is null ? null : Assess(position));
            Compliance.Replace(
                complianceOf.KeysIn((resource, year)),
                position is not null && IsDemand(position) ? DemandOf(position).Compliance() : [],
                row => Keys.Of(resource, row.DeliveryYear, row.Registration)
            );
            TouchZones(position);
        }

        foreach (var (seller, zone, year) in touchedZones)
        {
            var prd = DemandOf(seller, zone, year, ResourceType.PriceResponsiveDemand);
            loadAssessments.Replace(
                loadAssessmentsOf.KeysIn((seller, zone, year)),
                LoadAssessments
                    .Of(seller, zone, new DeliveryYear(year), DemandOf(seller, zone, year))
                    .Concat(PrdTests.Of(seller, zone, new DeliveryYear(year), prd)),
                row => Keys.Of(seller, zone, row.Product, new DeliveryYear(year).ToString())
            );
        }

        RecomputeEmergencies();
    }

    private static bool IsDemand(Position position) => position.Type == ResourceType.Demand.Name();

    private Assessment Assess(Position position) =>
        position.Type == ResourceType.Der.Name() ? DerTestOf(position).Assess() : Assessments.Of(UnitOf(position));

    private List<HourlyOutput> HoursIn(List<int> rows) =>
        [
            .. hourlyOutput
                .InOrder(rows)
                .Select(row => hourlyOutput.Read<HourlyOutputFact, HourlyOutput>(row, HourlyOutput.From)),
        ];

    private MeterReading ReadingAt(int row) => readings.Read<MeterReadingFact, MeterReading>(row, MeterReading.From);

    private IEnumerable<Position> DemandPositions(string seller, string zone, int year, string type) =>
        positionsByZone[(zone, year, type)]
            .Where(position => position.Holdings.Any(holding => holding.Seller == seller));

    private bool HasRetests(Position position) =>
        registrationsOf[(position.Resource, position.Year)].Any(row => LoadTestsOf[(row.Id, row.Year)].Count > 1);

    private DemandResource FirstTestsOf(Position position) =>
        new(position, Nominations.InEffectAtTest(MeasuredRegistrationsOf(position.Resource, position.Year)));

    private TestedRegistration Measured(Registration row) =>
        new(
            row,
            [
                .. LoadTestsOf[(row.Id, row.Year)]
                    .Select(test =>
                        Metering.Measure(test, sitesOf[(row.Id, row.Year)], site => ReadingsOf(site.Id, test.Day))
                    ),
            ]
        );

    /// <summary>Whether a retest counts depends on how the seller's other resources in the zone did.</summary>
    private void TouchRetests()
    {
        foreach (var (resource, year) in touched)
        {
            TouchZones(PositionOf(resource, year));
        }

        touched.UnionWith(
            touchedZones
                .SelectMany(key =>
                    TestedByZone.SelectMany(type => DemandPositions(key.Seller, key.Zone, key.Year, type))
                )
                .Where(HasRetests)
                .Select(position => (position.Resource, position.Year))
        );
    }

    private void TouchZones(Position? position)
    {
        if (position is not null && TestedByZone.Contains(position.Type))
        {
            touchedZones.UnionWith(position.Holdings.Select(holding => (holding.Seller, position.Zone, position.Year)));
        }
    }

    private Index<(string, int), T> ByResourceYear<T>(Table<T> table, Func<T, (string, int)> keyOf)
        where T : class => table.Touches(row => touched.Add(keyOf(row))).By(keyOf);
}
