using Capsettle.Contracts;
using Capsettle.Elcc.Postings;
using Capsettle.Platform.Sense;

namespace Capsettle.Elcc;

/// <summary>What elcc knows for the checks of sense. It has no capacity rows, so a resource's size is its accredited one.</summary>
internal sealed class ElccSense(ElccBook book) : SenseChecks(book, Services.Elcc)
{
    private readonly ElccBook book = book;

    protected override Size? SizeOf(StoredRow row, FactColumn column)
    {
        var resource = row["resource"];
        if (row.Year is not { } year)
        {
            return null;
        }

        if (column.Rule.Scale == Scale.OtherRows)
        {
            var parts = book.FinalComponentsOf(resource, year);
            return new Size(parts.Sum(part => part.NameplateMw ?? 0), "of nameplate in the components of", resource);
        }

        return book.FinalAccreditationOf(resource, year) switch
        {
            { MfoMw: { } mfo } => new Size(mfo, "of Maximum Facility Output of", resource),
            { IcapMw: { } icap } => new Size(icap, "of ICAP in the accreditation of", resource),
            _ => null,
        };
    }

    /// <summary>A study posts ratings for years that have yet to be sold.</summary>
    protected override ICollection<int>? YearsThatUse(StoredRow row) =>
        PostedFacts.IsFromPosting(row.Source) ? null : book.ListingOf(row["resource"])?.Years;
}
