using Capsettle.Market;
using Capsettle.Platform.Access;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Gateway.Api;

/// <summary>
/// The JSON transcoder skips a query parameter that it does not know, so a misspelt filter would give every party's
/// rows. One that looks meant is refused. Any other is only named in a header, since callers add their own.
/// </summary>
internal static class KnownParameters
{
    public const string IgnoredHeader = "Capsettle-Ignored-Parameters";

    private const int LongestShown = 100;
    private const int MostNamed = 20;

    // What other APIs call a filter, and the fields that do that job here.
    private static readonly Dictionary<string, string[]> Synonyms = new(StringComparer.OrdinalIgnoreCase)
    {
        ["from"] = ["start"],
        ["to"] = ["end"],
        ["cursor"] = ["pageToken", "after"],
        ["period"] = ["start", "end"],
    };

    public static Task GuardAsync(HttpContext http, RequestDelegate next)
    {
        var type = http.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()?.MethodDescriptor.InputType;
        if (type is null)
        {
            return next(http);
        }

        var unknown = http.Request.Query.Keys.Where(name => !IsField(name, type)).ToList();
        if (unknown.Select(name => SlipIn(name, type)).FirstOrDefault(cause => cause is not null) is { } slip)
        {
            return Refuse(http, slip);
        }

        NameIgnored(http, unknown);
        return next(http);
    }

    /// <summary>An event names its market itself. One named in the query would send its facts to the live market.</summary>
    public static Task GuardEventsAsync(HttpContext http, RequestDelegate next)
    {
        var names = http.Request.Query.Keys;
        if (names.FirstOrDefault(name => NearestName.Of(name, ["market"]) is not null) is { } slip)
        {
            return Refuse(http, $"{Shown(slip)}: an event names its market in its own attribute, not in the query.");
        }

        NameIgnored(http, names);
        return next(http);
    }

    private static Task Refuse(HttpContext http, string cause) =>
        new Denial(StatusCode.InvalidArgument, StatusCodes.Status400BadRequest, cause).WriteAsync(http);

    private static void NameIgnored(HttpContext http, ICollection<string> names)
    {
        if (names.Count > 0)
        {
            var escaped = names.Take(MostNamed).Select(name => Uri.EscapeDataString(Shown(name)));
            http.Response.Headers[IgnoredHeader] = string.Join(", ", escaped);
        }
    }

    /// <summary>A name with dots leads to a field of an inner message.</summary>
    private static bool IsField(string name, MessageDescriptor type)
    {
        var parts = name.Split('.', 2);
        var field = type
            .Fields.InDeclarationOrder()
            .FirstOrDefault(one => one.Name == parts[0] || one.JsonName == parts[0]);
        return field is not null
            && (parts.Length == 1 || (field.FieldType == FieldType.Message && IsField(parts[1], field.MessageType)));
    }

    /// <summary>Null for a name that is nothing like a parameter of this API.</summary>
    private static string? SlipIn(string name, MessageDescriptor type)
    {
        var fields = type.Fields.InDeclarationOrder().Select(field => field.JsonName).ToList();
        var refusal = $"{Shown(name)}: there is no such parameter.";
        if (Synonyms.TryGetValue(name, out var meant))
        {
            var offered = meant.Intersect(fields).ToList();
            return offered.Count > 0
                ? $"{refusal} Did you mean {string.Join(" and ", offered)}?"
                : $"{refusal} This call takes {string.Join(", ", fields.DefaultIfEmpty("none"))}.";
        }

        return NearestName.Of(name, fields) is { } nearest ? $"{refusal} Did you mean {nearest}?" : null;
    }

    private static string Shown(string name) => name[..Math.Min(name.Length, LongestShown)];
}
