using System.Security.Cryptography;
using Capsettle.Platform.Access;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace Capsettle.Gateway.WebConsole;

/// <summary>Serves the console's files from the assembly. They hold no market data: the pages ask the public API for it.</summary>
public static class ConsoleSite
{
    public const string Root = "/console/";

    private const string ResourcePrefix = "console/";
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private static readonly Lazy<Dictionary<string, Asset>> Assets = new(() =>
        typeof(ConsoleSite)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(ResourcePrefix, StringComparison.Ordinal))
            .ToDictionary(name => name[ResourcePrefix.Length..].Replace('\\', '/'), Read)
    );

    public static void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet("/", http => Results.Redirect(Root).ExecuteAsync(http)).AdmitAnybody();
        routes.MapGet(Root + "assets/{**file}", http => Serve(http, $"{http.GetRouteValue("file")}")).AdmitAnybody();

        // One document shows every view, and reads which from its address.
        routes.MapGet(Root + "{**view}", http => Serve(http, "index.html")).AdmitAnybody();
    }

    private static Task Serve(HttpContext http, string file)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-cache";
        return (
            Assets.Value.TryGetValue(file, out var asset)
                ? Results.Bytes(asset.Bytes, asset.Type, entityTag: asset.Tag)
                : Results.NotFound()
        ).ExecuteAsync(http);
    }

    private static Asset Read(string name)
    {
        using var stream = typeof(ConsoleSite).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        var type = Path.GetExtension(name) switch
        {
            ".html" => "text/html",
            ".css" => "text/css",
            ".js" => "text/javascript",
            ".svg" => "image/svg+xml",
            _ => "text/plain",
        };
        return new Asset(
            bytes,
            $"{type}; charset=utf-8",
            new EntityTagHeaderValue($"\"{Convert.ToHexString(SHA256.HashData(bytes), 0, 12)}\"")
        );
    }

    private sealed record Asset(byte[] Bytes, string Type, EntityTagHeaderValue Tag);
}
