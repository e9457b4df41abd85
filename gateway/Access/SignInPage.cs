using System.Net;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Gateway.Access;

internal static class SignInPage
{
    private const string Policy =
        "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public static Task WriteAsync(HttpContext http, string returnTo, bool hasProvider, string? fault)
    {
        http.Response.Headers.ContentSecurityPolicy = Policy;
        http.Response.Headers.CacheControl = "no-store";
        var page = $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Sign in - capsettle</title>
            <link rel="icon" href="/console/assets/icon.svg">
            <link rel="stylesheet" href="/console/assets/layout.css">
            <link rel="stylesheet" href="/console/assets/parts.css">
            </head>
            <body class="sign-in">
            <main>
            <h1>Sign in to capsettle</h1>
            {(fault is null ? "" : $"""<p role="alert" class="notice bad">{WebUtility.HtmlEncode(fault)}</p>""")}
            {(
                hasProvider
                    ? $"""<a class="button primary" href="{SignIn.ByProvider}?return={Uri.EscapeDataString(returnTo)}">Sign in with your organisation</a>"""
                    : ""
            )}
            <form method="post" action="{SignIn.ByKey}">
            <input type="hidden" name="return" value="{WebUtility.HtmlEncode(returnTo)}">
            <div class="field"><label for="key">API key</label><input id="key" type="password" name="key" required autocomplete="current-password"></div>
            <button type="submit">Sign in with the key</button>
            </form>
            </main>
            </body>
            </html>
            """;
        return Results
            .Text(
                page,
                "text/html; charset=utf-8",
                statusCode: fault is null ? StatusCodes.Status200OK : StatusCodes.Status401Unauthorized
            )
            .ExecuteAsync(http);
    }
}
