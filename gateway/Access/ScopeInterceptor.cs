using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Microsoft.Extensions.Logging;

namespace Capsettle.Gateway.Access;

/// <summary>The part of a policy that needs the request itself: whose market it names, and whose rows it asks for. JSON calls pass here too.</summary>
internal sealed class ScopeInterceptor(Peers peers, IServiceProvider host) : Interceptor
{
    private readonly ILogger log = host.Logger();

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        // The gate leaves none on a route that is open to anybody.
        if (context.GetHttpContext().Features.Get<Admission>() is not { } admission)
        {
            return await continuation(request, context);
        }

        try
        {
            return (TResponse)
                await AnswerAsync(admission, (IMessage)request, context, async asked =>
                    (IMessage)await continuation((TRequest)asked, context)
                );
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.PermissionDenied)
        {
            log.Refused(admission.Caller.Name, context.Method);
            throw;
        }
    }

    private Task<IMessage> AnswerAsync(
        Admission admission,
        IMessage request,
        ServerCallContext context,
        Func<IMessage, Task<IMessage>> answer
    )
    {
        var caller = admission.Caller;
        var policy = admission.Policy;
        var market = request.Text("market") ?? "";
        string[] markets =
        [
            market,
            .. request is CompareMarketsRequest other ? [other.Against] : Array.Empty<string>(),
        ];
        if (
            !caller.Has(Roles.Operator)
            && Array.Exists(markets, name => name.StartsWith(Markets.Scratch, StringComparison.Ordinal) && !IsOwn(name))
        )
        {
            throw Refusal.Forbidden($"market: the scratch markets of {caller.Name} start with {caller.ScratchPrefix}.");
        }

        if (admission.IsWhole || (policy.Scratch && Array.TrueForAll(markets, IsOwn)))
        {
            return answer(request);
        }

        var party = new Party(caller, admission.PartyRoles, peers, market, context.CancellationToken);
        return (admission.PartyRoles.Count == 0 ? Scope.Unspecified : policy.Scope) switch
        {
            Scope.Filter => answer(party.Narrow(request)),
            Scope.Rule when PartyRules.Of(context.Method) is { } rule => rule(party, request, answer),
            _ => throw Refusal.Forbidden(admission.WrongRole),
        };

        bool IsOwn(string name) => name.StartsWith(caller.ScratchPrefix, StringComparison.Ordinal);
    }
}
