using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Access;

/// <summary>
/// The secret with which the gateway and the services call one another. Whoever holds it is believed about who a call
/// is for.
/// </summary>
public sealed class ServiceKey
{
    public const string Setting = "SERVICE_KEY";

    private readonly HashSet<string> acceptedHashes;

    private ServiceKey(string[] keys)
    {
        Sent = keys[0];
        acceptedHashes = [.. keys.Select(Bearer.Hash)];
    }

    public string Sent { get; }

    public static ServiceKey? From(Settings settings) =>
        Bearer.FromSetting(settings, Setting)?.Split(',') switch
        {
            null => null,
            var keys when Array.TrueForAll(keys, key => key.Length >= Bearer.ShortestKey) => new ServiceKey(keys),
            _ => throw new SettingException(
                $"{Settings.Prefix}{Setting} needs at least {Bearer.ShortestKey} characters, such as `openssl rand -hex 32` gives."
            ),
        };

    /// <summary>Lets only holders of the key into one of the five services; without a key, only this machine.</summary>
    public static void Guard(WebApplication service, ServiceKey? key) =>
        service.Use(
            (http, next) =>
            {
                var denial = key is null ? Loopback.Check(http.Request) : key.Check(http);
                return denial is null ? next(http) : denial.WriteAsync(http);
            }
        );

    private Denial? Check(HttpContext http) =>
        http.GetEndpoint().AdmitsAnybody()
        || (Bearer.Of(http.Request) is { } given && acceptedHashes.Contains(Bearer.Hash(given)))
            ? null
            : Denial.Unknown(
                $"A service answers only the gateway and other services, which must all have the same {Settings.Prefix}{Setting}."
            );
}
