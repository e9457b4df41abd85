using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Grpc.Core;

namespace Capsettle.Insight;

/// <summary>One market behind the five services: now, or as it stood at the close that issued a statement.</summary>
internal sealed record MarketView(Peers Peers, string Market, CallOptions Options)
{
    public Closing? Closing { get; private init; }

    public Statement? Statement { get; private init; }

    /// <summary>If set, what stands is read only for the delivery years of these days, and obligations only for the days.</summary>
    public DateSpan? Days { get; init; }

    /// <summary>Whether one row of a dense table is enough for each of its names.</summary>
    public bool NamesOnly { get; init; }

    public string Name =>
        Closing is null
            ? $"market {Markets.OrLive(Market)}"
            : $"statement {Statement!.Number} ({Closing.Period}, version {Statement.Version}, closed {Closing.ClosedAt})";

    public WorkingsService.WorkingsServiceClient this[string service] => new(Peers.CallsTo(service));

    /// <summary>A result newer than the close's own record of a service came while the close was waiting for the others.</summary>
    public long EntryOf(string service, long version = 0) =>
        Closing is null ? 0
        : Math.Max(Closing.Inputs[service], version) is > 0 and var entry ? entry
        : -1;

    public Task CatchUpAsync() =>
        Closing is null ? Peers.CatchUpAsync(Market, Services.Flow, Options.CancellationToken) : Task.CompletedTask;

    public Task<Statement> StatementAsync(long number) =>
        Peers
            .Allocation.GetStatementAsync(new GetStatementRequest { Market = Market, Number = number }, Options)
            .ResponseAsync;

    public async Task<MarketView> AtAsync(Statement statement)
    {
        var closings = await ListAsync(
            Peers.Allocation.ListClosingsAsync,
            new ListRequest { Id = statement.Period },
            reply => (reply.Closings, reply.NextPageToken)
        );
        return this with
        {
            Statement = statement,
            Closing = closings.Single(closing => closing.Version == statement.Closing),
        };
    }

    public Task<StandingEntries> ReadAsync(string service, string keyPrefix, params IEnumerable<string> kinds) =>
        this[service]
            .ReadStandingAsync(
                new ReadStandingRequest
                {
                    Market = Market,
                    Entry = EntryOf(service),
                    KeyPrefix = keyPrefix,
                    Kinds = { kinds },
                    Days = Days ?? Spans.Always,
                    NamesOnly = NamesOnly,
                },
                Options
            )
            .ResponseAsync;

    /// <summary>The facts of a table whose first key columns are these.</summary>
    public async Task<IReadOnlyList<Fact>> FactsAsync(string table, params string[] keyStart)
    {
        var schema = FactTable.Named(table)!;
        var start = Keys.Of(keyStart);
        var isWhole = keyStart.Length == schema.KeyColumns.Count;
        var facts = (
            await ReadAsync(schema.Rule.Owner, keyStart.Length == 0 || isWhole ? start : $"{start}|", table)
        ).Facts;
        return isWhole ? [.. facts.Where(fact => schema.KeyOf(fact) == start)] : facts;
    }

    /// <summary>As allocation holds them, so they are what is billed.</summary>
    public async Task<IReadOnlyList<Result>> BillsAsync(string keyPrefix = "") =>
        (await ReadAsync(Services.Allocation, keyPrefix, "bill")).Results;

    public Task<List<PositionRow>> PositionsAsync(string seller, string resource = "") =>
        ListAsync(
            Peers.Commitments.ListPositionsAsync,
            new ListRequest { Seller = seller, Resource = resource },
            reply => (reply.Positions, reply.NextPageToken)
        );

    public Task<List<TRow>> ListAsync<TReply, TRow>(
        Func<ListRequest, CallOptions, AsyncUnaryCall<TReply>> list,
        ListRequest filter,
        Func<TReply, (IEnumerable<TRow>, string)> rowsOf
    ) => Page.AllAsync(new ListRequest(filter) { Market = Market }, page => list(page, Options).ResponseAsync, rowsOf);

