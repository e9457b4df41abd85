using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Monitoring;
using Capsettle.Platform.Nodes;
using Google.Protobuf;

namespace Capsettle.Allocation.Statements;

/// <summary>Finds the closed periods that later facts have changed. Nothing reopens a period by itself, so somebody must be told.</summary>
internal static class OutOfDate
{
    private static readonly Gauge Unbilled = new(
        "capsettle.out_of_date",
        "cents",
        "For each closed period that later facts have changed: what closing it again would bill the sellers.",
        "period"
    );

    private static readonly Gauge Count = new(
        "capsettle.out_of_date.periods",
        "{period}",
        "Closed periods that later facts have changed."
    );

    public static Probe ProbeOf(Node node) =>
        async cancel =>
        {
            var periods = (await FindAsync(node, Markets.Live, cancel)).Periods;
            return
            [
                Count.At(periods.Count),
                .. periods.Select(bill => Unbilled.At(Money.Parse(bill.ChargesDifference).Cents, bill.Period)),
            ];
        };

    public static async Task<OutOfDatePeriods> FindAsync(Node node, string market, CancellationToken cancel)
    {
        var found = new OutOfDatePeriods();
        var closed = await StatementStore.ReadAsync(node, market, store => store.LastClosingsAsync(), cancel);
        if (closed.Count == 0)
        {
            return found;
        }

        var problems = await node.Peers.FaultsAsync(market, cancel);
        var problemGaps = Gap.Join([], problems).ToList();

        // The book is taken for one period at a time, so that commits can go on between them.
        foreach (var closing in closed)
        {
            found.MergeFrom(await node.ReadAsync(market, replica => OfPeriodAsync(replica, closing), cancel));
        }

        return found;

        async Task<OutOfDatePeriods> OfPeriodAsync(Replica replica, Closing closing)
        {
            var period = PeriodBill.PeriodNamed(closing.Period);
            var credits = await Credits.OfAsync(node, replica, period.Reach, cancel);
            var inputs = InputsOf(period, credits).Concat(PeriodBill.GapsOf(period, credits, problemGaps));
            var key = replica.CacheKey(
                $"out-of-date:{Page.VersionOf([closing, .. inputs])}:{credits.Book.OwnSeller?.Seller}"
            );
            return await node.Cache.GetAsync(
                key,
                async () =>
                {
                    var bill = await StatementStore.ReadAsync(
                        node,
                        market,
                        store => PeriodBill.OfAsync(period, credits, problems, store),
                        cancel
                    );
                    return new OutOfDatePeriods { Periods = { bill.IsUpToDate ? [] : [bill.AsPending()] } };
                },
                cancel
            );
        }
    }

    /// <summary>All that a period's statements are made from. Most commits change none of it, and then its answer is in the cache.</summary>
    private static IEnumerable<IMessage> InputsOf(BillingPeriod period, Credits credits)
    {
        var lines = Drafts.LinesIn(period, credits.Book);
        var tables = credits
            .Book.YearsWithObligations(period.Reach)
            .Select(year => credits.Book.AllocatorOf(year).Table)
            .ToList();
        var obligations = tables
            .SelectMany(table => table.Obligations.Concat(table.Unknown))
            .Where(row => period.Reach.Meets(row.Start, row.End));
        var unknownShares = tables.SelectMany(table => table.Gaps).Where(gap => gap.Meets(period.Reach));
        return [.. lines, .. Drafts.ForfeitsIn(period, credits.Book), .. obligations, .. unknownShares];
    }
}
