using Capsettle.Contracts;
using Capsettle.Gateway.Scratch;
using Capsettle.Insight;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

/// <summary>The calls that take several services to answer.</summary>
public sealed class MarketApi(Peers peers, ConfirmedFacts? confirmed = null, ScratchMarkets? scratch = null)
    : MarketService.MarketServiceBase
{
    public override async Task<SubmitResponse> Submit(SubmitRequest request, ServerCallContext context) =>
        request.Series is null
            ? new SubmitResponse { Outcomes = { await peers.SubmitAsync(request, context.Onward()) } }
            : await peers.SubmitSeriesAsync(request, context.Onward());

    public override Task<ListFactsResponse> ListFacts(ListFactsRequest request, ServerCallContext context) =>
        peers
            .Node(FactTable.Named(request.Table)?.Rule.Owner ?? Services.Commitments)
            .ListFactsAsync(request, context.Onward())
            .ResponseAsync;

    public override async Task<Outcome> RequestReplacement(RequestReplacementRequest request, ServerCallContext context)
    {
        var fact = new Fact
        {
            Revision = request.Revision == 0 ? 1 : request.Revision,
            Origin = "a call to the API",
            Replacements = request.Request ?? new ReplacementFact(),
        };
        return (
            await peers.SubmitAsync(
                new SubmitRequest
                {
                    Market = request.Market,
                    AwaitVerdicts = true,
                    Facts = { fact },
                },
                context.Onward()
            )
        )[0];
    }

    public override Task<Verdict> ApproveReplacement(ApproveReplacementRequest request, ServerCallContext context) =>
        new OperatorApproval(peers, request, context).GiveAsync();

    public override async Task<MarketStatus> GetStatus(MarketRequest request, ServerCallContext context)
    {
        var queue = confirmed?.StatusAsync(request.Market, context.CancellationToken);
        var outOfDate = OutOfDateStatus.OfAsync(peers, request, context.Onward());
        var services = await Task.WhenAll(
            Services.All.Select(service => StatusAsync(service, request.Market, context))
        );
        foreach (var receiver in services.Where(status => status.Progress is not null))
        {
            receiver.Lag = receiver.Progress.LagBehind(services.Select(sender => sender.Progress).OfType<Progress>());
        }

        var answering = services.Select(service => service.Progress).OfType<Progress>().ToList();
        var doubts = await peers.DoubtsAsync(request.Market, answering, context.CancellationToken);
        return new MarketStatus(await outOfDate)
        {
            Services = { services },
            Doubts = { doubts },
            FactsQueue = queue is null ? null : await queue,
        };
    }

    public override Task<RecoverResponse> Recover(RecoverRequest request, ServerCallContext context) =>
        peers.RecoverAsync(request, context.Onward());

    public override async Task<CatchUpResponse> CatchUp(MarketRequest request, ServerCallContext context)
    {
        if (request.FindProblems)
        {
            await peers.CatchUpAndFindProblemsAsync(request.Market, context.CancellationToken);
        }
        else
        {
            await peers.CatchUpAsync(request.Market, Services.Flow, context.CancellationToken);
        }

        return new CatchUpResponse();
    }

    public override async Task<ListProblemsResponse> ListProblems(ListRequest request, ServerCallContext context)
    {
        var problems = await peers.ProblemsAsync(request, context.CancellationToken);
        problems.AddRange(await AbsentOwners.WarningsAsync(peers, request.Market, context.Onward()));
        var page = Page.Of(problems, request, Page.VersionOf(problems));
        return new ListProblemsResponse { Problems = { page.Rows }, NextPageToken = page.Next };
    }

    public override async Task<ListGapsResponse> ListGaps(ListRequest request, ServerCallContext context)
    {
        // A problem can put other days in doubt than its own, so the days asked for are applied here.
        var days = request.Days();
        var problems = peers.FaultsAsync(request.Market, request.Days(), context.CancellationToken);
        OwnSeller? ownSeller = null;
        var missing = await Page.AllAsync(
            request,
            async page => await peers.Allocation.ListGapsAsync(page, context.Onward()),
            reply =>
            {
                ownSeller = reply.OwnSeller;
                return (reply.Gaps, reply.NextPageToken);
            }
        );
        var gaps = Gap.Join(missing, await problems)
            .Where(gap => gap.Meets(days))
            .Where(gap => ownSeller is null || ownSeller.IsTouchedBy(gap))
            .InOrder(Gap.Columns)
            .ToList();
        var (rows, next) = Page.Of(gaps, request, Page.VersionOf(gaps));
        return new ListGapsResponse { Gaps = { rows }, NextPageToken = next };
    }

    public override Task<ListKindsResponse> ListKinds(ListKindsRequest request, ServerCallContext context) =>
        Task.FromResult(new ListKindsResponse { Kinds = { LineKinds.All.Select(KindRow.Of) } });

    public override async Task<DropMarketResponse> DropMarket(MarketRequest request, ServerCallContext context)
    {
        await peers.DropMarketAsync(request, context.Onward());
        return new DropMarketResponse();
    }

    public override Task<ListScratchMarketsResponse> ListScratchMarkets(
        ListScratchMarketsRequest request,
        ServerCallContext context
    ) => scratch?.ListAsync(context) ?? base.ListScratchMarkets(request, context);

    private async Task<ServiceStatus> StatusAsync(string service, string market, ServerCallContext context)
    {
        try
        {
            var options = context.Onward().WithDeadline(DateTime.UtcNow.AddSeconds(10));
            return new ServiceStatus
            {
                Service = service,
                Progress = await peers
                    .Node(service)
                    .GetProgressAsync(new GetProgressRequest { Market = market, WithOutbox = true }, options),
            };
        }
        catch (RpcException outage) when (outage.StatusCode is not (StatusCode.InvalidArgument or StatusCode.NotFound))
        {
            return new ServiceStatus
            {
                Service = service,
                Down = outage.Status.Detail.Length > 0 ? outage.Status.Detail : "It did not answer in time.",
            };
        }
    }
}
