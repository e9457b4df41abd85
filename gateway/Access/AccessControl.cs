using System.Net;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Gateway.Access;

/// <summary>The gateway's access settings, and how they are put in front of its routes.</summary>
public sealed class AccessControl
{
    public const string Remedy =
        $"{Settings.Prefix}{KeyRing.Inline}, {Settings.Prefix}{KeyRing.FileSetting} or {Settings.Prefix}{OidcProvider.IssuerSetting}";

    private const int UsualRate = 100;

    private readonly Settings settings;
    private readonly KeyRing keys;
    private readonly OidcProvider? provider;
    private readonly int rate;

    /// <summary>Refuses an address beyond loopback unless callers must prove who they are.</summary>
    public AccessControl(Settings settings, IPEndPoint listen)
    {
        (this.settings, keys) = (settings, new KeyRing(settings, TimeProvider.System));
        provider = settings.Optional(OidcProvider.IssuerSetting) is { } issuer
            ? new OidcProvider(settings, issuer)
            : null;
        IsOn =
            provider is not null
            || (settings.Optional(KeyRing.Inline) ?? settings.Optional(KeyRing.FileSetting)) is not null;
        rate =
            settings.Optional("RATE_LIMIT") is not { } text ? UsualRate
            : int.TryParse(text, out var calls) && calls is > 0 and <= 1_000_000 ? calls
            : throw new SettingException(
                $"{Settings.Prefix}RATE_LIMIT: '{text}' is not a number of calls a second, from 1 to 1000000."
            );
        RequiresUserId =
            settings.Optional("REQUIRE_USER_ID") is { } flag
            && (
                bool.TryParse(flag, out var isRequired)
                    ? isRequired
                    : throw new SettingException(
                        $"{Settings.Prefix}REQUIRE_USER_ID: '{flag}' is neither true nor false."
                    )
            );
        if (!IsOn)
        {
            Loopback.Require(listen, Remedy);
        }
    }

    public bool IsOn { get; }

    internal Settings Settings => settings;

    /// <summary>Whether a message on the facts queue must name its sender.</summary>
    public bool RequiresUserId { get; }

    /// <summary>A gateway that is open must not lend its service key to all comers, and one that is closed must not leave the services open.</summary>
    public ServiceKey? KeyForServices() =>
        (IsOn, ServiceKey.From(settings)) switch
        {
            (true, null) => throw new SettingException(
                $"{Settings.Prefix}{ServiceKey.Setting} is not set. With access control on, the gateway and the services need it."
            ),
            (false, not null) => throw new SettingException(
                $"{Settings.Prefix}{ServiceKey.Setting} is set, but callers need no credential. Set {Remedy}."
            ),
            var (_, key) => key,
        };

    internal void AddTo(IServiceCollection services)
    {
        if (IsOn)
        {
            services.AddSingleton<IHostedService>(host =>
            {
                keys.Log = host.Logger();
                return keys;
            });
            services.AddSingleton(new SignIn(settings, keys, provider, services)).AddSingleton(_ => new Limits(rate));
            services.AddSingleton<ScopeInterceptor>().AddGrpc(grpc => grpc.Interceptors.Add<ScopeInterceptor>());
        }
    }

    internal void Guard(WebApplication app)
    {
        var signIn = app.Services.GetService<SignIn>();
        var gate = signIn is null
            ? null
            : new Gate(keys, provider, signIn, app.Services.GetRequiredService<Limits>(), app.Services.Logger());
        signIn?.Map(app);
        app.Use(
            async (http, next) =>
            {
                // Only the gate says who a call is from.
                Caller.Name(http.Request, null);
                var denial = gate is null ? Loopback.Check(http.Request) : await gate.CheckAsync(http);
                await (denial?.WriteAsync(http) ?? next(http));
            }
        );
    }
}
