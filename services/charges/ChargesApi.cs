using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Charges;

public sealed class ChargesApi(Node node) : ChargesService.ChargesServiceBase
{
    public override Task<ListChargesResponse> ListCharges(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            (ChargesBook book, DateSpan days) =>
                book
                    .Bills.Rows.SelectMany(bill => bill.Lines)
                    .Where(line =>
                        request.Charge.Admits(line.Charge)
                        && request.Seller.Admits(line.Seller)
                        && request.Resource.Admits(line.Resource)
                        && days.Meets(line.Start, line.End)
                    )
                    .InOrder(line =>
                        [line.Charge, line.Seller, line.Resource, line.Zone, line.Product, line.Basis, line.Start]
                    ),
            (rows, next) => new ListChargesResponse { Lines = { rows }, NextPageToken = next }
        );

    public override Task<ListForfeitsResponse> ListForfeits(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            (ChargesBook book, DateSpan days) =>
                book
                    .Bills.Rows.SelectMany(bill => bill.Forfeits)
                    .Where(row =>
                        request.Seller.Admits(row.Seller)
                        && request.Resource.Admits(row.Resource)
                        && days.Meets(row.Start, row.End)
                    )
                    .InOrder(row => [row.Start, row.End, row.Seller, row.Resource, row.Relief]),
            (rows, next) => new ListForfeitsResponse { Forfeits = { rows }, NextPageToken = next }
        );
}
