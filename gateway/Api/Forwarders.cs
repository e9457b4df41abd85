using Capsettle.Contracts;
using Capsettle.Gateway.Access;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Api;

// Calls that one service answers alone are passed on as they are.

public sealed class CommitmentsFront(Peers peers) : CommitmentsService.CommitmentsServiceBase
{
    public override Task<ListPositionsResponse> ListPositions(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListPositionsAsync(request, context.Onward()).ResponseAsync;

    public override Task<MarketDirectory> GetDirectory(ListRequest request, ServerCallContext context) =>
        peers.Commitments.GetDirectoryAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListResourcesResponse> ListResources(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListResourcesAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListVerdictsResponse> ListVerdicts(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListVerdictsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListCommitmentsResponse> ListCommitments(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListCommitmentsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPurchasesResponse> ListPurchases(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListPurchasesAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPricesResponse> ListPrices(ListRequest request, ServerCallContext context) =>
        peers.Commitments.ListPricesAsync(request, context.Onward()).ResponseAsync;
}

public sealed class TestingFront(Peers peers) : TestingService.TestingServiceBase
{
    public override Task<ListTestsResponse> ListTests(ListRequest request, ServerCallContext context) =>
        peers.Testing.ListTestsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListFrrAdditionsResponse> ListFrrAdditions(ListRequest request, ServerCallContext context) =>
        peers.Testing.ListFrrAdditionsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListComplianceResponse> ListCompliance(ListRequest request, ServerCallContext context) =>
        peers.Testing.ListComplianceAsync(request, context.Onward()).ResponseAsync;
}

/// <summary>Charges calls no other service, so what the others' problems put in doubt is added here.</summary>
public sealed class ChargesFront(Peers peers) : ChargesService.ChargesServiceBase
{
    public override async Task<ListChargesResponse> ListCharges(ListRequest request, ServerCallContext context)
    {
        var problems = peers.ProblemGapsAsync(request, context.CancellationToken);
        var reply = await FrrCharges.ListAsync(peers, request, context.Onward());
        reply.Wholeness = (await problems).Added(reply.Wholeness, request.SellersLines());
        return reply;
    }

    public override Task<ListStopLossesResponse> ListStopLosses(ListRequest request, ServerCallContext context) =>
        peers.Charges.ListStopLossesAsync(request, context.Onward()).ResponseAsync;

    public override async Task<ListForfeitsResponse> ListForfeits(ListRequest request, ServerCallContext context)
    {
        var problems = peers.ProblemGapsAsync(request, context.CancellationToken);
        var reply = await peers.Charges.ListForfeitsAsync(request, context.Onward());
        reply.Wholeness = (await problems).Added(reply.Wholeness, request.SellersForfeits());
        return reply;
    }
}

public sealed class AllocationFront(Peers peers, ConfirmedFacts? confirmed = null)
    : AllocationService.AllocationServiceBase
{
    public override Task<ListCreditsResponse> ListCredits(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListCreditsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListGapsResponse> ListGaps(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListGapsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPostedCreditsResponse> ListPostedCredits(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListPostedCreditsAsync(request, context.Onward()).ResponseAsync;

    public override Task<Totals> GetChargeTotals(ListRequest request, ServerCallContext context) =>
        peers.Allocation.GetChargeTotalsAsync(request, context.Onward()).ResponseAsync;

    public override Task<Totals> GetCreditTotals(ListRequest request, ServerCallContext context) =>
        peers.Allocation.GetCreditTotalsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListBillResponse> ListBill(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListBillAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPerformanceIntervalsResponse> ListPerformanceIntervals(
        ListRequest request,
        ServerCallContext context
    ) => peers.Allocation.ListPerformanceIntervalsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPerformanceLinesResponse> ListPerformanceLines(
        ListRequest request,
        ServerCallContext context
    ) => peers.Allocation.ListPerformanceLinesAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListPerformanceTotalsResponse> ListPerformanceTotals(
        ListRequest request,
        ServerCallContext context
    ) => peers.Allocation.ListPerformanceTotalsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListSettledHoursResponse> ListSettledHours(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListSettledHoursAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListMarketLinesResponse> ListMarketLines(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListMarketLinesAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListObligationsResponse> ListObligations(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListObligationsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ClosePeriodResponse> ClosePeriod(ClosePeriodRequest request, ServerCallContext context) =>
        confirmed?.CloseAsync(request, context)
        ?? peers.Allocation.ClosePeriodAsync(request, context.Onward()).ResponseAsync;

    public override async Task<ClosePreview> PreviewClose(PreviewCloseRequest request, ServerCallContext context)
    {
        var refused = confirmed is null ? [] : await confirmed.RefusedAsync(request.Market, context);
        var preview = await peers.Allocation.PreviewCloseAsync(request, context.Onward());
        preview.Warnings.Replace([.. refused, .. preview.Warnings]);
        return preview;
    }

    public override async Task<OutOfDatePeriods> ListOutOfDate(MarketRequest request, ServerCallContext context)
    {
        // "None" must hold for every fact that a close would wait for.
        if (confirmed is not null)
        {
            await confirmed.AwaitStoredAsync(context);
        }

        await peers.CatchUpAsync(request.Market, Services.Flow, context.CancellationToken);
        return await peers.Allocation.ListOutOfDateAsync(request, context.Onward());
    }

    public override Task<ListClosingsResponse> ListClosings(ListRequest request, ServerCallContext context) =>
        peers.Allocation.ListClosingsAsync(request, context.Onward()).ResponseAsync;

    public override Task<ListStatementsResponse> ListStatements(
        ListStatementsRequest request,
        ServerCallContext context
    ) => peers.Allocation.ListStatementsAsync(request, context.Onward()).ResponseAsync;

    public override Task<Statement> GetStatement(GetStatementRequest request, ServerCallContext context) =>
        peers.Allocation.GetStatementAsync(request, context.Onward()).ResponseAsync;
}
