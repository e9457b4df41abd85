using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight;

/// <summary>Joins what the five services say of their own steps. It holds no rule of the market's.</summary>
public sealed class InsightApi(Peers peers) : InsightService.InsightServiceBase
{
    public override async Task<Explanation> ExplainCharge(ExplainChargeRequest request, ServerCallContext context) =>
        await (await ViewAsync(request.Market, request.Statement, context)).ExplainAsync(request);

    public override async Task<Explanation> ExplainCredit(ExplainCreditRequest request, ServerCallContext context) =>
        await (await ViewAsync(request.Market, request.Statement, context)).ExplainAsync(request);

    public override async Task<Explanation> ExplainVerdict(ExplainVerdictRequest request, ServerCallContext context) =>
        await (await NowAsync(request.Market, context)).ExplainAsync(request);

    public override async Task<Explanation> ExplainAccreditation(
        ExplainAccreditationRequest request,
        ServerCallContext context
    ) => await (await NowAsync(request.Market, context)).ExplainAsync(request);

    public override Task<Comparison> CompareStatements(CompareStatementsRequest request, ServerCallContext context) =>
        new MarketView(peers, request.Market, context.Onward()).CompareAsync(request);

    public override async Task<Comparison> CompareMarkets(CompareMarketsRequest request, ServerCallContext context) =>
        await Comparisons.OfMarketsAsync(
            await NowAsync(request.Against, context),
            await NowAsync(request.Market, context),
            new Parties(request.Seller, request.Lse)
        );

    public override async Task<Comparison> WhatIf(WhatIfRequest request, ServerCallContext context) =>
        await (await NowAsync(request.Market, context)).WhatIfAsync(request);

    public override async Task<Reconciliation> Reconcile(ReconcileRequest request, ServerCallContext context) =>
        await new Reconciling.Reconciler(await NowAsync(request.Market, context), request).RunAsync();

    public override async Task<MonthEnd> GetMonthEnd(MonthEndRequest request, ServerCallContext context)
    {
        var asOf = DayOrToday("as_of", request.AsOf);
        return await Billing.MonthEnds.OfAsync(await NowAsync(request.Market, context), request, asOf);
    }

    public override async Task<Advice> Advise(AdviseRequest request, ServerCallContext context)
    {
        var today = DayOrToday("today", request.Today);
        return await new Advising.Adviser(await NowAsync(request.Market, context), request, today).AdviseAsync();
    }

    private static DateOnly DayOrToday(string field, string text) =>
        text.Length == 0 ? EasternTime.Of(TimeProvider.System.GetUtcNow()).Day : Names.Day(field, text);

    /// <summary>With every fact accepted before the call.</summary>
    private async Task<MarketView> NowAsync(string market, ServerCallContext context)
    {
        var view = new MarketView(peers, market, context.Onward());
        await view.CatchUpAsync();
        return view;
    }

    private async Task<MarketView> ViewAsync(string market, long statement, ServerCallContext context)
    {
        var view = new MarketView(peers, market, context.Onward());
        return statement == 0
            ? await NowAsync(market, context)
            : await view.AtAsync(await view.StatementAsync(statement));
    }
}
