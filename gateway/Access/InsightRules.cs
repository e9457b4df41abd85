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
        await (request.Against == 0 ? Task.CompletedTask : party.StatementAsync(request.Against));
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
        await advice.Gaps.RetainAsync((await PartyView.OfAsync(party)).ShowsAsync);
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
        var shown = await (
            await Page.AllAsync(
                new ListRequest { Market = party.Market },
                async page => await party.Peers.Allocation.ListGapsAsync(page, cancellationToken: party.Cancel),
                reply => (reply.Gaps, reply.NextPageToken)
            )
        ).KeepAsync(view.ShowsAsync);
        foreach (var difference in reconciliation.Differences)
        {
            await difference.Leads.RetainAsync(async lead =>
                (await lead.Facts.KeepAsync(view.ShowsAsync)).Count == lead.Facts.Count
            );

            // Its first sentence says only that some gap bears on the amount.
            foreach (
                var lead in difference.Leads.Where(lead =>
                    lead.Kind == "gap"
                    && !shown.Exists(gap =>
                        lead.Message.EndsWith($". {gap.Subject}: {gap.Message}", StringComparison.Ordinal)
                    )
                )
            )
            {
                lead.Message = $"{lead.Message.Split(". ")[0]}.";
            }
        }

        return reconciliation;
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
        foreach (
            var causes in comparison
                .Lines.Select(line => line.Causes)
                .Concat(comparison.Parties.Select(one => one.Causes))
        )
        {
            causes.Replace(causes.Select(place => kept.BinarySearch(place)).Where(place => place >= 0));
        }

        foreach (var gaps in new[] { comparison.NewGaps, comparison.ClosedGaps })
        {
            await gaps.RetainAsync(async gap => tried.Contains(gap.Subject) || await view.ShowsAsync(gap));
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
