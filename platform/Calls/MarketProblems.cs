using Capsettle.Contracts;
using Capsettle.Market;
using Grpc.Core;

namespace Capsettle.Platform.Calls;

/// <summary>The problems of all five services as gaps, or why they could not be had.</summary>
public sealed record ProblemGaps(IReadOnlyList<Gap> Gaps, string? Outage)
{
    /// <summary>Whether some amounts are whole, given the gaps of the service that worked them out.</summary>
    public Wholeness WholenessOf(WithheldFilter amounts, IEnumerable<Gap> own) =>
        Checked(Wholeness.Of(amounts.Behind(own.Concat(Gaps))));

    /// <summary>The same for an answer that holds the amounts of several filters.</summary>
    public Wholeness WholenessOf(IEnumerable<WithheldFilter> amounts, IReadOnlyList<Gap> own) =>
        Checked(Wholeness.Of(amounts.SelectMany(part => part.Behind(own.Concat(Gaps)))));

    /// <summary>Adds to what a service said of its own gaps. One of release 0.1.0 says nothing.</summary>
    public Wholeness Added(Wholeness? own, WithheldFilter amounts)
    {
        var wholeness = Checked(Wholeness.Of(amounts.Behind(Gaps).Concat(own?.Withheld ?? [])));
        return own is null ? wholeness.Unchecked("a service is still being upgraded.") : wholeness;
    }

    private Wholeness Checked(Wholeness wholeness) => Outage is null ? wholeness : wholeness.Unchecked(Outage);
}

