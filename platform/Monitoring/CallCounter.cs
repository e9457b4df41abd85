using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Capsettle.Platform.Monitoring;

/// <summary>A gRPC call that fails is still HTTP 200, so the web server's own metrics cannot count errors.</summary>
internal sealed class CallCounter : Interceptor
{
    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        try
        {
            var response = await continuation(request, context);
            Telemetry.Counters?.Call("answered");
            return response;
        }
        catch (Exception error)
        {
            var isOurs =
                error
                is not RpcException
                    or RpcException
                    {
                        StatusCode: StatusCode.Unknown
                            or StatusCode.Internal
                            or StatusCode.Unavailable
                            or StatusCode.DeadlineExceeded
                    };
            Telemetry.Counters?.Call(isOurs ? "failed" : "refused");
            throw;
        }
    }
}
