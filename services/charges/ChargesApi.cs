using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Charges;

/// <summary>Each list says what its own gaps withhold. The gateway adds what the services' problems put in doubt.</summary>
public sealed class ChargesApi(Node node) : ChargesService.ChargesServiceBase
{
    public override Task<ListChargesResponse> ListCharges(ListRequest request, ServerCallContext context) =>
        WithBook(request, context, (book, version) =>
        {
            var days = request.Days();
            var lines = book
                .Bills.Rows.SelectMany(bill => bill.Lines)
                .Where(line => request.Charge.Admits(line.Charge) && days.Meets(line.Start, line.End))
                .Where(line => request.Seller.Admits(line.Seller) && request.Resource.Admits(line.Resource))
                .InOrder(line =>
                    [line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Start]
                );
            var (rows, next) = Page.Of(lines, request, version);
            return new ListChargesResponse
            {
                Lines = { rows },
                NextPageToken = next,
                Wholeness = WholenessOf(request.SellersLines(), book),
            };
        });

    public override Task<ListForfeitsResponse> ListForfeits(ListRequest request, ServerCallContext context) =>
        WithBook(request, context, (book, version) =>
        {
            var days = request.Days();
            var forfeits = book
                .Bills.Rows.SelectMany(bill => bill.Forfeits)
                .Where(row => request.Seller.Admits(row.Seller) && request.Resource.Admits(row.Resource))
                .Where(row => days.Meets(row.Start, row.End))
                .InOrder(row => [row.Start, row.End, row.Seller, row.Resource, row.Relief]);
            var (rows, next) = Page.Of(forfeits, request, version);
            return new ListForfeitsResponse
            {
                Forfeits = { rows },
                NextPageToken = next,
                Wholeness = WholenessOf(request.SellersForfeits(), book),
            };
        });

    private static Wholeness WholenessOf(WithheldFilter lookedAt, ChargesBook book)
    {
        var gaps = book.Bills.Rows.SelectMany(bill => bill.Gaps);
        return Wholeness.Of(lookedAt.Behind(book.OwnSeller is { } own ? gaps.Append(own.OtherParties()) : gaps));
    }

    private Task<T> WithBook<T>(ListRequest request, ServerCallContext context, Func<ChargesBook, long, T> answer) =>
        node.ReadAsync(
            request.Market,
            replica => answer((ChargesBook)replica.Book, replica.Seq),
            context.CancellationToken
        );
}
