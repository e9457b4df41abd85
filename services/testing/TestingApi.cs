using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Testing.Rules.Performance;
using Grpc.Core;

namespace Capsettle.Testing;

public sealed class TestingApi(Node node) : TestingService.TestingServiceBase
{
    public override Task<ListTestsResponse> ListTests(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (await books.RowsAsync(days, (TestingBook book) => TestsOf(book, request, days)))
                    .Distinct()
                    .InOrder(row => [row.Resource, row.Start, row.Table, row.Key]),
            (rows, next) => new ListTestsResponse { Tests = { rows }, NextPageToken = next }
        );

    public override Task<ListComplianceResponse> ListCompliance(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (await books.RowsAsync(days, (TestingBook book) => ComplianceOf(book, request, days))).InOrder(row =>
                    [row.DeliveryYear, row.Resource, row.Registration]
                ),
            (rows, next) => new ListComplianceResponse { Registrations = { rows }, NextPageToken = next }
        );

    public override Task<ListFrrAdditionsResponse> ListFrrAdditions(ListRequest request, ServerCallContext context) =>
        node.ListAsync(
            request,
            context,
            async (books, days) =>
                (await books.RowsAsync<TestingBook, FrrAddition>(days, AdditionsOf))
                    .Where(row => request.Seller.Admits(row.Seller))
                    .InOrder(row => [row.Seller, row.DeliveryYear]),
            (rows, next) => new ListFrrAdditionsResponse { Additions = { rows }, NextPageToken = next }
        );

    private static IEnumerable<FrrAddition> AdditionsOf(TestingBook book) =>
        PhysicalElection.Additions(book.Year!.Value, book.Emergencies.Hours.Rows, book.Positions);

    /// <summary>Rating tests and failed operational tests, in one list.</summary>
    private static IEnumerable<TestRow> TestsOf(TestingBook book, ListRequest request, DateSpan days)
    {
        var ratings = book.Tests.Rows.Select(test => new ListedTest(
            test.Fact,
            test.Resource,
            new DateSpan(test.Day, test.Day),
            test.RatingMw
        ));
        var failures = book.Failures.Rows.Select(failure => new ListedTest(
            failure.Fact,
            failure.Resource,
            failure.Days,
            RatingMw: null
        ));
        return from test in ratings.Concat(failures)
            where request.Resource.Admits(test.Resource) && test.Days.Overlaps(days)
            where
                request.Seller.Length == 0
                || test.Days.Years().Any(year => Holds(book, request.Seller, test.Resource, year))
            select new TestRow
            {
                Resource = test.Resource,
                Table = test.Fact.Table,
                Key = test.Fact.Key,
                Start = test.Days.Start.ToText(),
                End = test.Days.End.ToText(),
                RatingMw = test.RatingMw?.Shown() ?? "",
            };
    }

    private static IEnumerable<Compliance> ComplianceOf(TestingBook book, ListRequest request, DateSpan days) =>
        from row in book.Compliance.Rows
        let year = DeliveryYear.Parse(row.DeliveryYear)
        where request.Resource.Admits(row.Resource) && request.Id.Admits(row.Registration) && year.Days.Overlaps(days)
        where request.Seller.Length == 0 || Holds(book, request.Seller, row.Resource, year)
        select row;

    private static bool Holds(TestingBook book, string seller, string resource, DeliveryYear year) =>
        book.PositionOf(resource, year.StartYear) is { } position
        && position.Holdings.Any(holding => holding.Seller == seller);

    private sealed record ListedTest(Source Fact, string Resource, DateSpan Days, decimal? RatingMw);
}
