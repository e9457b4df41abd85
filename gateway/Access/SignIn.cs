using System.Security.Claims;
using System.Security.Cryptography;
using System.Text;
using Capsettle.Platform.Access;
using Capsettle.Platform.Hosting;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Gateway.Access;

/// <summary>The console's sessions. A browser signs in through the identity provider or with an API key, and then holds only a sealed cookie.</summary>
internal sealed class SignIn
{
    public const string Page = "/auth/sign-in",
        ByKey = "/auth/key",
        ByProvider = "/auth/provider",
        Out = "/auth/sign-out";

    private const string Callback = "/auth/callback",
        Session = "session",
        Provider = "provider",
        KeyClaim = "key",
        NameClaim = "name",
        GrantClaim = "grant";

    // A key is looked up on every call. A provider's roles are not, so its sessions are short.
    private static readonly TimeSpan KeySession = TimeSpan.FromHours(8),
        ProviderSession = TimeSpan.FromHours(1);

    private readonly KeyRing keys;
    private readonly OidcProvider? provider;
    private readonly string? publicOrigin;

    public SignIn(Settings settings, KeyRing keys, OidcProvider? provider, IServiceCollection services)
    {
        var client = settings.Optional("OIDC_CLIENT_ID");
        var address = client is null
            ? settings.Optional("PUBLIC_URL")
            : settings.Required("PUBLIC_URL", "the address that browsers use, such as https://capsettle.example.com");
        publicOrigin =
            address is null ? null
            : Uri.TryCreate(address, UriKind.Absolute, out var url)
            && url is { Scheme: "http" or "https", PathAndQuery: "/" }
                ? $"{url.Scheme}://{url.Authority}"
            : throw new SettingException(
                $"{Settings.Prefix}PUBLIC_URL is not an address without a path, such as https://capsettle.example.com."
            );
        this.keys = keys;
        this.provider = client is null
            ? null
            : provider
                ?? throw new SettingException(
                    $"{Settings.Prefix}OIDC_CLIENT_ID is set, but {Settings.Prefix}{OidcProvider.IssuerSetting} is not."
                );

        var schemes = services
            .AddAuthentication()
            .AddCookie(Session, session =>
            {
                session.Cookie.Name = "capsettle-session";
                session.Cookie.SameSite = SameSiteMode.Lax;
                session.SlidingExpiration = false;
                session.Events.OnSigningIn = signing =>
                    Task.FromResult(signing.CookieOptions.Secure = IsHttps(signing.Request));
            });
        if (client is not null)
        {
            var secret = settings.Optional("OIDC_CLIENT_SECRET");
            var scopes = settings.Optional("OIDC_SCOPES") ?? "";
            schemes.AddOpenIdConnect(Provider, oidc => Configure(oidc, client, secret, scopes));
        }

        // The framework's own key store would write to the home folder as the host starts.
        services.Remove(
            services.Single(service =>
                service.ServiceType == typeof(IHostedService)
                && service.ImplementationType?.Assembly == typeof(DataProtectionOptions).Assembly
            )
        );
        services.AddSingleton<IDataProtectionProvider>(
            new SessionProtector(
                ServiceKey.From(settings) is { } shared
                    ? Encoding.UTF8.GetBytes(shared.Sent)
                    : RandomNumberGenerator.GetBytes(32)
            )
        );
    }

