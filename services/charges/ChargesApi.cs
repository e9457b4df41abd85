using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Charges;

/// <summary>Each list says what its own gaps withhold. The gateway adds what the services' problems put in doubt.</summary>
public sealed class ChargesApi(Node node) : ChargesService.ChargesServiceBase
{
    public override Task<ListChargesResponse> ListCharges(ListRequest request, ServerCallContext context) =>
        WithBills(request, context, (bills, own, version, wholeBill) =>
        {
            var lines = request.ChargesAmong(bills.SelectMany(bill => bill.Lines));
            var (rows, next) = Page.Of(lines, request, version);
            return new ListChargesResponse
            {
                Lines = { rows },
                NextPageToken = next,
                Wholeness = WholenessOf(request.SellersLines(), bills, own),
                WholeBill = wholeBill,
            };
        });

    public override Task<ListForfeitsResponse> ListForfeits(ListRequest request, ServerCallContext context) =>
        WithBills(request, context, (bills, own, version, _) =>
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
                Wholeness = WholenessOf(request.SellersForfeits(), bills, own),
            };
        });

    public override Task<ListStopLossesResponse> ListStopLosses(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (await books.RowsAsync(days, (ChargesBook book) => book.StopLosses()))
                    .Where(row => request.Seller.Admits(row.Seller) && request.Resource.Admits(row.Resource))
                    .Where(row => BillMonth.Parse(row.Month).Days.Overlaps(days))
                    .InOrder(row => [row.Seller, row.Resource, row.Month]),
            (rows, next) => new ListStopLossesResponse { StopLosses = { rows }, NextPageToken = next }
        );

    private static Wholeness WholenessOf(WithheldFilter lookedAt, List<Bill> bills, OwnSeller? own)
    {
        var gaps = bills.SelectMany(bill => bill.Gaps);
        return Wholeness.Of(lookedAt.Behind(own is not null ? gaps.Append(own.OtherParties()) : gaps));
    }

    private Task<T> WithBills<T>(
        ListRequest request,
        ServerCallContext context,
        Func<List<Bill>, OwnSeller?, long, bool, T> answer
    ) =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var bills = await books.ResultsAsync("bill", request.Days(), result => result.Bill);
                var own = await books.ReadAsync(null, (ChargesBook common) => common.OwnSeller);
                var terms = await books.ResultsAsync("year_terms", request.Days(), result => result.YearTerms);
                return answer([.. bills], own, books.ListVersion, terms.Any(year => year.WholeBill));
            },
            context.CancellationToken
        );
}
