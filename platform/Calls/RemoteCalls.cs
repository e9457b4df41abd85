using Capsettle.Platform.Access;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Polly;
using Polly.CircuitBreaker;
using Polly.Retry;

namespace Capsettle.Platform.Calls;

/// <summary>
/// gRPC over the network, with a deadline, retries and a breaker. Every call of the contracts is safe to repeat.
/// </summary>
public sealed class RemoteCalls : Interceptor, IDisposable
{
    public const int LargestRequest = 32 << 20;

    /// <summary>
    /// The deadline of a call that sets none. It is long enough for a catch-up behind a large load, or through a
    /// restart of the broker.
    /// </summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromMinutes(5);

    /// <summary>The gRPC client looks a name up no more often than this, even after it loses a connection.</summary>
    public static readonly TimeSpan LookupInterval = TimeSpan.FromSeconds(15);

    private static readonly ResiliencePropertyKey<long> Started = new("started");

    private readonly GrpcChannel channel;
    private readonly ResiliencePipeline pipeline;
    private readonly string name;
    private readonly string? secret;

    private RemoteCalls(
        string name,
        Uri address,
        string? secret,
        GrpcChannelOptions options,
        ResiliencePipeline pipeline
    )
    {
        options.MaxReceiveMessageSize = 256 << 20;
        options.InitialReconnectBackoff = TimeSpan.FromMilliseconds(100);
        options.MaxReconnectBackoff = TimeSpan.FromSeconds(1);
        options.DisposeHttpClient = true;
        options.HttpHandler = new SocketsHttpHandler
        {
            UseProxy = address.Scheme == Uri.UriSchemeHttps,
            ConnectTimeout = TimeSpan.FromSeconds(5),
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(20),
            EnableMultipleHttp2Connections = true,
            InitialHttp2StreamWindowSize = 1 << 20,
        };
        this.name = name;
        this.secret = secret;
        this.pipeline = pipeline;
        channel = GrpcChannel.ForAddress(address, options);
        Invoker = channel.Intercept(this);
    }

    public CallInvoker Invoker { get; }

    /// <summary>
    /// Calls from one service to another, spread over its replicas. A service that is down is reported within about a
    /// second.
    /// </summary>
    public static RemoteCalls ToPeer(string service, string hosts, ServiceKey? key)
    {
        var replicas = hosts
            .Split(',', StringSplitOptions.TrimEntries)
            .Select(host =>
                Uri.TryCreate($"http://{host}", UriKind.Absolute, out var uri) && uri.PathAndQuery == "/"
                    ? new BalancerAddress(uri.Host, uri.Port)
                    : throw new Hosting.SettingException(
                        $"The address of {service}, '{host}', is not a host and port such as {service}:8080."
                    )
            )
            .ToList();
        ResolverFactory resolver =
            replicas.Count > 1 ? new StaticResolverFactory(_ => replicas) : new DnsResolverFactory(LookupInterval);
        var options = new GrpcChannelOptions
        {
            Credentials = ChannelCredentials.Insecure,
            ServiceConfig = new ServiceConfig { LoadBalancingConfigs = { new RoundRobinConfig() } },
            ServiceProvider = new ServiceCollection().AddSingleton(resolver).BuildServiceProvider(),
        };
        var breaker = new CircuitBreakerStrategyOptions
        {
            ShouldHandle = Outages(),
            FailureRatio = 0.9,
            MinimumThroughput = 20,
            BreakDuration = TimeSpan.FromSeconds(1),
            SamplingDuration = TimeSpan.FromSeconds(5),
        };
        var retry = new RetryStrategyOptions
        {
            ShouldHandle = Outages(),
            MaxRetryAttempts = 3,
            Delay = TimeSpan.FromMilliseconds(100),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
        };
        return new RemoteCalls(
            service,
            new Uri($"{resolver.Name}:///{(replicas.Count > 1 ? service : hosts.Trim())}"),
            key?.Sent,
            options,
            new ResiliencePipelineBuilder().AddRetry(retry).AddCircuitBreaker(breaker).Build()
        );
    }

