using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Gateway.Api;
using Capsettle.Platform.Access;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Capsettle.Tests.Access;

/// <summary>Every route and method that the running gateway has, with every kind of credential that must not work.</summary>
[Collection(nameof(Rivals))]
public class RouteTests(Rivals rivals)
{
    private static readonly string[] Grants = ["publisher", "operator", "billing", "seller:S1", "lse:L1"];

    private List<RouteEndpoint> Guarded => RoutesOf(rivals.Gateway).FindAll(route => !route.AdmitsAnybody());

    [Fact]
    public void Every_route_has_a_policy_and_only_these_need_no_credential()
    {
        Assert.Empty(WithoutPolicy(rivals.Gateway));
        Assert.All(RoutesOf(rivals.Gateway).Where(route => route.AdmitsAnybody()), route =>
            Assert.Matches(
                @"^/($|healthz/|grpc\.health\.v1\.Health/|auth/|console/|v1/openapi\.json$)",
                route.RoutePattern.RawText
            )
        );
        Assert.All(Guarded.SelectMany(route => Admission.PolicyOf(route)!.Roles.Split(' ')), role =>
            Assert.Contains(role, $"{Roles.All} service".Split(' '))
        );
    }

    [Fact]
    public void Every_method_that_admits_a_seller_or_LSE_has_a_scope_that_can_work() =>
        Assert.All(FrontDoor.Services.SelectMany(service => service.Methods), method =>
        {
            var policy = method.GetOptions().GetExtension(AccessExtensions.Access);
            var parties = policy.Roles.Split(' ').Where(Principal.IsParty).ToList();
            Assert.Equal(parties.Count > 0, policy.Scope != Scope.Unspecified);
            Assert.Equal(
                policy.Scope == Scope.Rule,
                PartyRules.Of($"/{method.Service.FullName}/{method.Name}") is not null
            );
            Assert.True(
                policy.Scope != Scope.Filter
                    || parties.TrueForAll(role => method.InputType.FindFieldByName(role) is not null)
            );
        });

    [Fact]
    public async Task A_new_route_without_a_policy_is_found_and_is_refused_even_to_an_operator()
    {
        await using var gateway = new Guarded(rivals.Peers, url => Access.Guarded.Everything(url, rivals.Provider));
        gateway.App.MapGet("/v1/new", () => "market data");
        await gateway.StartAsync();
        Assert.Equal(["/v1/new"], WithoutPolicy(gateway));
        var reply = await gateway.SendAsync("GET", "/v1/new", Credentials.KeyOf("operator"));
        Assert.Equal((403, true), (reply.Status, reply.Body.Contains("no access policy")));
    }

    [Theory]
    [InlineData("none", "needs an API key or a token")]
    [InlineData("unknown key", "not known")]
    [InlineData("service key", "not known")]
    [InlineData("expired", "has expired")]
    [InlineData("other audience", "another audience")]
    [InlineData("other issuer", "another issuer")]
    [InlineData("other signer", "not valid")]
    [InlineData("unsigned", "not valid")]
    [InlineData("nameless", "no sub claim")]
    public async Task No_route_answers_a_credential_that_does_not_hold(string fault, string cause)
    {
        var secret = fault switch
        {
            "none" => null,
            "unknown key" => ApiKey.Make("other", Grants).Secret,
            "service key" => Credentials.ServiceKey,
            "expired" => rivals.Provider.Token("user-1", Grants, token =>
                token.Expires = DateTime.UtcNow.AddMinutes(-1)
            ),
            "other audience" => rivals.Provider.Token("user-1", Grants, token => token.Audience = "payroll"),
            "other issuer" => rivals.Provider.Token("user-1", Grants, token => token.Issuer = "https://issuer.invalid"),
            "other signer" => rivals.Provider.Token("user-1", Grants, token =>
                token.SigningCredentials = new(MockProvider.NewKey(), "RS256")
            ),
            "unsigned" => rivals.Provider.Token("user-1", Grants, token => token.SigningCredentials = null),
            _ => rivals.Provider.Token("", Grants),
        };
        Assert.InRange(Guarded.Count, 2 * FrontDoor.Services.Sum(service => service.Methods.Count), int.MaxValue);
        foreach (var route in Guarded)
        {
            var (code, message) = await TryAsync(route, secret);
            Assert.True(
                code == StatusCode.Unauthenticated && message.Contains(cause),
                $"{route.RoutePattern.RawText}: {code} {message}"
            );
        }

        Assert.DoesNotContain(secret ?? Credentials.ServiceKey, rivals.Gateway.Log);
    }

    [Theory]
    [InlineData("publisher")]
    [InlineData("operator")]
    [InlineData("billing")]
    [InlineData("seller:S1")]
    [InlineData("lse:L1")]
    [InlineData("seller:")]
    [InlineData("seller")]
    [InlineData("service")]
    public async Task A_role_gets_into_just_the_routes_that_name_it(string grant)
    {
        var token = rivals.Provider.Token("user-1", [grant]);
        foreach (
            var route in Guarded.Where(route =>
                route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method.Type is null or MethodType.Unary
                || !Grants.Contains(grant)
            )
        )
        {
            var isNamed =
                Grants.Contains(grant) && Admission.PolicyOf(route)!.Roles.Split(' ').Contains(grant.Split(':')[0]);
            var (code, message) = await TryAsync(route, token);
            var isKeptOut =
                code == StatusCode.PermissionDenied
                && (message.Contains("needs the role") || message.Contains("behind the gateway"));
            Assert.True(
                isKeptOut != isNamed && code is not (StatusCode.Unauthenticated or StatusCode.Unknown),
                $"{route.RoutePattern.RawText}: {code} {message}"
            );
        }
    }

    /// <summary>The gRPC library adds routes of its own that answer Unimplemented. They have no policy, and so are closed.</summary>
    private static List<RouteEndpoint> RoutesOf(Guarded gateway) =>
        [
            .. ((IEndpointRouteBuilder)gateway.App)
                .DataSources.SelectMany(source => source.Endpoints)
                .Cast<RouteEndpoint>()
                .Where(route =>
                    route.DisplayName?.StartsWith("gRPC - Unimplemented", StringComparison.Ordinal) != true
                ),
        ];

    private static IEnumerable<string?> WithoutPolicy(Guarded gateway) =>
        RoutesOf(gateway).Where(route => Admission.PolicyOf(route) is null).Select(route => route.RoutePattern.RawText);

    private async Task<(StatusCode Code, string Message)> TryAsync(RouteEndpoint route, string? secret)
    {
        var path = Regex.Replace(route.RoutePattern.RawText!, @"\{[^/]*\}", "1");
        if (path == route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method.FullName)
        {
            var (status, _) = await rivals.Gateway.Calls(secret).GrpcAsync(path, []);
            return (status.StatusCode, status.Detail);
        }

        var verb = route.Metadata.GetMetadata<HttpMethodMetadata>()!.HttpMethods.Single();
        var reply = await rivals.Gateway.SendAsync(verb, path, secret, verb == "POST" ? "{}" : null);
        return (
            reply.Status switch
            {
                401 => StatusCode.Unauthenticated,
                403 => StatusCode.PermissionDenied,
                500 => StatusCode.Unknown,
                _ => StatusCode.OK,
            },
            reply.Body
        );
    }
}
