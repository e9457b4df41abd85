using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Testing.Rules;

namespace Capsettle.Testing;

/// <summary>Finds tests that name something unknown, or that no rule can use.</summary>
internal sealed class TestingAudit(TestingBook book)
{
    private static readonly Charge[] RatingTest = [Charge.RatingTest];

    // Attachment DD 7.1(b-1): days under the operational test charge are not under the rating test's.
    private static readonly Charge[] GeneratorTests = [Charge.OperationalTest, Charge.RatingTest];

    // The types that have registrations, each with the charge for its test.
    private static readonly Dictionary<ResourceType, Charge> RegisteredTests = new()
    {
        [ResourceType.Demand] = Charge.LoadTest,
        [ResourceType.PriceResponsiveDemand] = Charge.PrdTest,
        [ResourceType.Der] = Charge.DerTest,
    };

    public IEnumerable<Problem> Problems() => OfGenerators().Concat(OfDemand()).OfType<Problem>();

    private IEnumerable<Problem?> OfGenerators() =>
        [
            .. book.Tests.Rows.Select(test =>
                OfResource(test.Fact, test.Resource, test.Year.Days, RatingTest, type => OfRatingTest(test, type))
            ),
            .. book.Waivers.Rows.Select(waiver =>
                OfResource(waiver.Fact, waiver.Resource, waiver.Year.Days, RatingTest, _ => null)
            ),
            .. book.Failures.Rows.Select(failure =>
                OfResource(failure.Fact, failure.Resource, failure.Days, GeneratorTests, type =>
                    OfFailure(failure, type)
                )
            ),
            .. book.NetRatings.Rows.Select(row =>
                OfResource(row.Fact, row.Resource, row.Year.Days, RatingTest, _ => null)
            ),
            .. book.PostedOutput.Rows.Select(row =>
                OfResource(row.Fact, row.Resource, row.Year.Days, RatingTest, type =>
                    OfOutput(row.Fact, row.Year, type)
                )
            ),
            .. book.HoursOfEachResource().SelectMany(OfHours),
        ];

    private IEnumerable<Problem?> OfDemand()
    {
        var retested = book.Registrations.Rows.Where(row => book.LoadTestsOf[(row.Id, row.Year)].Count > 1);
        Charge[] testCharges =
        [
            .. RegisteredTests
                .Where(test =>
                    test.Key == ResourceType.Demand || book.Listings.Rows.Any(row => row.Type == test.Key.Name())
                )
                .Select(test => test.Value),
        ];
        var loadTests = book.LoadTestsOf.Groups.SelectMany(key => book.LoadTestsOf[key]);
        return
        [
            .. book.Registrations.Rows.Select(row =>
                OfResource(row.Fact, row.Resource, row.Year.Days, testCharges, type => OfRegistration(row, type))
            ),
            .. new RegistrationAudit(book).Problems(),
            .. book.Sites.Rows.Select(site => Unregistered(site.Fact, site.Registration, site.Year)),
            .. book.FirstReadings().Select(OfReading),
            .. retested.DistinctBy(row => (row.Resource, row.Year)).SelectMany(OfRetests),
            .. loadTests.Select(test => Unregistered(test.Fact, test.Registration, test.Year)),
        ];
    }

    private static Problem? OfRatingTest(RatingTest test, ResourceType type) =>
        type switch
        {
            { IsTested: true } and not ResourceType.HydroStorage when test.Season is null => Problem.At(
                test.Fact,
                "season",
                $"{test.Day:O} is outside the test windows (June to August, December to February); name the season of an out-of-period test",
                test.Year.Days
            ),
            _ => null,
        };

    private static Problem? OfFailure(OperationalFailure failure, ResourceType type) =>
        !type.IsTested
            ? Problem
                .At(
                    failure.Fact,
                    "resource",
                    $"a resource of type {type.Name()} takes no operational test, so nothing is charged",
                    failure.Days
                )
                .AsWarning()
        : !DeliveryYear.Of(failure.Days.Start).IsNewEra
            ? Problem
                .At(
                    failure.Fact,
                    "start",
                    "the operational test began with 2025/2026, so earlier days are not charged",
                    failure.Days
                )
                .AsWarning()
        : null;