    /// <summary>
    /// Calls from a client to the gateway. Once the server has answered at all, an outage is waited out for
    /// <paramref name="patience"/>.
    /// </summary>
    public static RemoteCalls ToServer(Uri address, string? secret, TimeSpan patience)
    {
        var pause = TimeSpan.FromMilliseconds(250);
        var hasAnswered = false;
        var retry = new RetryStrategyOptions
        {
            Delay = pause,
            MaxRetryAttempts = Math.Max(1, (int)(patience / pause)),
            ShouldHandle = attempt =>
            {
                var error = attempt.Outcome.Exception;
                hasAnswered |= error is null or RpcException { Status.DebugException: null };
                var since = attempt.Context.Properties.GetValue(Started, 0);
                return ValueTask.FromResult(
                    error is not null
                        && IsOutage(error)
                        && (hasAnswered || attempt.AttemptNumber < 4)
                        && TimeProvider.System.GetElapsedTime(since) < patience
                );
            },
        };
        return new RemoteCalls(
            address.Authority,
            address,
            secret,
            new GrpcChannelOptions(),
            new ResiliencePipelineBuilder().AddRetry(retry).Build()
        );
    }

    public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
        TRequest request,
        ClientInterceptorContext<TRequest, TResponse> context,
        AsyncUnaryCallContinuation<TRequest, TResponse> continuation
    )
    {
        var options = context.Options.Deadline is null
            ? context.Options.WithDeadline(DateTime.UtcNow + Deadline)
            : context.Options;
        if (secret is not null)
        {
            options = options.WithHeaders([.. options.Headers ?? [], new("authorization", Bearer.Scheme + secret)]);
        }

        return LocalCalls.CallOf(
            CallAsync(
                () => continuation(request, new(context.Method, context.Host, options)),
                options.CancellationToken
            )
        );
    }

    public void Dispose() => channel.Dispose();

    private static PredicateBuilder<object> Outages() => new PredicateBuilder().Handle<Exception>(IsOutage);

    /// <summary>A server that dies in mid-call shows as a broken stream, not as Unavailable.</summary>
    private static bool IsOutage(Exception error) =>
        error
            is RpcException { StatusCode: StatusCode.Unavailable }
                or RpcException
                {
                    StatusCode: StatusCode.Internal or StatusCode.Aborted,
                    Status.DebugException: not null
                };

    private static async Task<TResponse> AttemptAsync<TResponse>(
        Func<AsyncUnaryCall<TResponse>> start,
        CancellationToken cancel
    )
    {
        try
        {
            using var call = start();
            return await call.ResponseAsync;
        }
        catch (RpcException stalled)
            when (stalled is { StatusCode: StatusCode.Cancelled, Status.DebugException: not null }
                && !cancel.IsCancellationRequested
            )
        {
            // The client reports its own time-out in the handshake as a cancellation.
            throw new RpcException(
                new Status(StatusCode.Unavailable, stalled.Status.Detail, stalled.Status.DebugException)
            );
        }
    }

    private async Task<TResponse> CallAsync<TResponse>(Func<AsyncUnaryCall<TResponse>> start, CancellationToken cancel)
    {
        var context = ResilienceContextPool.Shared.Get(cancel);
        context.Properties.Set(Started, TimeProvider.System.GetTimestamp());
        try
        {
            return await pipeline.ExecuteAsync(async _ => await AttemptAsync(start, cancel), context);
        }
        catch (Exception error)
            when (error is BrokenCircuitException
                || (IsOutage(error) && error is RpcException { Status.DebugException: not null })
            )
        {
            throw new RpcException(new Status(StatusCode.Unavailable, $"{name} is not reachable."));
        }
        finally
        {
            ResilienceContextPool.Shared.Return(context);
        }
    }
}
