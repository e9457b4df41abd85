using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Commitments;

/// <summary>Who holds which resources.</summary>
internal static class Roster
{
    public static MarketDirectory DirectoryOf(CommitmentsBook book, ListRequest filter) =>
        new()
        {
            Years =
            {
                book
                    .Positions.Rows.Select(position => position.Year)
                    .Distinct()
                    .Order()
                    .Select(year => new DeliveryYear(year).ToString()),
            },
            Sellers =
            {
                Holders(book, filter)
                    .CountBy(holder => holder.Seller)
                    .OrderBy(seller => seller.Key, StringComparer.Ordinal)
                    .Select(seller => new SellerRow { Seller = seller.Key, Resources = seller.Value }),
            },
        };

    public static IEnumerable<ResourceRow> ResourcesOf(CommitmentsBook book, ListRequest filter)
    {
        var sellers = Holders(book, filter).ToLookup(holder => holder.Resource, holder => holder.Seller);
        return book
            .Resources.Rows.Where(resource =>
                filter.Resource.Admits(resource.Id) && (filter.Seller.Length == 0 || sellers.Contains(resource.Id))
            )
            .OrderBy(resource => resource.Id, StringComparer.Ordinal)
            .Select(resource => new ResourceRow
            {
                Resource = resource.Id,
                Type = resource.Type.Name(),
                Lda = resource.Lda,
                Zone = resource.Zone,
                ElccClass = resource.ElccClass,
                Sellers = { sellers[resource.Id].Order(StringComparer.Ordinal) },
            });
    }

    private static IEnumerable<(string Resource, string Seller)> Holders(CommitmentsBook book, ListRequest filter)
    {
        var days = filter.Days();
        return (
            from position in book.Positions.Rows
            where filter.Resource.Admits(position.Resource)
            from holding in position.Holdings
            where filter.Seller.Admits(holding.Seller) && holding.Days.Span.Overlaps(days)
            select (position.Resource, holding.Seller)
        ).Distinct();
    }
}
