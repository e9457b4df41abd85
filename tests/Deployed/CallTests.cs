using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Capsettle.Tests.Deployed;

public class CallTests
{
    [Fact]
    public async Task A_failing_peer_is_tried_four_times_with_a_deadline_and_then_spared_by_the_breaker()
    {
        var (builder, deadlines) = (WebApplication.CreateEmptyBuilder(new()), new ConcurrentQueue<string?>());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(server =>
                server.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2)
            );
        await using var peer = builder.Build();
        peer.Run(http =>
        {
            deadlines.Enqueue(http.Request.Headers.GrpcTimeout);
            (http.Response.ContentType, http.Response.Headers.GrpcStatus) = (
                "application/grpc",
                $"{(int)StatusCode.Unavailable}"
            );
            return Task.CompletedTask;
        });
        await peer.StartAsync(TestContext.Current.CancellationToken);
        using var calls = RemoteCalls.ToPeer("charges", new Uri(peer.Urls.Single()).Authority, key: null);

        await FailAsync(calls);
        Assert.Equal(4, deadlines.Count(deadline => deadline is { Length: > 0 }));
        var failures = await Task.WhenAll(Enumerable.Range(0, 50).Select(_ => FailAsync(calls)));
        Assert.Contains(new Status(StatusCode.Unavailable, "charges is not reachable."), failures);
        Assert.InRange(deadlines.Count, 20, (51 * 4) - 1);
    }

    [Fact]
    public async Task A_server_that_stalls_in_the_handshake_is_unreachable_and_not_an_interruption()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        using var calls = RemoteCalls.ToServer(
            new Uri($"https://{silent.LocalEndpoint}"),
            secret: null,
            patience: TimeSpan.Zero
        );
        Assert.Equal(
            new Status(StatusCode.Unavailable, $"{silent.LocalEndpoint} is not reachable."),
            await FailAsync(calls)
        );
    }

    private static async Task<Status> FailAsync(RemoteCalls calls) =>
        (
            await Assert.ThrowsAsync<RpcException>(() =>
                new NodeService.NodeServiceClient(calls.Invoker)
                    .GetProgressAsync(new GetProgressRequest())
                    .ResponseAsync
            )
        ).Status;
}
