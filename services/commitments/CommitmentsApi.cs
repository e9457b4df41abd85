using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Commitments;

public sealed class CommitmentsApi(Node node) : CommitmentsService.CommitmentsServiceBase
{
    public override Task<ListPositionsResponse> ListPositions(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                from position in (await books.ResultsAsync("position", days, result => result.Position))
                    .Where(row => request.Resource.Admits(row.Resource))
                    .OrderBy(row => row.Resource, StringComparer.Ordinal)
                    .ThenBy(row => row.Year)
                from holding in position.Holdings
                where request.Seller.Admits(holding.Seller) && holding.Days.Span.Overlaps(days)
                select RowOf(position, holding),
            (rows, next) => new ListPositionsResponse { Positions = { rows }, NextPageToken = next }
        );

    public override Task<ListCommitmentsResponse> ListCommitments(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (
                    from position in await books.ResultsAsync("position", days, result => result.Position)
                    where request.Resource.Admits(position.Resource)
                    from holding in position.Holdings
                    where request.Seller.Admits(holding.Seller) && holding.Days.Span.Overlaps(days)
                    from commitment in holding.Commitments
                    select new CommitmentRow
                    {
                        Seller = holding.Seller,
                        Resource = position.Resource,
                        Start = holding.Days.Span.Start.ToText(),
                        End = holding.Days.Span.End.ToText(),
                        Product = commitment.Product,
                        UcapMw = holding.Undecided ? "" : commitment.Mw.Number.Shown(),
                    }
                ).InOrder(row => [row.Seller, row.Resource, row.Start, row.Product]),
            (rows, next) => new ListCommitmentsResponse { Commitments = { rows }, NextPageToken = next }
        );

    public override Task<MarketDirectory> GetDirectory(ListRequest request, ServerCallContext context) =>
        node.ReadAsync(request.Market, books => Roster.DirectoryOfAsync(books, request), context.CancellationToken);

    public override Task<ListResourcesResponse> ListResources(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            (books, _) => Roster.ResourcesOfAsync(books, request),
            (rows, next) => new ListResourcesResponse { Resources = { rows }, NextPageToken = next }
        );

    public override Task<ListPurchasesResponse> ListPurchases(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                Purchases
                    .Joined(await books.RowsAsync(days, (CommitmentsBook book) => Purchases.Of(book, request.Seller)))
                    .Where(row => request.Id.Admits(row.Id) && days.Meets(row.Start, row.End)),
            (rows, next) => new ListPurchasesResponse { Purchases = { rows }, NextPageToken = next }
        );

    public override Task<ListPricesResponse> ListPrices(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
            {
                var prices = new List<PriceRow>();
                foreach (var year in books.YearsIn(days))
                {
                    var ofYear = books
                        .Over(days)
                        .CachedAsync<CommitmentsBook, ListPricesResponse>("prices", year, PricesOf);
                    prices.AddRange((await ofYear).Prices);
                }

                var lda = LdaTree.Spell(request.Id);
                return prices.Where(row => lda.Admits(row.Lda));
            },
            (rows, next) => new ListPricesResponse { Prices = { rows }, NextPageToken = next }
        );

    public override Task<ListVerdictsResponse> ListVerdicts(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (await books.ResultsAsync("verdict", days, result => result.Verdict))
                    .Where(row =>
                        request.Id.Admits(row.Id)
                        && request.Seller.Admits(row.Seller)
                        && request.Resource.Admits(row.Resource)
                        && days.Meets(row.Start, row.End)
                    )
                    .InOrder(row => [row.Id, row.Resource, row.Table]),
            (rows, next) => new ListVerdictsResponse { Verdicts = { rows }, NextPageToken = next }
        );

    private static ListPricesResponse PricesOf(CommitmentsBook book) =>
        new()
        {
            Prices =
            {
                from table in book.PriceTables.Rows
                let year = new DeliveryYear(table.Year)
                from lda in table.Ldas
                from price in lda.Auctions.Prepend(new AuctionPrice { Price = lda.LdaPrice })
                where price.Price is not null
                select new PriceRow
                {
                    Start = year.FirstDay.ToText(),
                    End = year.LastDay.ToText(),
                    Lda = lda.Lda,
                    Auction = price.Auction,
                    Price = price.Price.Number.Shown(),
                },
            },
        };

    private static PositionRow RowOf(Position position, Holding holding)
    {
        var factor = position.Factor.Final?.Number;
        var owned = holding.Owned;
        decimal? held = owned is null || factor is null ? null : holding.PositionMw(factor.Value);
        decimal? committed = holding.Undecided ? null : holding.CommitmentMw;
        return new PositionRow
        {
            Resource = position.Resource,
            Seller = holding.Seller,
            Start = holding.Days.Span.Start.ToText(),
            End = holding.Days.Span.End.ToText(),
            IcapMw = owned?.IcapMw.Number.Shown() ?? "",
            FrrMw = owned?.FrrMw.Number.Shown() ?? "",
            UnofferedMw = owned?.UnofferedMw.Number.Shown() ?? "",
            UcapFactor = factor?.Shown() ?? "",
            PositionMw = held?.Shown() ?? "",
            CommitmentMw = committed?.Shown() ?? "",
            AvailableMw = (held - committed)?.Shown() ?? "",
            Cause = owned?.Cause ?? "",
            CutBySeason = holding.CutBySeason,
        };
    }
}
