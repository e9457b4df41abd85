using System.Text.Json;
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

    public static async Task GuardAsync(HttpContext http, RequestDelegate next)
    {
        var method = HttpMethods.IsPost(http.Request.Method)
            ? http.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()?.MethodDescriptor
            : null;
        var cause =
            method is null ? null
            : http.Request.Query.Keys.FirstOrDefault() is { } inQuery
                ? $"{Shown(inQuery)}: this call takes its fields in the body, not in the query."
            : await CheckBodyAsync(http.Request, method.InputType);
        await (
            cause is null
                ? next(http)
                : new Denial(StatusCode.InvalidArgument, StatusCodes.Status400BadRequest, cause).WriteAsync(http)
        );
    }

    private static async Task<string?> CheckBodyAsync(HttpRequest request, MessageDescriptor type)
    {
        var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        body.Position = 0;
        request.Body = body;
        try
        {
            using var document =
                body.Length == 0
                    ? null
                    : JsonDocument.Parse(body, new JsonDocumentOptions { AllowDuplicateProperties = false });
            return document is null ? null : Check(document.RootElement, type);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return $"The body is not valid JSON in UTF-8: {error.Message}";
        }
        finally
        {
            body.Position = 0;
        }
    }

    /// <summary>The path to the first unknown field, with the cause. A value of the wrong kind is left to the transcoder, which refuses it.</summary>
    private static string? Check(JsonElement json, MessageDescriptor type)
    {
        foreach (
            var member in json.ValueKind == JsonValueKind.Object
                ? json.EnumerateObject().Where(member => member.Value.ValueKind != JsonValueKind.Null)
                : []
        )
        {
            var fields = type.Fields.InDeclarationOrder();
            if (
                fields.FirstOrDefault(field => member.NameEquals(field.JsonName) || member.NameEquals(field.Name))
                is not { } field
            )
            {
                var hint = NearestName.Of(Shown(member.Name), fields.Select(known => known.JsonName)) is { } nearest
                    ? $" Did you mean {nearest}?"
                    : "";
                return $"{Shown(member.Name)}: there is no such field.{hint}";
            }

            if (
                field is { FieldType: FieldType.Message, IsMap: false }
                && CheckWithin(member.Value, field.MessageType) is { } cause
            )
            {
                return member.Name + cause;
            }
        }

        return null;
    }

    private static string? CheckWithin(JsonElement value, MessageDescriptor type) =>
        value.ValueKind == JsonValueKind.Array
            ? value
                .EnumerateArray()
                .Select((item, i) => Check(item, type) is { } cause ? $"[{i}].{cause}" : null)
                .FirstOrDefault(cause => cause is not null)
        : Check(value, type) is { } inner ? $".{inner}"
        : null;

    private static string Shown(string name) => name[..Math.Min(name.Length, LongestShown)];
}
