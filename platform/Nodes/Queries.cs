using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

public static class Queries
{
    /// <summary>
    /// Answers one page of a list. <paramref name="rows"/> gets the books and the days asked for, and gives rows in a
    /// fixed order.
    /// </summary>
    public static Task<TResponse> ListAsync<TRow, TResponse>(
        this Node node,
        ListRequest request,
        ServerCallContext context,
        Func<MarketBooks, DateSpan, Task<IEnumerable<TRow>>> rows,
        Func<List<TRow>, string, TResponse> respond
    )
        where TRow : IMessage =>
        node.ReadAsync(
            request.Market,
            async books =>
            {
                var page = Page.Of(await rows(books, request.Days()), request, books.ListVersion);
                return respond(page.Rows, page.Next);
            },
            context.CancellationToken
        );
}
