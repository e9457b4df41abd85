using System.Net;
using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Access;

/// <summary>
/// All that guards a host without access control: only programs on its own machine reach it, and no web page can drive
/// it.
/// </summary>
public static class Loopback
{
    public static void Require(IPEndPoint listen, string remedy)
    {
        if (!IPAddress.IsLoopback(listen.Address))
        {
            throw new SettingException(
                $"{listen} is beyond loopback, and access control is off. Set {remedy}, or listen on 127.0.0.1."
            );
        }
    }

    public static bool Names(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>Denies a request that a web page of another site has caused. Null lets the request in.</summary>
    public static Denial? Check(HttpRequest request)
    {
        // A page can point a name of its own at 127.0.0.1, which shows in Host.
        if (request.Host.HasValue && !Names(request.Host.Host))
        {
            return Denial.Forbidden(
                "Access control is off, so this host answers only to localhost or a loopback address."
            );
        }

        // A page can post across sites, which shows in Origin.
        if (request.Headers.Origin.Count > 0 && !IsFromOwnPage(request))
        {
            return Denial.Forbidden("A page of another site may not call this host.");
        }

        return null;
    }

    public static bool IsFromOwnPage(HttpRequest request) =>
        Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
        && origin.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase);
}
