using System.Collections.Concurrent;
using System.Net;
using Google.Protobuf;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace Capsettle.Tests.Chart;

internal sealed record Span(
    string Service,
    string Name,
    string Trace,
    string Id,
    string Parent,
    Dictionary<string, string> Tags
);

/// <summary>Takes OTLP over gRPC on loopback. The numbers below are those of the protocol's fields.</summary>
internal sealed class Collector : IAsyncDisposable
{
    private readonly WebApplication app;

    public Collector()
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
                kestrel.Listen(IPAddress.Loopback, 0, port => port.Protocols = HttpProtocols.Http2)
            );
        app = builder.Build();
        app.Run(TakeAsync);
    }

    public string Url => app.Urls.Single();

    public ConcurrentQueue<Span> Spans { get; } = [];

    public ConcurrentQueue<(string Service, string Text)> Logs { get; } = [];

    public ConcurrentDictionary<(string Service, string Name), bool> Metrics { get; } = [];

    public Task StartAsync() => app.StartAsync();

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static ILookup<int, ByteString> Fields(ByteString message)
    {
        var (input, fields) = (message.CreateCodedInput(), new List<(int Number, ByteString Value)>());
        while (input.ReadTag() is not 0 and var tag)
        {
            if (WireFormat.GetTagWireType(tag) == WireFormat.WireType.LengthDelimited)
            {
                fields.Add((WireFormat.GetTagFieldNumber(tag), input.ReadBytes()));
            }
            else
            {
                input.SkipLastField();
            }
        }

        return fields.ToLookup(field => field.Number, field => field.Value);
    }

    private static IEnumerable<ByteString> At(ByteString message, params int[] path) =>
        path.Aggregate(new[] { message }.AsEnumerable(), (found, number) =>
            found.SelectMany(one => Fields(one)[number])
        );

    private static string Text(ByteString message, params int[] path) =>
        At(message, path).FirstOrDefault()?.ToStringUtf8() ?? "";

    private static string Hex(ByteString message, int number) =>
        Convert.ToHexStringLower((At(message, number).FirstOrDefault() ?? ByteString.Empty).Span);

    private static Dictionary<string, string> Tags(IEnumerable<ByteString> pairs) =>
        pairs.DistinctBy(pair => Text(pair, 1)).ToDictionary(pair => Text(pair, 1), pair => Text(pair, 2, 1));

    private async Task TakeAsync(HttpContext http)
    {
        const int GrpcPrefix = 5;
        foreach (
            var resource in At(
                ByteString.CopyFrom((await ByteString.FromStreamAsync(http.Request.Body)).Span[GrpcPrefix..]),
                1
            )
        )
        {
            var service = Tags(At(resource, 1, 1))["service.name"];
            foreach (var item in At(resource, 2, 2))
            {
                switch (http.Request.Path.Value!.Split('.')[3])
                {
                    case "trace":
                        Spans.Enqueue(
                            new Span(
                                service,
                                Text(item, 5),
                                Hex(item, 1),
                                Hex(item, 2),
                                Hex(item, 4),
                                Tags(At(item, 9))
                            )
                        );
                        break;
                    case "logs":
                        Logs.Enqueue((service, Text(item, 5, 1)));
                        break;
                    case "metrics":
                        Metrics[(service, Text(item, 1))] = true;
                        break;
                }
            }
        }

        http.Response.ContentType = "application/grpc";
        await http.Response.Body.WriteAsync(new byte[GrpcPrefix]);
        http.Response.AppendTrailer("grpc-status", "0");
    }
}
