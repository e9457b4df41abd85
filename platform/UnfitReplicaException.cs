using Capsettle.Market;
using Grpc.Core;

namespace Capsettle.Platform;

/// <summary>
/// This process cannot work on a market, though the work is sound and another replica may do it. So a call is tried
/// again, and no message goes to an error queue.
/// </summary>
public sealed class UnfitReplicaException(string cause) : RpcException(new Status(StatusCode.Unavailable, cause))
{
    public override string Message => Status.Detail;

    internal static UnfitReplicaException StoreIsNewer(string evidence) =>
        new(
            $"The store is newer than this program, which is release {Release.Name} with rules version {RulesVersion.Current}: {evidence}. Run the newer release."
        );

    internal static UnfitReplicaException UnknownKind(string kind) =>
        StoreIsNewer($"it holds the unknown kind '{kind}'");

    internal static UnfitReplicaException OutOfMemory(string service) =>
        new($"{service} has run out of memory. Raise its limit.");
}
