using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Gateway.Access;

/// <summary>Keeps explanations, comparisons, what-ifs and advice to the caller's own.</summary>
internal static class InsightRules
{
    public static async Task<Explanation> ChargeAsync(
        Party party,
        ExplainChargeRequest request,
        Func<ExplainChargeRequest, Task<Explanation>> answer
    )
    {
        party.Narrow(request).OwnOnly = true;
        var view = await PartyView.OfAsync(party);
        view.RequireHeld(request.Resource);
        return await WithoutHintsAsync(answer(request));
    }

    public static Task<Explanation> CreditAsync(
        Party party,
        ExplainCreditRequest request,
        Func<ExplainCreditRequest, Task<Explanation>> answer
    )
    {
        party.Narrow(request).OwnOnly = true;
        return WithoutHintsAsync(answer(request));
    }

    public static async Task<Comparison> StatementsAsync(
        Party party,
        CompareStatementsRequest request,
        Func<CompareStatementsRequest, Task<Comparison>> answer
    )
    {
        await party.StatementAsync(request.Statement);
        if (request.Against != 0)
        {
            await party.StatementAsync(request.Against);
        }

        return await KeepOwnAsync(await answer(request), await PartyView.OfAsync(party), tried: []);
    }

    public static async Task<Comparison> WhatIfAsync(
        Party party,
        WhatIfRequest request,
        Func<WhatIfRequest, Task<Comparison>> answer
    )
    {
        party.Narrow(request);
        var view = await PartyView.OfAsync(party);
        var tried = await new WhatIfCheck(party, view, request).RunAsync();
        return await KeepOwnAsync(await WithoutHintsAsync(answer(request)), view, tried);
    }

    public static async Task<Advice> AdviceAsync(
        Party party,
        AdviseRequest request,
        Func<AdviseRequest, Task<Advice>> answer
    )
    {
        var advice = await WithoutHintsAsync(answer(party.Narrow(request)));
        var gaps = await (await PartyView.OfAsync(party)).GapsAsync();
        advice.Gaps.Replace(await gaps.ShownOfAsync(advice.Gaps));
        return advice;
    }

    public static async Task<Reconciliation> ReconcileAsync(
        Party party,
        ReconcileRequest request,
        Func<ReconcileRequest, Task<Reconciliation>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        party.Narrow(request);
        foreach (var billed in request.Billed)
        {
            party.RequireOwnNames(billed);
            view.RequireHeld(billed.Resource);
        }

        var reconciliation = await WithoutHintsAsync(answer(request));
        var gaps = await view.GapsAsync();
        foreach (var difference in reconciliation.Differences)
        {
            var ofGaps = await gaps.ShownOfAsync(difference.Leads.Select(lead => lead.Gap).OfType<Gap>());
            var tried = await difference
                .Leads.Where(lead => lead.Gap is null)
                .KeepAsync(async lead => (await lead.Facts.KeepAsync(view.ShowsAsync)).Count == lead.Facts.Count);
            difference.Leads.Replace([.. ofGaps.Select(Lead.Of), .. tried]);
        }

        return reconciliation;
    }

    public static async Task<MonthEnd> MonthEndAsync(
        Party party,
        MonthEndRequest request,
        Func<MonthEndRequest, Task<MonthEnd>> answer
    )
    {
        var monthEnd = await WithoutHintsAsync(answer(party.Narrow(request)));
        var view = await PartyView.OfAsync(party);
        var own = await monthEnd.Assumptions.KeepAsync(assumption => view.ShowsAsync(assumption.Fact));
        own.ForEach(assumption => assumption.Sellers.Clear());
        monthEnd.AssumesForOthers |= own.Count < monthEnd.Assumptions.Count;
        monthEnd.Assumptions.Replace(own);
        monthEnd.Gaps.Replace(await (await view.GapsAsync()).ShownOfAsync(monthEnd.Gaps));
        return monthEnd;
    }

    /// <summary>The names nearest to one that is not found may be anybody's.</summary>
    private static async Task<T> WithoutHintsAsync<T>(Task<T> answer)
    {
        try
        {
            return await answer;
        }
        catch (RpcException refusal) when (refusal.StatusCode == StatusCode.NotFound)
        {
            throw Refusal.NotFound(refusal.Status.Detail.Split(" Did you mean ")[0]);
        }
    }

    /// <summary>A difference can be caused by another party's fact. It then stands without that cause.</summary>
    private static async Task<Comparison> KeepOwnAsync(Comparison comparison, PartyView view, HashSet<string> tried)
    {
        var kept = (
            await comparison
                .Facts.Index()
                .KeepAsync(async fact =>
                    tried.Contains($"{fact.Item.Table} {fact.Item.Key}")
                    || (await ShowsAsync(fact.Item.Before) && await ShowsAsync(fact.Item.After))
                )
        ).ConvertAll(fact => fact.Index);
        comparison.Facts.Replace(kept.Select(place => comparison.Facts[place]));
        foreach (var causes in comparison.Causes)
        {
            causes.Replace(causes.Select(place => kept.BinarySearch(place)).Where(place => place >= 0));
        }

        var gaps = await view.GapsAsync();
        foreach (var listed in new[] { comparison.NewGaps, comparison.ClosedGaps })
        {
            listed.Replace(await gaps.ShownOfAsync(listed, gap => tried.Contains($"{gap.Table} {gap.Key}")));
        }

        return comparison;

        async ValueTask<bool> ShowsAsync(CitedFact? cited) => cited is null || await view.ShowsAsync(FactOf(cited));
    }

    private static Fact FactOf(CitedFact cited)
    {
        var table = FactTable.Named(cited.Table)!;
        var row = table.NewRow();
        foreach (
            var (column, value) in table.Columns.Join(
                cited.Values,
                column => column.Name,
                value => value.Column,
                (column, value) => (column, value.Value)
            )
        )
        {
            column.Set(row, value);
        }

        return table.Wrap(row);
    }
}
