using Capsettle.Contracts;
using Capsettle.Elcc.Postings;
using Capsettle.Elcc.Rules;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Explaining;

namespace Capsettle.Elcc;

/// <summary>Gives each listed resource its UCAP factors. The unit of work is a resource-year.</summary>
public sealed class ElccBook : Book
{
    private readonly HashSet<string> touchedResources;
    private readonly HashSet<DeliveryYear> touchedYears;
    private readonly HashSet<string> touchedClasses;
    private readonly Table<YearParameters> years;
    private readonly Table<PostedRating> ratings;
    private readonly Table<Accreditation> accreditations;
    private readonly Table<Component> components;
    private readonly Index<(string, DeliveryYear, Stage), Component> componentsOf;
    private readonly Table<Listing> listings;
    private readonly Index<string, Listing> listingsByClass;
    private readonly Output<Factor> factors;
    private readonly Index<string, Factor> factorsByResource;
    private readonly Output<YearTerms> terms;
    private readonly Finality finality;

    public ElccBook()
    {
        touchedResources = Touched<string>();
        touchedYears = Touched<DeliveryYear>();
        touchedClasses = Touched<string>();
        years = Facts<YearFact, YearParameters>(YearParameters.From).Touches(row => touchedYears.Add(row.Year));
        ratings = Facts<ClassRatingFact, PostedRating>(PostedRating.From)
            .Touches(row => touchedClasses.Add(row.ElccClass));
        accreditations = Facts<AccreditationFact, Accreditation>(Accreditation.From)
            .Touches(row => touchedResources.Add(row.Resource));
        components = Facts<ComponentFact, Component>(Component.From).Touches(row => touchedResources.Add(row.Resource));
        componentsOf = components.By(row => (row.Resource, row.Year, row.Stage));
        listings = Receives<Listing>().Touches(row => touchedResources.Add(row.Resource));
        listingsByClass = listings.By(row => row.ElccClass);
        factors = Publishes<Factor>();
        factorsByResource = factors.By(row => row.Resource);
        terms = Publishes<YearTerms>();
        finality = new Finality(this, ratings, accreditations);
        Register = new Register(
            Facts<ForecastFact, Outlook.Deployment>((_, row) => Register.Read(row)),
            Facts<GroupFact, Outlook.ClassGroup>((_, row) => Register.Read(row)),
            Facts<AuctionFact, Outlook.RpmAuction>((_, row) => Register.Read(row)),
            Facts<SubmissionFact, Outlook.Submission>((_, row) => Register.Read(row)),
            Facts<CohortFact, Outlook.CohortClaim>((_, row) => Register.Read(row)),
            Facts<FloorFact, Outlook.PostedFloor>((_, row) => Register.Read(row))
        );
    }

    internal Register Register { get; }

    internal IEnumerable<Accreditation> Accreditations => accreditations.Rows;

    internal IEnumerable<Component> Components => components.Rows;

    public override IEnumerable<(string Column, string Cause)> Objections(Fact fact, string key, DateTimeOffset now) =>
        Register.Objections(fact).Concat(finality.Objections(fact, key, now));

    public override Func<Question, Term> Explainer(Working working) =>
        new Explaining.ElccExplainer(this, working).Answer;

    public override IEnumerable<Problem> FindProblems() => new ElccAudit(this).Problems();

    public override IEnumerable<Problem> FindSlips() => new ElccSense(this).Find();

    public Listing? ListingOf(string resource) => listings[Keys.Of(resource)];

    public Factor? FactorOf(string resource, DeliveryYear year) => factors[Keys.Of(resource, year.StartYear)];

    public YearParameters? ParametersOf(DeliveryYear year) => years[year.ToString()];

    internal Accreditation? FinalAccreditationOf(string resource, DeliveryYear year) =>
        accreditations[Keys.Of(resource, year.ToString(), Stage.Final.Name())];

    internal IReadOnlyList<Component> FinalComponentsOf(string resource, DeliveryYear year) =>
        componentsOf[(resource, year, Stage.Final)];

    public UcapFactor InputsOf(Listing listing, DeliveryYear year)
    {
        var name = year.ToString();
        var final = Stage.Final.Name();
        var bra = Stage.Bra.Name();
        return new UcapFactor(
            listing.Resource,
            listing.Type.To<ResourceType>(),
            listing.ElccClass,
            year,
            years[name],
            accreditations[Keys.Of(listing.Resource, name, final)],
            accreditations[Keys.Of(listing.Resource, name, bra)],
            ratings[Keys.Of(listing.ElccClass, name, final)],
            ratings[Keys.Of(listing.ElccClass, name, bra)],
            [.. componentsOf[(listing.Resource, year, Stage.Final)].Select(Rated)]
        );

        RatedComponent Rated(Component part) =>
            new(
                part,
                components[Keys.Of(part.Resource, name, bra, part.Type.Name(), part.ElccClass)],
                ratings[Keys.Of(part.ElccClass, name, final)],
                ratings[Keys.Of(part.ElccClass, name, bra)]
            );
    }

    protected override void Recompute()
    {
        if (Year is not { } year)
        {
            return;
        }

        if (touchedYears.Count > 0)
        {
            terms.Publish(
                year.ToString(),
                years[year.ToString()] is { } row
                    ? new YearTerms
                    {
                        Year = year.StartYear,
                        Fpr = row.Fpr,
                        NetCone = row.NetCone,
                        WholeBill = row.WholeBill,
                    }
                    : null
            );
            touchedResources.UnionWith(
                listings
                    .Rows.Where(listing => listing.Years.Contains(year.StartYear))
                    .Select(listing => listing.Resource)
            );
        }

        touchedResources.UnionWith(
            touchedClasses.SelectMany(name => listingsByClass[name]).Select(listing => listing.Resource)
        );
        if (touchedClasses.Count > 0)
        {
            touchedResources.UnionWith(
                components.Rows.Where(part => touchedClasses.Contains(part.ElccClass)).Select(part => part.Resource)
            );
        }

        foreach (var resource in touchedResources)
        {
            var listing = listings[Keys.Of(resource)];
            factors.Replace(
                factorsByResource.KeysIn(resource),
                listing?.Years.Contains(year.StartYear) == true ? [InputsOf(listing, year).Work()] : [],
                factor => Keys.Of(resource, factor.Year)
            );
        }
    }
}