/// <summary>Gathers the stored facts that are at fault, and finds whose money each puts in doubt.</summary>
public static class MarketProblems
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    public static async Task<List<Problem>> ProblemsAsync(
        this Peers peers,
        ListRequest request,
        CancellationToken cancel
    )
    {
        var lists = await Task.WhenAll(
            Services.All.Select(service =>
                Page.AllAsync(
                    request,
                    async page => await peers.Node(service).ListProblemsAsync(page, cancellationToken: cancel),
                    reply => (reply.Problems, reply.NextPageToken)
                )
            )
        );
        return await peers.WithReachAsync(request.Market, [.. lists.SelectMany(list => list)], cancel);
    }

    /// <summary>The problems that count as gaps. They cost less to find than the warnings.</summary>
    public static Task<List<Problem>> FaultsAsync(this Peers peers, string market, CancellationToken cancel) =>
        peers.FaultsAsync(market, Spans.Always, cancel);

    /// <summary>The same, of those that can put the money of these days in doubt.</summary>
    public static Task<List<Problem>> FaultsAsync(
        this Peers peers,
        string market,
        DateSpan days,
        CancellationToken cancel
    ) => peers.ProblemsAsync(new ListRequest(InYearsOf(market, days)) { WithoutWarnings = true }, cancel);

    /// <summary>
    /// Asks about the whole delivery years of some days. A fault on one day can put the rest of its year in doubt, but
    /// no other year, since no other year's book holds the fact.
    /// </summary>
    public static ListRequest InYearsOf(string market, DateSpan days) =>
        new()
        {
            Market = market,
            Start = IsKnown(days.Start) ? DeliveryYear.Of(days.Start).FirstDay.ToText() : "",
            End = IsKnown(days.End) ? DeliveryYear.Of(days.End).LastDay.ToText() : "",
        };

    /// <summary>For a read of amounts, which is still answered while another service is down, and then says so.</summary>
    public static async Task<ProblemGaps> ProblemGapsAsync(
        this Peers peers,
        ListRequest amounts,
        CancellationToken cancel
    )
    {
        var days = amounts.Days();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(LongestWait);
        try
        {
            var problems = await peers.FaultsAsync(amounts.Market, days, limit.Token);
            return new ProblemGaps([.. Gap.Join([], problems)], Outage: null);
        }
        catch (Exception error)
            when (error is RpcException or OperationCanceledException && !cancel.IsCancellationRequested)
        {
            // The cause of a failure can quote anybody's data, and any party may read this.
            return new ProblemGaps([], "a service did not say in time what it lacks.");
        }
    }

    /// <summary>Adds to what each problem puts in doubt the part that only other services know.</summary>
    public static async Task<List<Problem>> WithReachAsync(
        this Peers peers,
        string market,
        List<Problem> problems,
        CancellationToken cancel
    )
    {
        if (!problems.Exists(MayReachSellers))
        {
            return problems;
        }

        var charges = new WorkingsService.WorkingsServiceClient(peers.CallsTo(Services.Charges));
        var standing = await charges.ReadStandingAsync(
            new ReadStandingRequest { Market = market, Kinds = { "nonperformance", "year_terms", "zonal_terms" } },
            cancellationToken: cancel
        );
        var offsets = standing
            .Facts.Select(fact => fact.Nonperformance)
            .DistinctBy(row => (row.Seller, row.Resource, DeliveryYear.Of(row.Date.ToDate())))
            .ToList();
        var named = await peers.WithHoldersAsync(market, problems, cancel);
        named = await peers.WithEmergenciesAsync(market, named, cancel);
        var wholeBill = new WholeBillDoubts(standing.Results);
        return named.ConvertAll(problem =>
        {
            var spread = problem.Withholds.SelectMany(doubt => InDoubt.Offsets(doubt, offsets)).ToList();
            return wholeBill.AddTo(
                spread.Count == 0 ? problem : new Problem(problem).Withholding(Withheld.Fold(spread))
            );
        });
    }

    /// <summary>Commitments knows the days of emergency, and charges the lines that their charges offset.</summary>
    private static async Task<List<Problem>> WithEmergenciesAsync(
        this Peers peers,
        string market,
        List<Problem> problems,
        CancellationToken cancel
    )
    {
        var doubted = problems.SelectMany(problem => problem.Withholds).Where(EmergencyDoubts.MayReach).ToList();
        if (doubted.Count == 0)
        {
            return problems;
        }

        var span = new DateSpan(doubted.Min(one => one.Days.Start), doubted.Max(one => one.Days.End));
        var emergencies = await StandingAsync(Services.Commitments, "emergency_day", span);
        if (emergencies.Count == 0)
        {
            return problems;
        }

        var days = emergencies.Select(result => result.EmergencyDay.Date.ToDate()).Order().ToList();
        var bills = await StandingAsync(Services.Charges, "bill", new DateSpan(days[0], days[^1]));
        var doubts = new EmergencyDoubts(days, [.. bills.SelectMany(result => result.Bill.Lines)]);
        return problems.ConvertAll(doubts.AddTo);

        async Task<IReadOnlyList<Result>> StandingAsync(string service, string kind, DateSpan inYearsOf)
        {
            var request = new ReadStandingRequest
            {
                Market = market,
                Kinds = { kind },
                Days = inYearsOf,
            };
            var workings = new WorkingsService.WorkingsServiceClient(peers.CallsTo(service));
            return (await workings.ReadStandingAsync(request, cancellationToken: cancel)).Results;
        }
    }

    /// <summary>A service may know only the resource that a fact is about. This names the sellers that hold it.</summary>
    private static async Task<List<Problem>> WithHoldersAsync(
        this Peers peers,
        string market,
        List<Problem> problems,
        CancellationToken cancel
    )
    {
        if (!problems.Exists(problem => problem.Withholds.Any(IsOfHolders)))
        {
            return problems;
        }

        var resources = await Page.AllAsync(
            new ListRequest { Market = market },
            async page => await peers.Commitments.ListResourcesAsync(page, cancellationToken: cancel),
            reply => (reply.Resources, reply.NextPageToken)
        );
        var listed = resources.SelectMany(row => row.Sellers, (row, seller) => (row.Resource, Seller: seller));
        var known = resources.Select(row => row.Resource).ToHashSet();

        // A resource that has not been received is held by the sellers whose own rows name it.
        var claimed =
            from problem in problems
            from ofHolders in problem.Withholds.Where(IsOfHolders)
            where !known.Contains(ofHolders.Resource)
            from named in problem.Withholds
            where named.Party.Length > 0
            select (ofHolders.Resource, Seller: named.Party);
        var holders = listed.Concat(claimed).Distinct().ToLookup(pair => pair.Resource, pair => pair.Seller);
        return problems.ConvertAll(problem => WithHolders(problem, holders));
    }

    /// <summary>A fault that does not say what it withholds may withhold anything.</summary>
    private static bool MayReachSellers(Problem problem) =>
        problem.Withholds.Any(withheld => withheld.PartyRole == PartyRole.Seller)
        || problem is { Warning: false, WithholdsNothing: false, Withholds.Count: 0 };

    private static bool IsKnown(DateOnly day) => day.Year is >= DeliveryYear.Earliest and <= DeliveryYear.Latest;

    private static bool IsOfHolders(Withheld withheld) => withheld.Party.Length == 0 && withheld.Resource.Length > 0;

    private static Problem WithHolders(Problem problem, ILookup<string, string> holders)
    {
        if (!problem.Withholds.Any(IsOfHolders))
        {
            return problem;
        }

        var named = new Problem(problem);
        named.Withholds.Clear();
        return named.Withholding(
            Withheld.Fold(problem.Withholds.SelectMany(one => IsOfHolders(one) ? OfHolders(one, holders) : [one]))
        );
    }

    /// <summary>A name that nobody holds may be a slip for anybody's resource.</summary>
    private static IEnumerable<Withheld> OfHolders(Withheld withheld, ILookup<string, string> holders)
    {
        var isOneResources =
            holders.Contains(withheld.Resource) && LineKinds.Find(withheld.Charge)?.Subject == LineSubject.Resource;
        var resource = isOneResources ? withheld.Resource : "";
        return holders[withheld.Resource]
            .DefaultIfEmpty("")
            .Select(seller => new Withheld(withheld) { Party = seller, Resource = resource });
    }
}
