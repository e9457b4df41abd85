using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Access;

/// <summary>Turns a request away before its body is read, in the form that its client expects: gRPC or JSON.</summary>
public sealed record Denial(StatusCode Code, int HttpStatus, string Cause)
{
    public static Denial Unknown(string cause) =>
        new(StatusCode.Unauthenticated, StatusCodes.Status401Unauthorized, cause);

    public static Denial Forbidden(string cause) =>
        new(StatusCode.PermissionDenied, StatusCodes.Status403Forbidden, cause);

    public static bool IsGrpc(HttpRequest request) =>
        request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public Task WriteAsync(HttpContext http)
    {
        if (IsGrpc(http.Request))
        {
            http.Response.ContentType = "application/grpc";
            http.Response.Headers.GrpcStatus = $"{(int)Code}";
            http.Response.Headers.GrpcMessage = Uri.EscapeDataString(Cause);
            return Task.CompletedTask;
        }

        if (Code == StatusCode.Unauthenticated)
        {
            http.Response.Headers.WWWAuthenticate = "Bearer";
        }

        return Results.Json(new { code = (int)Code, message = Cause }, statusCode: HttpStatus).ExecuteAsync(http);
    }
}
