using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Testing;

public sealed class TestingApi(Node node) : TestingService.TestingServiceBase
{
    public override Task<ListTestsResponse> ListTests(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            (TestingBook book, DateSpan days) =>
                (
                    from test in book
                        .Tests.Rows.Select(test =>
                            (
                                test.Fact,
                                test.Resource,
                                Days: new DateSpan(test.Day, test.Day),
                                Mw: (decimal?)test.RatingMw
                            )
                        )
                        .Concat(
                            book.Failures.Rows.Select(failure =>
                                (failure.Fact, failure.Resource, failure.Days, Mw: (decimal?)null)
                            )
                        )
                    where request.Resource.Admits(test.Resource) && test.Days.Overlaps(days)
                    where
                        request.Seller.Length == 0
                        || test.Days.Years()
                            .Any(year =>
                                book.PositionOf(test.Resource, year.StartYear)
                                    ?.Holdings.Any(holding => holding.Seller == request.Seller) == true
                            )
                    select new TestRow
                    {
                        Resource = test.Resource,
                        Table = test.Fact.Table,
                        Key = test.Fact.Key,
                        Start = test.Days.Start.ToText(),
                        End = test.Days.End.ToText(),
                        RatingMw = test.Mw?.Shown() ?? "",
                    }
                ).InOrder(row => [row.Resource, row.Start, row.Table, row.Key]),
            (rows, next) => new ListTestsResponse { Tests = { rows }, NextPageToken = next }
        );

    public override Task<ListComplianceResponse> ListCompliance(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            (TestingBook book, DateSpan days) =>
                (
                    from row in book.Compliance.Rows
                    let year = DeliveryYear.Parse(row.DeliveryYear)
                    where
                        request.Resource.Admits(row.Resource)
                        && request.Id.Admits(row.Registration)
                        && year.Days.Overlaps(days)
                    where
                        book.PositionOf(row.Resource, year.StartYear)!
                            .Holdings.Any(holding => holding.Seller == request.Seller)
                        || request.Seller.Length == 0
                    select row
                ).InOrder(row => [row.DeliveryYear, row.Resource, row.Registration]),
            (rows, next) => new ListComplianceResponse { Registrations = { rows }, NextPageToken = next }
        );
}
