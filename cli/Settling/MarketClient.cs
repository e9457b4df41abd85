using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Cli.Settling;

/// <summary>One market behind the gateway's API, whether that is in this process or on a server.</summary>
internal sealed class MarketClient(CallInvoker calls, string market, CancellationToken cancel)
{
    public string Name => market;

    /// <summary>The days that a list without days of its own is kept to.</summary>
    public DateSpan Days { get; private init; } = Spans.Always;

    /// <summary>Whether the market is one run's, in this process, with every year's books in memory at once.</summary>
    public bool IsInMemory { get; init; }

    public CallOptions Options => new(cancellationToken: cancel);

    public MarketService.MarketServiceClient Market => new(calls);

    public ErrorQueueService.ErrorQueueServiceClient Errors => new(calls);

    public CommitmentsService.CommitmentsServiceClient Commitments => new(calls);

    public TestingService.TestingServiceClient Testing => new(calls);

    public ChargesService.ChargesServiceClient Charges => new(calls);

    public AllocationService.AllocationServiceClient Allocation => new(calls);

    public StudyService.StudyServiceClient Studies => new(calls);

    public PostingService.PostingServiceClient Postings => new(calls);

    public InsightService.InsightServiceClient Insight => new(calls);

    /// <summary>Another market behind the same gateway.</summary>
    public MarketClient Beside(string name) => new(calls, name, cancel);

    public MarketClient KeptTo(DateSpan days) => new(calls, market, cancel) { Days = days };

    /// <summary>A fact without a revision corrects the one that stands, where it differs.</summary>
    public async Task<List<Outcome>> SubmitAsync(IEnumerable<Fact> facts)
    {
        var outcomes = new List<Outcome>();
        await SubmitAsync(facts, (_, outcome) => outcomes.Add(outcome));
        return outcomes;
    }

    /// <summary>The same for any number of facts. Each is let go once <paramref name="answered"/> has its outcome.</summary>
    public async Task SubmitAsync(IEnumerable<Fact> facts, Action<Fact, Outcome> answered)
    {
        // The next call is made ready while a service stores the one before it.
        var storing = Task.CompletedTask;
        foreach (var batch in FactBatches.Of(facts, RemoteCalls.LargestRequest / 2))
        {
            await storing;
            storing = StoreAsync(
                new SubmitRequest
                {
                    Market = market,
                    Revise = true,
                    Facts = { batch },
                }
            );
        }

        await storing;

        async Task StoreAsync(SubmitRequest request)
        {
            var reply = await Market.SubmitAsync(request, Options);
            for (var i = 0; i < request.Facts.Count; i++)
            {
                answered(request.Facts[i], reply.Outcomes[i]);
            }
        }
    }

    public async Task CatchUpAsync() => await Market.CatchUpAsync(new MarketRequest { Market = market }, Options);

    public async Task<List<Problem>> ProblemsOnceCaughtUpAsync()
    {
        await Market.CatchUpAsync(new MarketRequest { Market = market, FindProblems = true }, Options);
        return await ProblemsAsync();
    }

    public Task<List<Problem>> ProblemsAsync() =>
        AllAsync(Market.ListProblemsAsync, reply => (reply.Problems, reply.NextPageToken));

    public Task<List<Gap>> GapsAsync() => AllAsync(Market.ListGapsAsync, reply => (reply.Gaps, reply.NextPageToken));

    public Task<List<TRow>> AllAsync<TReply, TRow>(
        Func<ListRequest, CallOptions, AsyncUnaryCall<TReply>> list,
        Func<TReply, (IEnumerable<TRow>, string)> rowsOf,
        ListRequest? filter = null
    )
    {
        var request = new ListRequest { Start = Days.StartText(), End = Days.EndText() };
        request.MergeFrom(filter);
        request.Market = market;
        return Page.AllAsync(request, page => list(page, Options).ResponseAsync, rowsOf);
    }
}
