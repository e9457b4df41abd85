using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Sense;
using Capsettle.Testing.Rules;

namespace Capsettle.Testing;

/// <summary>What testing knows for the checks of sense: the size of each resource, registration and site.</summary>
internal sealed class TestingSense(TestingBook book) : SenseChecks(book, Services.Testing)
{
    private readonly TestingBook book = book;

    protected override Size? SizeOf(StoredRow row, FactColumn column) =>
        column.Rule.Scale switch
        {
            _ when row.Year is null => null,
            Scale.Icap => IcapOf(row),
            Scale.Registration when row.Table == "sites" => LoadSeenAt(book.Sites[row.Key]!),
            Scale.Registration => NominatedBy(row["registration"], row.Year.Value),
            Scale.Site => PeakLoadOf(row["site"], row.Year.Value),
            _ => null,
        };

    protected override ICollection<int>? YearsThatUse(StoredRow row) => book.Listings[Keys.Of(row["resource"])]?.Years;

    /// <summary>Registrations and sites are often of one size, so being alike is not enough.</summary>
    protected override bool MayBeCopy(StoredRow row) =>
        row.Table switch
        {
            "registrations" => IsSurplus(book.Registrations[row.Key]!),
            "sites" => TestReadingsOf(book.Sites[row.Key]!).Any(),
            _ => true,
        };

    protected override string WhatElseTellsApart(StoredRow row) =>
        row.Table == "sites"
            ? string.Join(
                ' ',
                TestReadingsOf(book.Sites[row.Key]!).Select(hour => $"{hour.MeteredMw}/{hour.ComparisonMw}")
            )
            : "";

    protected override IEnumerable<Problem> OwnWarnings() => [.. OfUntestedTypes(), .. new DemandWarnings(book).Find()];

    private IEnumerable<Problem> OfUntestedTypes()
    {
        foreach (var test in book.Tests.Rows)
        {
            if (book.Listings[Keys.Of(test.Resource)] is { } listing && !listing.Type.To<ResourceType>().IsTested)
            {
                var seen = $"a resource of type {listing.Type} takes no rating test, so nothing uses this row";
                var slip = new Slip(
                    Slip.Unused,
                    "resource",
                    seen,
                    "a wrong type in resources, or another resource's test"
                );
                yield return slip.At(test.Fact, test.Year.Days);
            }
        }
    }

    private Size? IcapOf(StoredRow row)
    {
        var position = book.PositionOf(row["resource"], row.Year!.Value.StartYear);
        if (position is null || Size.OwnedOf(position) is not { } size)
        {
            return null;
        }

        // A combination tests only a part of itself, and a unit with an outage or a derate only what is left.
        var isPartlyTested =
            position.Type == ResourceType.Combination.Name()
            || row["outage_mw"] is not ("" or "0")
            || IsDeratedOn(row["date"], position, size.Mw);
        return size with { MayBeFarSmaller = isPartlyTested };
    }

    private static bool IsDeratedOn(string date, Position position, decimal mostMw)
    {
        if (position.Holdings.Count == 1 || date.ToOptionalDate() is not { } day)
        {
            return false;
        }

        var owners = position.Holdings.Where(holding => holding.Owned is not null && holding.Days.Contains(day));
        return Size.MostOnOneDay([.. owners]) < mostMw / 2;
    }

    private Size? NominatedBy(string registration, DeliveryYear year) =>
        book.RegistrationOf(registration, year) is { } row ? new Size(row.NominatedMw, "nominated by", row.Id) : null;

    private Size? PeakLoadOf(string id, DeliveryYear year) =>
        book.Sites[Keys.Of(id, year.StartYear)] is { } site
            ? new Size(Math.Max(site.PeakLoadMw ?? 0, site.WinterPeakLoadMw ?? 0), "of peak load at", id)
            : null;

    /// <summary>A site's peak load is about what it draws in a test, plus at most what its registration nominates.</summary>
    private Size? LoadSeenAt(Site site) =>
        NominatedBy(site.Registration, site.Year) is { } nominated
        && TestReadingsOf(site).Max(hour => hour.MeteredMw) is { } metered
            ? new Size(nominated.Mw + metered, "nominated and metered in the test of", site.Id)
            : null;

    private IEnumerable<MeterReading> TestReadingsOf(Site site) =>
        book.LoadTestsOf[(site.Registration, site.Year)].SelectMany(test => book.ReadingsOf(site.Id, test.Day));

    /// <summary>Whether the resource's other registrations cover its ICAP without this one.</summary>
    private bool IsSurplus(Registration registration)
    {
        var year = registration.Year.StartYear;
        var nominatedMw = book.RegistrationsOf(registration.Resource, year)
            .Where(row => row.Days.Contains(registration.Days.Start))
            .Sum(row => row.NominatedMw);
        return Size.OwnedOf(book.PositionOf(registration.Resource, year)) is { } owned
            && (nominatedMw - registration.NominatedMw).IsAtLeast(owned.Mw);
    }
}
