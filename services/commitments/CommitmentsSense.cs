using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Sense;

namespace Capsettle.Commitments;

/// <summary>What commitments knows for the checks of sense: who owns how much of each resource, and in which years.</summary>
internal sealed class CommitmentsSense(CommitmentsBook book) : SenseChecks(book, Services.Commitments)
{
    private readonly CommitmentsBook book = book;
    private readonly HashSet<int> yearsToSettle = [.. book.Listings.Rows.SelectMany(listing => listing.Years)];

    protected override Size? SizeOf(StoredRow row, FactColumn column)
    {
        var resource = row["resource"];
        if (row.Year is not { } year || book.Positions[Keys.Of(resource, year.StartYear)] is not { } position)
        {
            return null;
        }

        if (column.Rule.Scale == Scale.OtherRows)
        {
            return SizeInOtherRows(row, position);
        }

        // A seller that has passed its part on may have cleared far more than it still owns.
        var owned = Size.OwnedOf(position, book.HasTransfers(resource) ? "" : row["seller"]);
        if (owned is null || column.Rule.Scale == Scale.Icap)
        {
            return owned;
        }

        // A small clearing is odd only as the one use that a large resource has.
        var hasOtherUses =
            book.ClearingsOf(resource).Count > 1
            || book.CapacityOf(resource).Any(one => one.FrrMw + one.UnofferedMw > 0);
        var size = position.Factor?.Final is { } factor
            ? owned with
            {
                Mw = owned.Mw * factor,
                What = "of UCAP owned of",
            }
            : owned;
        return size with { MayBeFarSmaller = hasOtherUses };
    }

    protected override ICollection<int>? YearsThatUse(StoredRow row)
    {
        if (row["resource"] is { Length: > 0 } resource)
        {
            return YearsOwnedOrOwed(resource);
        }

        // A whole auction's prices may be history, or have come early. A stray row lacks the root's price beside it.
        var isOfWholeAuction =
            row.Table == "prices"
            && book.PricesOf[row.Year!.Value]
                .Any(price => price.Auction == row["auction"] && book.Tree.Ancestry(price.Lda).Count() == 1);
        return isOfWholeAuction || yearsToSettle.Count == 0 ? null : yearsToSettle;
    }

    /// <summary>A source that a request names is no copy, since two requests may each have bought the same MW.</summary>
    protected override bool MayBeCopy(StoredRow row) =>
        row.Table switch
        {
            "buy_bids" => !book.IsSourceOfARequest(new Asset(SourceType.BuyBid, row["id"])),
            "locational_ucap" => !book.IsSourceOfARequest(new Asset(SourceType.LocationalUcap, row["id"])),
            _ => true,
        };

    /// <summary>
    /// Names such as S01 and S02 are usually two sellers. They look like one where the first has cleared on a resource
    /// that it never owns, and the second owns it and has cleared nothing.
    /// </summary>
    protected override IEnumerable<Problem> OwnWarnings()
    {
        foreach (var position in book.Positions.Rows.Where(position => position.Gaps.Count > 0))
        {
            var clearings = book.ClearingsOf(position.Resource)
                .Where(row => row.Year.StartYear == position.Year)
                .ToList();
            var owners = position
                .Holdings.Where(holding => holding.Owned is not null)
                .Select(holding => holding.Seller)
                .ToList();
            var idleOwners = owners.Except(clearings.Select(row => row.Seller)).ToList();
            foreach (var clearing in clearings.Where(row => !owners.Contains(row.Seller)))
            {
                if (
                    idleOwners.Find(owner => new Spelling(owner).IsSiblingOf(new Spelling(clearing.Seller))) is
                    { } likely
                )
                {
                    var seen =
                        $"'{clearing.Seller}' owns nothing of {position.Resource}, and its owner '{likely}' cleared nothing";
                    var slip = new Slip(Slip.Name, "seller", seen, "a misspelt name")
                    {
                        LikelyValue = likely,
                        Sellers = [clearing.Seller, likely],
                    };
                    yield return slip.At(clearing.Fact, clearing.Year.Days);
                }
            }
        }
    }

    /// <summary>Of other years the book knows only that the listing has them. Null where there is none to point to.</summary>
    private List<int>? YearsOwnedOrOwed(string resource)
    {
        // A seller alone may have bought all that it holds of a resource, and so have neither kind of row.
        var isHeld = book.CapacityOf(resource).Count + book.ClearingsOf(resource).Count > 0;
        if (isHeld || (book.OwnFacts.Rows.Count > 0 && book.HasTransfers(resource)))
        {
            return null;
        }

        var others = book.Listings[Keys.Of(resource)]?.Years.Where(year => year != book.Year?.StartYear).ToList();
        return others is { Count: > 0 } ? others : null;
    }

    /// <summary>
    /// The most ICAP in the seller's other capacity rows, or that its commitment needs. Without a commitment the other
    /// rows could all be derates.
    /// </summary>
    private Size? SizeInOtherRows(StoredRow row, Position position)
    {
        var all = book.CapacityOf(position.Resource);
        if (all.Count == 1 || position.Factor?.Final?.Number is not ({ } factor and > 0))
        {
            return null;
        }

        var seller = row["seller"];
        var inOthers = 0m;
        foreach (var other in all.Where(other => other.Seller == seller && other.Fact.Key != row.Key))
        {
            inOthers = Math.Max(inOthers, other.IcapMw);
        }

        var needed = 0m;
        foreach (var holding in position.Holdings.Where(holding => holding.Seller == seller))
        {
            needed = Math.Max(needed, (holding.CommitmentMw / factor) + holding.FrrMw);
        }

        return inOthers > 0 && needed > 0
            ? new Size(
                Math.Max(inOthers, needed),
                "of ICAP that its seller's other rows give or commit of",
                position.Resource
            )
            : null;
    }
}
