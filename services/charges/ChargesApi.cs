using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Charges;

/// <summary>Each list says what its own gaps withhold. The gateway adds what the services' problems put in doubt.</summary>
public sealed class ChargesApi(Node node) : ChargesService.ChargesServiceBase
{
    public override Task<ListChargesResponse> ListCharges(ListRequest request, ServerCallContext context) =>
        WithBills(request, context, (bills, version) =>
        {
            var days = request.Days();
            var lines = bills
                .SelectMany(bill => bill.Lines)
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
                Wholeness = WholenessOf(request.SellersLines(), bills),
            };
        });

    public override Task<ListForfeitsResponse> ListForfeits(ListRequest request, ServerCallContext context) =>
        WithBills(request, context, (bills, version) =>
        {
            var days = request.Days();
            var forfeits = bills
                .SelectMany(bill => bill.Forfeits)
                .Where(row => request.Seller.Admits(row.Seller) && request.Resource.Admits(row.Resource))
                .Where(row => days.Meets(row.Start, row.End))
                .InOrder(row => [row.Start, row.End, row.Seller, row.Resource, row.Relief]);
            var (rows, next) = Page.Of(forfeits, request, version);
            return new ListForfeitsResponse
            {
                Forfeits = { rows },
                NextPageToken = next,
                Wholeness = WholenessOf(request.SellersForfeits(), bills),
            };
        });

    private static Wholeness WholenessOf(WithheldFilter lookedAt, IEnumerable<Bill> bills) =>
        Wholeness.Of(lookedAt.Behind(bills.SelectMany(bill => bill.Gaps)));

    private Task<T> WithBills<T>(
        ListRequest request,
        ServerCallContext context,
        Func<IReadOnlyCollection<Bill>, long, T> answer
    ) =>
        node.ReadAsync(
            request.Market,
            replica => answer(((ChargesBook)replica.Book).Bills.Rows, replica.Seq),
            context.CancellationToken
        );
}
