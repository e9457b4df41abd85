using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Capsettle.Gateway.Access;

/// <summary>Answers one call for a seller or LSE. <paramref name="answer"/> gives what an operator would get.</summary>
internal delegate Task<TReply> PartyRule<TRequest, TReply>(
    Party party,
    TRequest request,
    Func<TRequest, Task<TReply>> answer
);

/// <summary>The rule of each method whose scope is SCOPE_RULE. One that is not here is refused to sellers and LSEs.</summary>
internal static class PartyRules
{
    private static readonly Dictionary<string, PartyRule<IMessage, IMessage>> ByMethod = new([
        For<RequestReplacementRequest, Outcome>(
            MarketService.Descriptor,
            "RequestReplacement",
            SellerRequests.FileAsync
        ),
        For<ListFactsRequest, ListFactsResponse>(MarketService.Descriptor, "ListFacts", FactsAsync),
        For<ListRequest, ListProblemsResponse>(MarketService.Descriptor, "ListProblems", ProblemsAsync),
        For<ListRequest, ListGapsResponse>(MarketService.Descriptor, "ListGaps", GapsAsync),
        For<MarketRequest, MarketStatus>(MarketService.Descriptor, "GetStatus", StatusAsync),
        // The list keeps every caller but an operator to its own, whether or not that is a party.
        For<ListScratchMarketsRequest, ListScratchMarketsResponse>(
            MarketService.Descriptor,
            "ListScratchMarkets",
            (_, request, answer) => answer(request)
        ),
        For<ListRequest, ListClosingsResponse>(AllocationService.Descriptor, "ListClosings", ClosingsAsync),
        For<MarketRequest, OutOfDatePeriods>(AllocationService.Descriptor, "ListOutOfDate", OutOfDateAsync),
        For<GetStatementRequest, Statement>(AllocationService.Descriptor, "GetStatement", StatementAsync),
        For<ExplainChargeRequest, Explanation>(InsightService.Descriptor, "ExplainCharge", InsightRules.ChargeAsync),
        For<ExplainCreditRequest, Explanation>(InsightService.Descriptor, "ExplainCredit", InsightRules.CreditAsync),
        For<CompareStatementsRequest, Comparison>(
            InsightService.Descriptor,
            "CompareStatements",
            InsightRules.StatementsAsync
        ),
        For<WhatIfRequest, Comparison>(InsightService.Descriptor, "WhatIf", InsightRules.WhatIfAsync),
        For<AdviseRequest, Advice>(InsightService.Descriptor, "Advise", InsightRules.AdviceAsync),
        For<ReconcileRequest, Reconciliation>(InsightService.Descriptor, "Reconcile", InsightRules.ReconcileAsync),
        For<MonthEndRequest, MonthEnd>(InsightService.Descriptor, "GetMonthEnd", InsightRules.MonthEndAsync),
        For<GetPostingRequest, RatingPosting>(PostingService.Descriptor, "GetPosting", PostingRules.PostingAsync),
        For<CheckOfferRequest, CheckOfferResponse>(PostingService.Descriptor, "CheckOffer", PostingRules.OfferAsync),
        For<SubmitInformationRequest, SubmissionRow>(
            PostingService.Descriptor,
            "SubmitInformation",
            PostingRules.SubmitAsync
        ),
        For<AdministrationRequest, Administration>(
            PostingService.Descriptor,
            "GetAdministration",
            PostingRules.AdministrationAsync
        ),
    ]);

    public static PartyRule<IMessage, IMessage>? Of(string method) => ByMethod.GetValueOrDefault(method);

    private static KeyValuePair<string, PartyRule<IMessage, IMessage>> For<TRequest, TReply>(
        ServiceDescriptor service,
        string method,
        PartyRule<TRequest, TReply> rule
    )
        where TRequest : IMessage
        where TReply : IMessage =>
        new($"/{service.FullName}/{method}", async (party, request, answer) =>
            await rule(party, (TRequest)request, async asked => (TReply)await answer(asked))
        );

