using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>Answers that say what the caller must change.</summary>
public static class Refusal
{
    public static RpcException Invalid(string cause) => new(new Status(StatusCode.InvalidArgument, cause));

    public static RpcException NotFound(string cause) => new(new Status(StatusCode.NotFound, cause));

    public static RpcException Forbidden(string cause) => new(new Status(StatusCode.PermissionDenied, cause));

    public static RpcException NotNow(string cause) => new(new Status(StatusCode.FailedPrecondition, cause));

    public static RpcException Exhausted(string cause) => new(new Status(StatusCode.ResourceExhausted, cause));

    /// <summary>The same call may succeed if it is made again.</summary>
    public static RpcException Overtaken(string cause) => new(new Status(StatusCode.Aborted, cause));
}
