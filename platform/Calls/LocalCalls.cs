using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>
/// Lets gRPC clients call services in the same process, so that embedded and deployed callers are the same code.
/// </summary>
public sealed class LocalCalls : UnaryCalls
{
    private readonly Dictionary<string, Delegate> handlers = [];

    public LocalCalls(Action<ServiceBinderBase> bind) => bind(new Binder(handlers));

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        Method<TRequest, TResponse> method,
        string? host,
        CallOptions options,
        TRequest request
    )
    {
        var handler = (UnaryServerMethod<TRequest, TResponse>)handlers[method.FullName];
        return CallOf(
            Task.Run(() => handler(request, new Context(method.FullName, options)), options.CancellationToken)
        );
    }

    private sealed class Binder(Dictionary<string, Delegate> handlers) : ServiceBinderBase
    {
        public override void AddMethod<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            UnaryServerMethod<TRequest, TResponse>? handler
        ) => handlers.Add(method.FullName, handler!);
    }

    private sealed class Context(string method, CallOptions options) : ServerCallContext
    {
        protected override string MethodCore => method;

        protected override string HostCore => "local";

        protected override string PeerCore => "local";

        protected override DateTime DeadlineCore => options.Deadline ?? DateTime.MaxValue;

        protected override Metadata RequestHeadersCore => options.Headers ?? Metadata.Empty;

        protected override CancellationToken CancellationTokenCore => options.CancellationToken;

        protected override Metadata ResponseTrailersCore { get; } = [];

        protected override Status StatusCore { get; set; }

        protected override WriteOptions? WriteOptionsCore { get; set; }

        protected override AuthContext AuthContextCore { get; } = new(null, []);

        protected override ContextPropagationToken CreatePropagationTokenCore(ContextPropagationOptions? options) =>
            throw new NotSupportedException();

        protected override Task WriteResponseHeadersAsyncCore(Metadata responseHeaders) => Task.CompletedTask;
    }
}