    /// <summary>An empty page ends the list, so pages that hold only others' facts are passed over.</summary>
    private static async Task<ListFactsResponse> FactsAsync(
        Party party,
        ListFactsRequest request,
        Func<ListFactsRequest, Task<ListFactsResponse>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        var size = Page.Size(request.PageSize);
        request.PageSize = Math.Max(size, 10 * Page.Usual);
        while ((await answer(request)).Facts is [.., var last] page)
        {
            if (await page.KeepAsync(view.ShowsAsync) is { Count: > 0 } own)
            {
                return new ListFactsResponse { Facts = { own.Take(size) } };
            }

            request.After = last.Entry;
        }

        return new ListFactsResponse();
    }

    private static async Task<ListProblemsResponse> ProblemsAsync(
        Party party,
        ListRequest request,
        Func<ListRequest, Task<ListProblemsResponse>> answer
    )
    {
        var view = await PartyView.OfAsync(party);
        var all = await Page.AllAsync(request, answer, reply => (reply.Problems, reply.NextPageToken));
        var ofNoOther = all.FindAll(party.IsAllThatIsToldOf);
        var own = await ofNoOther.KeepAsync(problem => view.ShowsAsync(problem.Table, problem.Key));
        if (own.Exists(problem => problem.Withholds.Count > 0))
        {
            var gaps = await view.GapsAsync();
            own = own.ConvertAll(problem => problem.Clone());
            own.ForEach(problem => problem.Withholds.Replace(gaps.OwnPartOf(problem.Withholds)));
        }

        var (rows, next) = Page.Of(own, request, Page.VersionOf(own));
        return new ListProblemsResponse { Problems = { rows }, NextPageToken = next };
    }

    private static async Task<ListGapsResponse> GapsAsync(
        Party party,
        ListRequest request,
        Func<ListRequest, Task<ListGapsResponse>> answer
    )
    {
        var gaps = await (await PartyView.OfAsync(party)).GapsAsync();
        var all = await Page.AllAsync(request, answer, reply => (reply.Gaps, reply.NextPageToken));
        var own = await gaps.ShownOfAsync(all);
        var (rows, next) = Page.Of(own, request, Page.VersionOf(own));
        return new ListGapsResponse { Gaps = { rows }, NextPageToken = next };
    }

    /// <summary>The cause of a failure can quote anybody's data.</summary>
    private static async Task<MarketStatus> StatusAsync(
        Party party,
        MarketRequest request,
        Func<MarketRequest, Task<MarketStatus>> answer
    )
    {
        var status = await answer(request);
        status.OutOfDate.Clear();
        status.OutOfDateUnknown = "";
        foreach (var service in status.Services.Where(service => service.Progress is { Failure.Length: > 0 }))
        {
            service.Progress.Failure = "It cannot store its work. An operator can see why.";
        }

        return status;
    }

    private static async Task<Statement> StatementAsync(
        Party party,
        GetStatementRequest request,
        Func<GetStatementRequest, Task<Statement>> answer
    ) => party.RequireOwn(await answer(request));

    /// <summary>Only the periods in which the caller would get a new statement.</summary>
    private static async Task<OutOfDatePeriods> OutOfDateAsync(
        Party party,
        MarketRequest request,
        Func<MarketRequest, Task<OutOfDatePeriods>> answer
    )
    {
        var gaps = await (await PartyView.OfAsync(party)).GapsAsync();
        var all = await answer(request);
        var own = all.Periods.Select(bill =>
            bill.With(
                bill.Statements.Where(one => party.Is(one.Role, one.Party)),
                gaps.OwnPartOf(bill.Wholeness.Withheld)
            )
        );
        return new OutOfDatePeriods { Periods = { own.Where(bill => bill.Statements.Count > 0) } };
    }

    private static async Task<ListClosingsResponse> ClosingsAsync(
        Party party,
        ListRequest request,
        Func<ListRequest, Task<ListClosingsResponse>> answer
    )
    {
        var gaps = await (await PartyView.OfAsync(party)).GapsAsync();
        var reply = await answer(request);
        foreach (var closing in reply.Closings)
        {
            closing.Withheld.Replace(await gaps.ShownOfAsync(closing.Withheld));
        }

        return reply;
    }
}
