using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Gateway.Access;

/// <summary>A known caller, held against the policy of the route that it asks for.</summary>
internal sealed record Admission(Principal Caller, Policy Policy)
{
    private static readonly Dictionary<string, Policy?> Declared = FrontDoor
        .Services.SelectMany(service => service.Methods)
        .ToDictionary(
            method => $"/{method.Service.FullName}/{method.Name}",
            method => method.GetOptions()?.GetExtension(AccessExtensions.Access)
        );

    /// <summary>Whether it may see and do all that the route offers.</summary>
    public bool IsWhole => Held.Any(role => !Principal.IsParty(role) || Policy.Scope == Scope.Public);

    /// <summary>Those of seller and lse in which it may call, kept to its own.</summary>
    public IReadOnlyList<string> PartyRoles =>
        [.. Held.Where(role => Principal.IsParty(role) && Policy.Scope != Scope.Unspecified)];

    /// <summary>False where nothing in the request could let it in.</summary>
    public bool IsPossible => IsWhole || PartyRoles.Count > 0 || (Policy.Scratch && Caller.Grants.Count > 0);

    public string WrongRole =>
        Policy.Roles switch
        {
            "" => "This route has no access policy, so nobody may call it.",
            "service" => "This call is for the services, behind the gateway.",
            var roles =>
                $"This needs the role {string.Join(" or ", roles.Split(' '))}, and {Caller.Name} has {(Caller.Grants.Count > 0 ? string.Join(", ", Caller.Grants) : "none")}.",
        };

    private IEnumerable<string> Held =>
        Policy.Roles.Split(' ', StringSplitOptions.RemoveEmptyEntries).Where(Caller.Has);

    /// <summary>Null for a route that nobody has given one. Only a unary call can be scoped, so a stream's must be on its route.</summary>
    public static Policy? PolicyOf(Endpoint route) =>
        route.Metadata.GetMetadata<Policy>()
        ?? (
            route.Metadata.GetMetadata<GrpcMethodMetadata>()?.Method is { Type: MethodType.Unary } method
                ? Declared.GetValueOrDefault(method.FullName)
                : null
        );
}
