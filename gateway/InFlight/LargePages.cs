using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Capsettle.Gateway.InFlight;

/// <summary>
/// Has large pages of facts take turns for the gateway's memory. A dense table fills every page that is asked for, so a
/// few exports side by side would fill the heap of the gateway, and that of the table's owner.
/// </summary>
internal sealed class LargePages(Budgets budgets) : Interceptor
{
    private const int MostFactsWithoutRoom = 5000;

    // A fact as objects, as the service's bytes, and as JSON.
    private const long BytesForFact = 2000;

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        if (request is ListFactsRequest { PageSize: > MostFactsWithoutRoom, Key: "" } page)
        {
            var needed = Page.Size(page.PageSize) * BytesForFact;
            var room = await budgets.Working.TakeAsync(needed, context.CancellationToken)
                ?? throw new RpcException(
                    new Status(StatusCode.Unavailable, "The gateway is busy with other large requests. Ask again.")
                );

            // The room is kept until the reply has been written. A caller that reads slowly must not keep it for long.
            var http = context.GetHttpContext();
            http.Response.RegisterForDispose(room);
            http.Response.RegisterForDispose(
                new Timer(_ => http.Abort(), state: null, RemoteCalls.Deadline, Timeout.InfiniteTimeSpan)
            );
        }

        return await continuation(request, context);
    }
}
