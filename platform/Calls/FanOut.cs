using Capsettle.Contracts;
using Capsettle.Platform.Coordination;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>Calls that go to several services at once.</summary>
public static class FanOut
{
    public const int MostFacts = 50_000;

    // gRPC writes a call into a buffer that each thread then keeps, so a large call goes to a service in parts.
    private const int BytesToAService = 4_000_000;

    private static readonly TimeSpan VerdictWait = TimeSpan.FromSeconds(60);

    /// <summary>
    /// Hands each fact to its owner. If one owner is down the others keep theirs, and sending all again is safe.
    /// </summary>
    public static async Task<Outcome[]> SubmitAsync(this Peers peers, SubmitRequest request, CallOptions options)
    {
        CheckSize(request);
        Outcome[] outcomes;
        await using (await Turn.ForFactsAsync(peers, request.Market, options.CancellationToken))
        {
            outcomes = await peers.StoreAsync(request, options);
        }

        if (request.AwaitVerdicts)
        {
            await peers.AddVerdictsAsync(request, outcomes, options);
        }

        return outcomes;
    }

    /// <summary>Hands a request with a series to the owner of its table.</summary>
    public static async Task<SubmitResponse> SubmitSeriesAsync(
        this Peers peers,
        SubmitRequest request,
        CallOptions options
    )
    {
        // A series of no known table goes to commitments, which refuses it as any service would.
        var owner = FactTable.Named(request.Series.Table)?.Rule.Owner ?? Services.Commitments;
        await using var turn = await Turn.ForFactsAsync(peers, request.Market, options.CancellationToken);
        var reply = await peers.Node(owner).SubmitAsync(request, options);

        // A replica of an earlier release sees no series in the request, and stores nothing.
        return reply.Series is not null
            ? reply
            : throw new RpcException(
                new Status(StatusCode.Unavailable, $"{owner} is still being upgraded. Send the series again.")
            );
    }

    /// <summary>Refuses a request whose series cannot be read as rows.</summary>
    public static FactTable TableOfSeries(SubmitRequest request)
    {
        if (request.Facts.Count > 0 || !request.Revise)
        {
            throw Refusal.Invalid("series: it is sent with revise, and without facts.");
        }

        return request.Series.FaultOfShape() is { } fault
            ? throw Refusal.Invalid($"series: {fault}.")
            : FactTable.Named(request.Series.Table)!;
    }

    /// <summary>
    /// The verdicts that stand once everything accepted so far has been judged. A blank id gives all.
    /// </summary>
    public static async Task<List<Verdict>> VerdictsAsync(
        this Peers peers,
        string market,
        string id,
        CancellationToken cancel
    )
    {
        await peers.CatchUpAsync(market, [Services.Commitments, Services.Elcc, Services.Commitments], cancel);
        return await Page.AllAsync(
            new ListRequest { Market = market, Id = id },
            async page => await peers.Commitments.ListVerdictsAsync(page, cancellationToken: cancel),
            reply => (reply.Verdicts, reply.NextPageToken)
        );
    }

    /// <summary>
    /// Approves judged requests. An approval names the revision that was judged, so a request that is corrected later
    /// is judged again. It takes no turn, because a close approves during its own.
    /// </summary>
    public static Task<Outcome[]> ApproveAsync(
        this Peers peers,
        string market,
        IEnumerable<Verdict> verdicts,
        string origin,
        CallOptions options
    ) =>
        peers.StoreAsync(
            new SubmitRequest
            {
                Market = market,
                Revise = true,
                Facts = { verdicts.Take(MostFacts).Select(verdict => verdict.Approval(origin)) },
            },
            options
        );

    private static async Task<Outcome[]> StoreAsync(this Peers peers, SubmitRequest request, CallOptions options)
    {
        var outcomes = new Outcome[request.Facts.Count];

        // A fact without a row has no owner. It goes to commitments, which refuses it as any service would.
        await Task.WhenAll(
            request
                .Facts.Index()
                .GroupBy(fact => FactTable.Of(fact.Item)?.Rule.Owner ?? Services.Commitments)
                .Select(async owned =>
                {
                    var answered = new List<Outcome>();
                    foreach (var batch in FactBatches.Of(owned.Select(fact => fact.Item), BytesToAService))
                    {
                        var part = new SubmitRequest
                        {
                            Market = request.Market,
                            Revise = request.Revise,
                            Facts = { batch },
                        };
                        answered.AddRange((await peers.Node(owned.Key).SubmitAsync(part, options)).Outcomes);
                    }

                    foreach (var (fact, outcome) in owned.Zip(answered))
                    {
                        outcomes[fact.Index] = outcome;
                    }
                })
        );
        return outcomes;
    }

    private static async Task AddVerdictsAsync(
        this Peers peers,
        SubmitRequest request,
        Outcome[] outcomes,
        CallOptions options
    )
    {
        var asked = request
            .Facts.Zip(outcomes)
            .Where(pair => pair.First.Replacements is not null && pair.Second.Status != Outcome.Refused)
            .ToList();
        if (asked.Count == 0)
        {
            return;
        }

        using var limit = CancellationTokenSource.CreateLinkedTokenSource(options.CancellationToken);
        limit.CancelAfter(VerdictWait);
        try
        {
            var id = asked is [var only] ? only.First.Replacements.Id.Trim() : "";
            var standing = await peers.VerdictsAsync(request.Market, id, limit.Token);
            var verdicts = standing.ToLookup(verdict => Keys.Of(verdict.Id));
            asked.ForEach(pair => pair.Second.Verdict = verdicts[pair.Second.Key].MaxBy(verdict => verdict.Revision));
        }
        catch (Exception error)
            when (error is RpcException or OperationCanceledException
                && !options.CancellationToken.IsCancellationRequested
            )
        {
            // The requests are stored, and their sender must learn that. Their verdicts follow as events.
        }
    }

    internal static void CheckSize(SubmitRequest request)
    {
        if (request.Facts.Count > MostFacts)
        {
            throw Refusal.Invalid($"facts: {request.Facts.Count} were sent, and one call takes at most {MostFacts}.");
        }
    }
}
