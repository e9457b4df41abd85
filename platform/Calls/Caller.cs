using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Calls;

/// <summary>Who a change is recorded against. The gateway names the caller to the services.</summary>
public static class Caller
{
    public const string Anonymous = "anonymous";

    private const string Header = "capsettle-caller";

    public static string Of(ServerCallContext context) =>
        context.RequestHeaders.GetValue(Header) is { } name ? Uri.UnescapeDataString(name) : Anonymous;

    public static string Of(HttpRequest request) =>
        (string?)request.Headers[Header] is { } name ? Uri.UnescapeDataString(name) : Anonymous;

    /// <summary>Replaces whatever name a request came with. Null leaves it anonymous.</summary>
    public static void Name(HttpRequest request, string? name) =>
        request.Headers[Header] = name is null ? null : Uri.EscapeDataString(name);

    /// <summary>The options of a call made on behalf of this one: the same caller, and the same cancellation.</summary>
    public static CallOptions Onward(this ServerCallContext context) =>
        new(Named(Of(context)), cancellationToken: context.CancellationToken);

    public static Metadata Named(string name) => new() { { Header, Uri.EscapeDataString(name) } };
}
