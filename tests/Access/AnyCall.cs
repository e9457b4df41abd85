using Google.Api;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace Capsettle.Tests.Access;

/// <summary>Calls a method that is known only by its name or its descriptor.</summary>
internal static class AnyCall
{
    private static readonly Marshaller<byte[]> Raw = Marshallers.Create(bytes => bytes, bytes => bytes);

    /// <summary>The path is "/package.Service/Method".</summary>
    public static async Task<(Status Status, byte[] Reply)> GrpcAsync(
        this CallInvoker calls,
        string path,
        byte[] request,
        Metadata? headers = null
    )
    {
        try
        {
            var method = new Method<byte[], byte[]>(MethodType.Unary, path.Split('/')[1], path.Split('/')[2], Raw, Raw);
            return (Status.DefaultSuccess, await calls.AsyncUnaryCall(method, null, new CallOptions(headers), request));
        }
        catch (RpcException refusal)
        {
            return (refusal.Status, []);
        }
    }

    /// <summary>What the caller is told, as text: the reply or the refusal.</summary>
    public static async Task<(bool IsAnswered, string Text)> GrpcAsync(
        this Guarded gateway,
        MethodDescriptor method,
        IMessage request,
        string secret
    )
    {
        var (status, reply) = await gateway
            .Calls(secret)
            .GrpcAsync($"/{method.Service.FullName}/{method.Name}", request.ToByteArray());
        return status.StatusCode == StatusCode.OK
            ? (true, $"{method.OutputType.Parser.ParseFrom(reply)}")
            : (false, $"{status.StatusCode}: {status.Detail}");
    }

    public static async Task<(bool IsAnswered, string Text)> JsonAsync(
        this Guarded gateway,
        MethodDescriptor method,
        IMessage request,
        string secret
    )
    {
        var rule = method.GetOptions().GetExtension(AnnotationsExtensions.Http);
        var (path, query) = (rule.Get + rule.Post + rule.Delete, new List<string>());
        foreach (var field in method.InputType.Fields.InDeclarationOrder())
        {
            var value = Uri.EscapeDataString($"{field.Accessor.GetValue(request)}");
            query.AddRange(
                path.Contains($"{{{field.Name}}}") || rule.Body != "" || value is "" or "0" or "False"
                    ? []
                    : [$"{field.JsonName}={value}"]
            );
            path = path.Replace($"{{{field.Name}}}", value);
        }

        var reply = await gateway.SendAsync(
            $"{rule.PatternCase}",
            $"{path}?{string.Join('&', query)}",
            secret,
            rule.Body == "" ? null : $"{request}"
        );
        return (reply.Status == 200, reply.Body);
    }
}
