using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Capsettle.Platform.Calls;

/// <summary>
/// Answers Unavailable while a server behind this one is away, so that the caller knows to try again.
/// </summary>
internal sealed class OutageInterceptor : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            return await continuation(request, context);
        }
        catch (Exception error) when (Outage.IsOutOfMemory(error))
        {
            throw UnfitReplicaException.OutOfMemory("A server");
        }
        catch (Exception error)
            when (error is not RpcException
                && (context.CancellationToken.IsCancellationRequested || Outage.IsCauseOf(error))
            )
        {
            if (context.CancellationToken.IsCancellationRequested)
            {
                throw new RpcException(Status.DefaultCancelled);
            }

            throw new RpcException(new Status(StatusCode.Unavailable, Outage.Describe(error)));
        }
    }
}
