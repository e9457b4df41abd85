using System.Text.Json;
using Capsettle.Gateway.InFlight;
using Capsettle.Market;
using Capsettle.Platform.Access;
using Google.Protobuf.Reflection;
using Grpc.Core;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Gateway.Api;

/// <summary>The JSON transcoder skips what it does not know. A misspelt column would be a silent zero, and a misspelt market the live one.</summary>
internal static class KnownFields
{
    private const int LongestShown = 100;

    public static Task GuardAsync(HttpContext http, RequestDelegate next) =>
        FaultOf(http) is { } cause
            ? new Denial(StatusCode.InvalidArgument, StatusCodes.Status400BadRequest, cause).WriteAsync(http)
            : next(http);

    private static string? FaultOf(HttpContext http)
    {
        var method = http.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()?.MethodDescriptor;
        if (method is null || !HttpMethods.IsPost(http.Request.Method))
        {
            return null;
        }

        if (http.Request.Query.Keys.FirstOrDefault() is { } inQuery)
        {
            return $"{Shown(inQuery)}: this call takes its fields in the body, not in the query.";
        }

        var body = BodyBuffer.BytesOf(http);
        if (body.IsEmpty)
        {
            return null;
        }

        try
        {
            var json = Census.JsonReaderOf(body);
            json.Read();
            if (CheckValue(ref json, method.InputType) is { } unknown)
            {
                return unknown.TrimStart('.');
            }

            // The reader throws if anything follows the value.
            json.Read();
            return null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return $"The body is not valid JSON in UTF-8: {error.Message}";
        }
    }

    /// <summary>
    /// The path to the first unknown field within a value, with the cause. Without a <paramref name="type"/>, any field
    /// is known. A value of the wrong kind is left to the transcoder, which refuses it.
    /// </summary>
    private static string? CheckValue(ref Utf8JsonReader json, MessageDescriptor? type)
    {
        if (json.TokenType == JsonTokenType.StartObject)
        {
            return CheckMembers(ref json, type);
        }

        if (json.TokenType != JsonTokenType.StartArray)
        {
            return null;
        }

        for (var place = 0; json.Read() && json.TokenType != JsonTokenType.EndArray; place++)
        {
            if (CheckValue(ref json, type) is { } cause)
            {
                return $"[{place}]{cause}";
            }
        }

        return null;
    }

    private static string? CheckMembers(ref Utf8JsonReader json, MessageDescriptor? type)
    {
        var names = new HashSet<string>();
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = json.GetString()!;
            if (!names.Add(name))
            {
                throw new JsonException($"an object has '{Shown(name)}' twice.");
            }

            json.Read();
            var field = type
                ?.Fields.InDeclarationOrder()
                .FirstOrDefault(one => one.JsonName == name || one.Name == name);
            if (type is not null && field is null && json.TokenType != JsonTokenType.Null)
            {
                return $".{Shown(name)}: there is no such field.{HintFor(name, type)}";
            }

            var inner = field is { FieldType: FieldType.Message, IsMap: false } ? field.MessageType : null;
            if (CheckValue(ref json, inner) is { } cause)
            {
                return $".{name}{cause}";
            }
        }

        return null;
    }

    private static string HintFor(string name, MessageDescriptor type)
    {
        var known = type.Fields.InDeclarationOrder().Select(field => field.JsonName);
        return NearestName.Of(Shown(name), known) is { } nearest ? $" Did you mean {nearest}?" : "";
    }

    private static string Shown(string name) => name[..Math.Min(name.Length, LongestShown)];
}
