using Capsettle.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;

namespace Capsettle.Platform.Access;

/// <summary>The policy of a route that no .proto file of ours describes.</summary>
public static class RoutePolicy
{
    private const string Anybody = "anybody";

    /// <summary>Opens a route to callers without a credential. Such a route must hold no market data.</summary>
    public static T AdmitAnybody<T>(this T route)
        where T : IEndpointConventionBuilder => route.Admit(Anybody);

    /// <summary>Opens a route to these roles. A seller or LSE among them sees the whole answer.</summary>
    public static T Admit<T>(this T route, string roles)
        where T : IEndpointConventionBuilder => route.WithMetadata(new Policy { Roles = roles, Scope = Scope.Public });

    public static bool AdmitsAnybody(this Endpoint? route) => route?.Metadata.GetMetadata<Policy>()?.Roles == Anybody;
}