    private static Problem? OfOutput(Source fact, DeliveryYear year, ResourceType type) =>
        type == ResourceType.Combination
            ? null
            : Problem
                .At(
                    fact,
                    "resource",
                    $"a resource of type {type.Name()} is no combination, so this output is not used",
                    year.Days
                )
                .AsWarning();

    private Problem? OfRegistration(Registration row, ResourceType type) =>
        !RegisteredTests.ContainsKey(type)
            ? Problem
                .At(
                    row.Fact,
                    "resource",
                    $"a resource of type {type.Name()} takes no load management test, so the registration is not used",
                    row.Year.Days
                )
                .AsWarning()
        : book.BarOn(row) is { } bar
            ? Problem
                .At(
                    row.Fact,
                    "registration",
                    $"site {bar.Site} departed, and {bar.Resource} was replaced early for it by {bar.Replacement}; it may not be registered for {row.Year}, so {row.Id} is not used",
                    row.Year.Days
                )
                .AsWarning()
        : null;

    /// <summary>A year of hours is named once, at its first.</summary>
    private IEnumerable<Problem?> OfHours(List<HourlyOutput> hours)
    {
        var resource = hours[0].Resource;
        var year = DeliveryYear.Of(hours[0].Day);
        if (
            OfResource(hours[0].Fact, resource, year.Days, RatingTest, type => OfOutput(hours[0].Fact, year, type)) is
            { } problem
        )
        {
            return [problem];
        }

        return from season in Enum.GetValues<Season>()
            let counted = VariablePart.Counted(hours, season).ToList()
            let all = VariablePart.HoursIn(year, season)
            where
                counted.Count > 0
                && counted.Count < all
                && book.PostedOutput[Keys.Of(resource, year.ToString(), season.Name())] is null
            select Problem
                .At(
                    counted[0].Fact,
                    "time",
                    $"{resource} has {counted.Count:N0} of the {all:N0} {season.Name()} hours of {year}; its 95th percentile is of those alone",
                    year.Days
                )
                .AsWarning();
    }

    private Problem? OfReading(MeterReading first) =>
        DeliveryYear.Of(first.Time.Day) is var year && book.Sites[Keys.Of(first.Site, year.StartYear)] is not null
            ? null
            : Problem
                .At(
                    first.Fact,
                    "site",
                    $"'{first.Site}' is not in sites for {year}, so its readings of that year are not used",
                    year.Days
                )
                .AsWarning();

    private IEnumerable<Problem> OfRetests(Registration row) =>
        book.PositionOf(row.Resource, row.Year.StartYear) is not { } position
        || position.Type.To<ResourceType>() is not (ResourceType.Demand or ResourceType.PriceResponsiveDemand)
            ? []
            : book.DemandOf(position)
                .Registrations.SelectMany(one => one.Notes)
                .Select(note => Problem.At(note.Test.Fact, note.Column, note.Message, row.Year.Days).AsWarning());

    private Problem? Unregistered(Source fact, string registration, DeliveryYear year)
    {
        if (book.RegistrationOf(registration, year) is not null)
        {
            return null;
        }

        var unknown = Problem.Unknown(fact, "registration", registration, "registrations", year.Days);
        unknown.Message =
            $"'{registration}' is not in registrations for {year}; add it there, or correct the name or the date";
        // Nothing says whose registration it is, so it may be that of any seller with a resource that has them.
        var ofSellers =
            from test in RegisteredTests
            from seller in book.SellersOf(test.Key, year)
            select Withheld.FromSeller(seller, "", year.Days, test.Value.Kind());
        return unknown.Withholding(ofSellers.DefaultIfEmpty(LoadAssessments.LinesOf("", year.Days)));
    }

    /// <summary>A problem with a row about a resource puts these charges of its holders in doubt.</summary>
    private Problem? OfResource(
        Source fact,
        string resource,
        DateSpan days,
        Charge[] charges,
        Func<ResourceType, Problem?> check
    )
    {
        var problem = book.Listings[Keys.Of(resource)] is { } listing
            ? check(listing.Type.To<ResourceType>())
            : Problem.Unknown(fact, "resource", resource, "resources", days);
        return problem is { Warning: false }
            ? problem.Withholding(charges.Select(charge => Withheld.FromSeller("", resource, days, charge.Kind())))
            : problem;
    }
}
