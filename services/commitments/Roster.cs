using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;

namespace Capsettle.Commitments;

/// <summary>Who holds which resources.</summary>
internal static class Roster
{
    public static async Task<MarketDirectory> DirectoryOfAsync(MarketBooks books, ListRequest filter) =>
        new()
        {
            Years = { await books.ReadAsync<CommitmentsBook, List<string>>(null, YearsListedIn) },
            Sellers =
            {
                (await HoldersAsync(books, filter))
                    .CountBy(holder => holder.Seller)
                    .OrderBy(seller => seller.Key, StringComparer.Ordinal)
                    .Select(seller => new SellerRow { Seller = seller.Key, Resources = seller.Value }),
            },
        };

    public static async Task<IEnumerable<ResourceRow>> ResourcesOfAsync(MarketBooks books, ListRequest filter)
    {
        var sellers = (await HoldersAsync(books, filter)).ToLookup(holder => holder.Resource, holder => holder.Seller);
        var resources = await books.ReadAsync(null, (CommitmentsBook common) => common.Resources.Rows.ToList());
        return resources
            .Where(resource =>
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

    private static List<string> YearsListedIn(CommitmentsBook common) =>
        [
            .. common
                .Listings.Rows.SelectMany(row => row.Years)
                .Distinct()
                .Order()
                .Select(year => $"{new DeliveryYear(year)}"),
        ];

    private static async Task<IEnumerable<(string Resource, string Seller)>> HoldersAsync(
        MarketBooks books,
        ListRequest filter
    )
    {
        var days = filter.Days();
        return (
            from position in await books.ResultsAsync("position", days, result => result.Position)
            where filter.Resource.Admits(position.Resource)
            from holding in position.Holdings
            where filter.Seller.Admits(holding.Seller) && holding.Days.Span.Overlaps(days)
            select (position.Resource, holding.Seller)
        ).Distinct();
    }
}
