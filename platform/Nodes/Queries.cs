using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Platform.Nodes;

public static class Queries
{
    /// <summary>
    /// Answers one page of a list. <paramref name="rows"/> gets the book and the days asked for, and gives rows in a
    /// fixed order.
    /// </summary>
    public static Task<TResponse> ListAsync<TBook, TRow, TResponse>(
        this Node node,
        ListRequest request,
        ServerCallContext context,
        Func<TBook, DateSpan, IEnumerable<TRow>> rows,
        Func<List<TRow>, string, TResponse> respond
    )
        where TBook : Book =>
        node.ReadAsync(
            request.Market,
            replica =>
            {
                var page = Page.Of(rows((TBook)replica.Book, request.Days()), request, replica.Seq);
                return respond(page.Rows, page.Next);
            },
            context.CancellationToken
        );
}