    /// <summary>Credits as they stand, or as they would with a trial's changes.</summary>
    public Task<Tallies> TallyAsync(IEnumerable<TallySpan> spans, string lse, Trial? trial = null) =>
        Tally
            .TallyCreditsAsync(
                new TallyRequest
                {
                    View = AllocationOf(trial),
                    Spans = { spans },
                    Lse = lse,
                },
                Options
            )
            .ResponseAsync;

    /// <summary>The rows of bill.csv for some parties and days, as they stand or as they would with a trial's changes.</summary>
    public Task<ListBillResponse> BillAsync(Parties parties, DateSpan days, List<Gap> gaps, Trial? trial = null)
    {
        var filter = new ListRequest
        {
            Seller = parties.Seller,
            Lse = parties.Lse,
            Start = days.StartText(),
            End = days.EndText(),
        };
        var request = new TallyBillRequest
        {
            View = AllocationOf(trial),
            Filter = filter,
            Gaps = { gaps },
        };
        return Tally.TallyBillAsync(request, Options).ResponseAsync;
    }

    /// <summary>Every seller's market lines and FRR deficiency charges, as they stand or as they would with a trial's changes.</summary>
    public async Task<IReadOnlyList<ChargeLine>> DerivedLinesAsync(Trial? trial = null)
    {
        var request = new TallyRequest
        {
            View = AllocationOf(trial),
            Spans = { new TallySpan { Days = Days ?? Spans.Always } },
        };
        return (await Tally.FindLinesAsync(request, Options)).Lines;
    }

    /// <summary>One party's derived lines of one kind.</summary>
    public Task<FoundLines> DerivedLinesAsync(WithheldFilter asked)
    {
        var request = new TallyRequest
        {
            View = AllocationOf(trial: null),
            Spans =
            {
                new TallySpan { Charge = asked.Kinds[0].Name, Days = asked.Days },
            },
            Seller = asked.Role == PartyRole.Seller ? asked.Party : "",
            Lse = asked.Role == PartyRole.Lse ? asked.Party : "",
        };
        return Tally.FindLinesAsync(request, Options).ResponseAsync;
    }

    /// <summary>Whether any year can have lines that allocation derives. Most have none, and need not be read for them.</summary>
    public async Task<bool> HasDerivedLinesAsync(Trial? trial = null)
    {
        var standing = (await ReadAsync(Services.Allocation, "", "zonal_terms")).Results;
        return standing.Concat(trial?.After ?? []).Any(result => result.ZonalTerms is { WithTrades: true });
    }

    /// <summary>Every gap, problems among them, that meets some days. For a close they are those that it was closed over.</summary>
    public async Task<List<Gap>> GapsAsync(DateSpan? days = null, Trial? trial = null)
    {
        if (Closing is not null)
        {
            return [.. Closing.Withheld];
        }

        var request = new TallyRequest
        {
            View = AllocationOf(trial),
            Spans = { new TallySpan { Days = days ?? Spans.Always } },
        };
        var missing = Tally.FindGapsAsync(request, Options);
        var standing = await Peers.FaultsAsync(Market, days ?? Spans.Always, Options.CancellationToken);
        var caused = await Peers.WithReachAsync(Market, [.. trial?.Problems ?? []], Options.CancellationToken);
        return
        [
            .. Gap.Join((await missing).Gaps, standing.Concat(caused)).Where(gap => gap.Meets(days ?? Spans.Always)),
        ];
    }

    /// <summary>The credits of an LSE; with a blank name, of all.</summary>
    public async Task<WithheldFilter> CreditsOfAsync(string lse, Trial? trial = null)
    {
        if (lse.Length == 0)
        {
            return new WithheldFilter(PartyRole.Lse);
        }

        var without = await Tally.FindDaysWithoutShareAsync(
            new TallyRequest { View = AllocationOf(trial), Lse = lse },
            Options
        );
        return new WithheldFilter(PartyRole.Lse, lse) { DaysWithoutShare = without.Spans() };
    }

    private TallyService.TallyServiceClient Tally => new(Peers.CallsTo(Services.Allocation));

    private RehearseRequest AllocationOf(Trial? trial) => (trial ?? new Trial(this, [])).InputsOf(Services.Allocation);
}
