using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Cli.Settling;

/// <summary>Everything that a market has worked out, in the order in which the services list it.</summary>
internal sealed record Settlement(
    List<ChargeLine> Charges,
    List<DailyCredits> Credits,
    List<Verdict> Verdicts,
    List<Gap> Gaps,
    List<PositionRow> Positions,
    List<Compliance> Compliance,
    List<Forfeit> Forfeits
)
{
    /// <summary>The seller whose part alone this is, so that it has no credits. Blank for the whole market.</summary>
    public string Seller { get; init; } = "";

    /// <summary>Every party's money, by the month that bills it.</summary>
    public List<BillRow> Bill { get; init; } = [];

    /// <summary>Every hour of emergency, with every party's lines. A reader keeps to <see cref="Seller"/>.</summary>
    public List<SettledHour> Hours { get; init; } = [];

    public List<FrrAddition> FrrAdditions { get; init; } = [];

    /// <summary>The same money split at a day, where one was given.</summary>
    public MonthEnd? MonthEnd { get; init; }

    /// <summary>The market's own lines. Those of an LSE are packed.</summary>
    public List<MarketLine> MarketLines { get; init; } = [];

    /// <summary>The penalties that no seller could be credited.</summary>
    public List<MarketLine> Undistributed { get; init; } = [];

    public bool HasCredits => Seller.Length == 0;

    /// <summary>All that the monthly bills carry of one kind. What the sellers receive is negative.</summary>
    public Money BilledOf(LineKind kind) =>
        Money.Sum(Bill.Where(row => row.Line == kind.Name).Select(row => Money.Parse(row.Amount)));

    /// <summary>What the gaps withhold from its lines, forfeits and credits.</summary>
    public Wholeness Wholeness()
    {
        var lines = new WithheldFilter(PartyRole.Seller, Seller) { Kinds = LineKinds.All }.Behind(Gaps);
        var credits = HasCredits ? new WithheldFilter(PartyRole.Lse) { Kinds = LineKinds.All }.Behind(Gaps) : [];
        return Contracts.Wholeness.Of(lines.Concat(credits));
    }

    /// <summary>The market must have caught up, and have given these <paramref name="problems"/>.</summary>
    public static async Task<Settlement> FetchAsync(MarketClient market, IEnumerable<Problem> problems)
    {
        var credits = market.AllAsync(market.Allocation.ListCreditsAsync, reply => (reply.Days, reply.NextPageToken));
        var bill = market.AllAsync(market.Allocation.ListBillAsync, reply => (reply.Rows, reply.NextPageToken));
        List<MarketLine> undistributed = [];
        var marketLines = market.AllAsync(
            market.Allocation.ListMarketLinesAsync,
            reply =>
            {
                undistributed = [.. reply.Undistributed];
                return (reply.Lines, reply.NextPageToken);
            },
            new ListRequest { Packed = true }
        );
        var charges = await market.AllAsync(market.Charges.ListChargesAsync, reply =>
            (reply.Lines, reply.NextPageToken)
        );
        var verdicts = await market.AllAsync(market.Commitments.ListVerdictsAsync, reply =>
            (reply.Verdicts, reply.NextPageToken)
        );
        var positions = await market.AllAsync(market.Commitments.ListPositionsAsync, reply =>
            (reply.Positions, reply.NextPageToken)
        );
        var compliance = await market.AllAsync(market.Testing.ListComplianceAsync, reply =>
            (reply.Registrations, reply.NextPageToken)
        );
        var forfeits = await market.AllAsync(market.Charges.ListForfeitsAsync, reply =>
            (reply.Forfeits, reply.NextPageToken)
        );
        var hours = await market.AllAsync(market.Allocation.ListSettledHoursAsync, reply =>
            (reply.Hours, reply.NextPageToken)
        );
        var additions = await market.AllAsync(market.Testing.ListFrrAdditionsAsync, reply =>
            (reply.Additions, reply.NextPageToken)
        );
        var missing = await market.AllAsync(market.Allocation.ListGapsAsync, reply =>
            (reply.Gaps, reply.NextPageToken)
        );
        var cuts = new SeasonCuts(positions, market.Days);
        return new Settlement(
            charges,
            await credits,
            verdicts,
            [.. Gap.Join(missing, problems).InOrder(Gap.Columns)],
            cuts.Positions(),
            compliance,
            cuts.Forfeits(forfeits)
        )
        {
            Bill = await bill,
            Hours = hours,
            FrrAdditions = additions,
            MarketLines = await marketLines,
            Undistributed = undistributed,
        };
    }
}
