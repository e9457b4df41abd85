using System.Buffers;
using System.Net;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Capsettle.Platform.Hosting;

/// <summary>
/// Without TLS, Kestrel serves either HTTP/1.1 or HTTP/2 on a port. gRPC needs HTTP/2, and browsers and probes
/// HTTP/1.1, so each connection is sent to one or the other by its first bytes.
/// </summary>
internal static class SharedPort
{
    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(30);

    public static void ListenForBoth(this KestrelServerOptions kestrel, IPEndPoint endpoint)
    {
        var http2 = new TaskCompletionSource<ConnectionDelegate>();
        kestrel.Listen(endpoint, port =>
        {
            port.Protocols = HttpProtocols.Http1;
            port.Use(http1 =>
                async connection =>
                {
                    if (await IsHttp2Async(connection) is { } isHttp2)
                    {
                        var serve = isHttp2 ? await http2.Task : http1;
                        await serve(connection);
                    }
                }
            );
        });

        // Kestrel builds an HTTP/2 pipeline only for a listener. This one lends its pipeline, and serves nobody.
        kestrel.Listen(IPAddress.Loopback, 0, lender =>
        {
            lender.Protocols = HttpProtocols.Http2;
            lender.Use(pipeline =>
            {
                http2.TrySetResult(pipeline);
                return _ => Task.CompletedTask;
            });
        });
    }

    /// <summary>
    /// Whether a connection opens as HTTP/2. Null if the client leaves or stays silent, or the server stops first.
    /// </summary>
    private static async Task<bool?> IsHttp2Async(ConnectionContext connection)
    {
        var stopping = connection.Features.Get<IConnectionLifetimeNotificationFeature>()!.ConnectionClosedRequested;
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        timer.CancelAfter(Silence);
        try
        {
            var read = await connection.Transport.Input.ReadAtLeastAsync(4, timer.Token);
            bool? isHttp2 = read.Buffer.Length < 4 ? null : "PRI "u8.SequenceEqual(read.Buffer.Slice(0, 4).ToArray());
            connection.Transport.Input.AdvanceTo(read.Buffer.Start);
            return isHttp2;
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            return null;
        }
    }
}
