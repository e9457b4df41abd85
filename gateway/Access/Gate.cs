using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace Capsettle.Gateway.Access;

/// <summary>Decides from a request's headers who is calling, and whether that caller may use the route at all.</summary>
internal sealed class Gate(KeyRing keys, OidcProvider? provider, SignIn signIn, Limits limits, ILogger log)
{
    public async Task<Denial?> CheckAsync(HttpContext http)
    {
        if (http.GetEndpoint() is not { } route)
        {
            return new Denial(StatusCode.Unimplemented, StatusCodes.Status404NotFound, "There is no such route.");
        }

        if (route.AdmitsAnybody())
        {
            return null;
        }

        http.Response.Headers.CacheControl = "no-store";
        var (caller, denial) = await IdentifyAsync(http);
        if (caller is null || (denial = limits.CheckRate(caller, http.Response)) is not null)
        {
            return denial;
        }

        var admission = new Admission(caller, Admission.PolicyOf(route) ?? new Policy());
        if (!admission.IsPossible)
        {
            log.Refused(caller.Name, route.DisplayName);
            return Denial.Forbidden(admission.WrongRole);
        }

        http.Features.Set(admission);
        Caller.Name(http.Request, caller.Name);
        return null;
    }

    private async Task<Verification> IdentifyAsync(HttpContext http) =>
        Bearer.Of(http.Request) switch
        {
            null => await signIn.VerifyAsync(http),
            { Length: < Bearer.ShortestKey } => Verification.Failed(
                "The Authorization header is not 'Bearer' followed by an API key or a token."
            ),
            var secret => keys.Verify(Bearer.Hash(secret)) is var key
            && key.Caller is null
            && provider is not null
            && secret.AsSpan().Count('.') == 2
                ? await provider.VerifyAsync(secret, http.RequestAborted)
                : key,
        };
}