    private static Denial CrossSite =>
        Denial.Forbidden("A form or call of the console must come from the console's own pages.");

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Page, http => ShowAsync(http, http.Request.Query["return"], fault: null)).AdmitAnybody();
        routes.MapGet(ByProvider, ChallengeAsync).AdmitAnybody();
        routes
            .MapPost(ByKey, http =>
                IsFromConsole(http.Request) && http.Request.HasFormContentType
                    ? TakeKeyAsync(http)
                    : CrossSite.WriteAsync(http)
            )
            .AdmitAnybody();
        routes
            .MapPost(Out, http => IsFromConsole(http.Request) ? SignOutAsync(http) : CrossSite.WriteAsync(http))
            .AdmitAnybody();
    }

    /// <summary>A browser sends its cookie whichever page asks, so a call that can change anything must also show where it comes from.</summary>
    public async Task<Verification> VerifyAsync(HttpContext http)
    {
        if ((await http.AuthenticateAsync(Session)).Principal is not { } session)
        {
            return Verification.Failed(
                "This needs an API key or a token, as 'Authorization: Bearer ...'. The command line reads CAPSETTLE_API_KEY or CAPSETTLE_TOKEN."
            );
        }

        return !HttpMethods.IsGet(http.Request.Method) && !IsFromConsole(http.Request)
                ? new Verification(null, CrossSite)
            : session.FindFirstValue(KeyClaim) is { } hash ? keys.Verify(hash)
            : new Verification(
                new Principal(
                    session.FindFirstValue(NameClaim)!,
                    [.. session.FindAll(GrantClaim).Select(claim => claim.Value)]
                )
            );
    }

    /// <summary>Only a path on this host, so that a link to the sign-in page cannot lead on to another site.</summary>
    private static string Local(string? path) =>
        path is ['/', not ('/' or '\\'), ..] && !path.AsSpan().ContainsAnyExceptInRange('!', '~') ? path : "/";

    private static ClaimsPrincipal SessionOf(params IEnumerable<Claim> claims) =>
        new(new ClaimsIdentity(claims, Session));

    private static async Task SignOutAsync(HttpContext http)
    {
        await http.SignOutAsync(Session);
        http.Response.Redirect(Page);
    }

    private bool IsFromConsole(HttpRequest request) =>
        Loopback.IsFromOwnPage(request) || (publicOrigin is not null && request.Headers.Origin == publicOrigin);

    /// <summary>TLS ends in front of the gateway, so only the browser's own word or the setting can tell.</summary>
    private bool IsHttps(HttpRequest? request) =>
        ((string?)request?.Headers.Origin ?? publicOrigin)?.StartsWith("https:", StringComparison.Ordinal) == true;

    private Task ShowAsync(HttpContext http, string? returnTo, string? fault) =>
        SignInPage.WriteAsync(http, Local(returnTo), provider is not null, fault);

    private async Task ChallengeAsync(HttpContext http)
    {
        var returnTo = Local(http.Request.Query["return"]);
        await (
            provider is null ? ShowAsync(http, returnTo, "No identity provider is set up for the console.")
            : !await provider.IsKnownAsync(http.RequestAborted)
                ? ShowAsync(http, returnTo, OidcProvider.Unreachable.Cause)
            : http.ChallengeAsync(Provider, new AuthenticationProperties { RedirectUri = returnTo })
        );
    }

    private async Task TakeKeyAsync(HttpContext http)
    {
        var form = await http.Request.ReadFormAsync(http.RequestAborted);
        var hash = $"{form["key"]}".Trim() is { Length: >= Bearer.ShortestKey } key ? Bearer.Hash(key) : "";
        var (caller, denial) = keys.Verify(hash);
        if (caller is null)
        {
            await ShowAsync(http, form["return"], denial!.Cause);
            return;
        }

        await http.SignInAsync(
            Session,
            SessionOf(new Claim(KeyClaim, hash)),
            new AuthenticationProperties { ExpiresUtc = TimeProvider.System.GetUtcNow() + KeySession }
        );
        http.RequestServices.Logger().SignedIn(caller.Name);
        http.Response.Redirect(Local(form["return"]));
    }

    /// <summary>The authorization code flow, with PKCE. The provider's tokens are read once and not kept.</summary>
    private void Configure(OpenIdConnectOptions oidc, string client, string? secret, string scopes)
    {
        oidc.ClientId = client;
        oidc.ClientSecret = secret;
        oidc.ConfigurationManager = provider!.Discovery;
        oidc.SignInScheme = Session;
        oidc.CallbackPath = Callback;
        oidc.ResponseType = "code";
        oidc.ResponseMode = "query";
        oidc.MapInboundClaims = false;
        oidc.SignedOutCallbackPath = PathString.Empty;
        oidc.RemoteSignOutPath = PathString.Empty;
        scopes.Split(' ', StringSplitOptions.RemoveEmptyEntries).ToList().ForEach(oidc.Scope.Add);
        foreach (var cookie in new[] { oidc.CorrelationCookie, oidc.NonceCookie })
        {
            cookie.SameSite = SameSiteMode.Lax;
            cookie.SecurePolicy = IsHttps(null) ? CookieSecurePolicy.Always : CookieSecurePolicy.None;
        }

        oidc.Events.OnRedirectToIdentityProvider = leaving =>
            Task.FromResult(leaving.ProtocolMessage.RedirectUri = publicOrigin + Callback);
        oidc.Events.OnTicketReceived = OpenSessionAsync;
        oidc.Events.OnRemoteFailure = failed =>
        {
            failed.HttpContext.RequestServices.Logger().SignInFailed(failed.Failure?.Message ?? "");
            failed.HandleResponse();
            return ShowAsync(
                failed.HttpContext,
                failed.Properties?.RedirectUri,
                "The identity provider did not sign you in. Try again."
            );
        };
    }

    private Task OpenSessionAsync(TicketReceivedContext ticket)
    {
        var (caller, denial) = provider!.Identify(ticket.Principal!.Claims);
        if (caller is not { Grants.Count: > 0 })
        {
            ticket.HandleResponse();
            return ShowAsync(
                ticket.HttpContext,
                ticket.ReturnUri,
                denial?.Cause ?? $"{caller!.Name} has no role here. Ask for one of {Principal.GrantForms}."
            );
        }

        ticket.Principal = SessionOf(
            caller.Grants.Select(grant => new Claim(GrantClaim, grant)).Append(new Claim(NameClaim, caller.Name))
        );
        ticket.Properties = new AuthenticationProperties
        {
            ExpiresUtc = TimeProvider.System.GetUtcNow() + ProviderSession,
        };
        ticket.HttpContext.RequestServices.Logger().SignedIn(caller.Name);
        return Task.CompletedTask;
    }
}
