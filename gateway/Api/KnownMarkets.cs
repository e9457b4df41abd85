using System.Collections.Concurrent;
using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Access;
using Capsettle.Platform.Calls;
using Google.Protobuf;
using Grpc.Core;
using Grpc.Core.Interceptors;

namespace Capsettle.Gateway.Api;

/// <summary>
/// Answers "not found" for a market that nothing was ever sent to. A misspelt name would otherwise read as a market in
/// which nobody owes anything.
/// </summary>
internal sealed class KnownMarkets(Peers peers, ConfirmedFacts? confirmed = null) : Interceptor
{
    private const int MostRemembered = 10_000;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<string, bool> known = [];

    public override async Task<TResponse> UnaryServerHandler<TRequest, TResponse>(
        TRequest request,
        ServerCallContext context,
        UnaryServerMethod<TRequest, TResponse> continuation
    )
    {
        if (request is IMessage asked && NeedsItsMarket(asked, context))
        {
            await RequireAsync(asked.Text("market") ?? "", asked, context);
            if (asked is CompareMarketsRequest comparison)
            {
                await RequireAsync(comparison.Against, asked, context);
            }
        }

        return await continuation(request, context);
    }

    /// <summary>A call that sends something makes its market, and deleting one that is not there does no harm.</summary>
    private static bool NeedsItsMarket(IMessage request, ServerCallContext context) =>
        request is not (SubmitRequest or RequestReplacementRequest or StartStudyRequest or SubmitInformationRequest)
        && !IsCallOf(context, "DropMarket");

    private static bool IsCallOf(ServerCallContext context, string method) =>
        context.Method == $"/{MarketService.Descriptor.FullName}/{method}";

    /// <summary>Access control refuses such a call next, and must not first tell whether the market exists.</summary>
    private static bool IsAnothersScratch(string market, ServerCallContext context) =>
        context.GetHttpContext().Features.Get<Admission>()?.Caller is { } caller
        && !caller.Has(Roles.Operator)
        && market.StartsWith(Markets.Scratch, StringComparison.Ordinal)
        && !market.StartsWith(caller.ScratchPrefix, StringComparison.Ordinal);

    private async Task RequireAsync(string market, IMessage request, ServerCallContext context)
    {
        // The services refuse a name that no market can have, and say why.
        var isExempt = Markets.OrLive(market) == Markets.Live || !Markets.IsValid(market);
        if (isExempt || IsAnothersScratch(market, context) || await ExistsAsync(market, context))
        {
            return;
        }

        // The facts that make the market may still be on the queue.
        if (request is ClosePeriodRequest && confirmed is not null)
        {
            await confirmed.AwaitStoredAsync(context);
            if (await ExistsAsync(market, context))
            {
                return;
            }
        }

        throw Refusal.NotFound($"market: there is no market '{market}'. A market is made by sending it facts.");
    }

    /// <summary>One service that has the market is enough. To say that none has, all must answer.</summary>
    private async Task<bool> ExistsAsync(string market, ServerCallContext context)
    {
        if (known.ContainsKey(market))
        {
            return true;
        }

        var answers = Services.All.Select(service => AskAsync(service, market, context.CancellationToken)).ToList();
        await foreach (var answer in Task.WhenEach(answers))
        {
            if ((await answer).Exists)
            {
                Remember(market);
                return true;
            }
        }

        var outage = (await Task.WhenAll(answers))
            .Select(answer => answer.Outage)
            .FirstOrDefault(one => one is not null);
        if (outage is null)
        {
            return false;
        }

        // The status must answer while a service is down, and will say that it is.
        if (IsCallOf(context, "GetStatus"))
        {
            return true;
        }

        throw outage;
    }

    private async Task<(bool Exists, RpcException? Outage)> AskAsync(
        string service,
        string market,
        CancellationToken cancel
    )
    {
        try
        {
            var options = new CallOptions(deadline: DateTime.UtcNow + Patience, cancellationToken: cancel);
            var reply = await peers.Node(service).FindMarketAsync(new MarketRequest { Market = market }, options);
            return (reply.Exists, null);
        }
        catch (RpcException outage)
        {
            var cause = $"Whether there is a market '{market}' is not known without {service}. {outage.Status.Detail}";
            return (false, new RpcException(new Status(StatusCode.Unavailable, cause)));
        }
    }

    /// <summary>A market never stops existing: the services themselves answer for one that was deleted.</summary>
    private void Remember(string market)
    {
        if (known.Count >= MostRemembered)
        {
            known.Clear();
        }

        known[market] = true;
    }
}
