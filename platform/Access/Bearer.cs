using System.Security.Cryptography;
using System.Text;
using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Access;

/// <summary>The secret in an Authorization header: an API key, a token or the service key.</summary>
public static class Bearer
{
    public const string Scheme = "Bearer ";

    /// <summary>Keys are random and at least this long, which is why a fast hash is enough.</summary>
    public const int ShortestKey = 32;

    /// <summary>
    /// The secret that a request carries: null without the header, and blank for a header of another kind.
    /// </summary>
    public static string? Of(HttpRequest request) =>
        request.Headers.Authorization switch
        {
            [] => null,
            [{ } header] when header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) => header[Scheme.Length..]
                .Trim(),
            _ => "",
        };

    /// <summary>Secrets are compared by their hashes, so the time taken says nothing of them.</summary>
    public static string Hash(string secret) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(secret)));

    /// <summary>
    /// A secret to send. It is checked here because the HTTP library would quote a bad one in its error.
    /// </summary>
    public static string? FromSetting(Settings settings, string name)
    {
        var secret = settings.Optional(name)?.Trim();
        if (secret.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            throw new SettingException($"{Settings.Prefix}{name} may hold only ASCII letters, digits and punctuation.");
        }

        return secret;
    }
}
