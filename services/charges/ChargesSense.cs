using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Sense;

namespace Capsettle.Charges;

/// <summary>What charges knows for the checks of sense: who holds each resource, and how much of it.</summary>
internal sealed class ChargesSense(ChargesBook book) : SenseChecks(book, Services.Charges)
{
    private readonly ChargesBook book = book;

    protected override Size? SizeOf(StoredRow row, FactColumn column) =>
        row.Year is { } year
            ? Size.OwnedOf(book.Assessments[Keys.Of(row["resource"], year.StartYear)]?.Position, row["seller"])
            : null;

    /// <summary>The right spelling of a seller is in another service's tables, so it is sought among the resource's holders.</summary>
    protected override IEnumerable<Problem> OwnWarnings()
    {
        foreach (var key in book.NonperformanceOf.Groups)
        {
            if (book.Assessments[key]?.Position is not { } position)
            {
                continue;
            }

            var holders = position.Holdings.Select(holding => holding.Seller).ToList();
            foreach (var row in book.NonperformanceOf[key].Where(row => !holders.Contains(row.Seller)))
            {
                if (holders.Find(holder => new Spelling(holder).IsSlipFor(new Spelling(row.Seller))) is { } likely)
                {
                    var seen = $"'{row.Seller}' is spelt nearly as '{likely}', which holds {row.Resource}";
                    var slip = new Slip(Slip.Name, "seller", seen, "a misspelt name")
                    {
                        LikelyValue = likely,
                        Sellers = [row.Seller, likely],
                    };
                    yield return slip.At(row.Fact!, DeliveryYear.Of(row.Day).Days);
                }
            }
        }
    }
}
