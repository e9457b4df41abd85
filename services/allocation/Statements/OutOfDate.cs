using System.Security.Cryptography;
using System.Text;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Loading;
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

        var byPeriod = await node.ReadAsync(market, books => OfEachAsync(books.InPassing), cancel);
        closed.ForEach(closing => found.MergeFrom(byPeriod[closing.Period]));
        return found;

        async Task<Dictionary<string, OutOfDatePeriods>> OfEachAsync(MarketBooks books)
        {
            var ownSeller = (await Credits.OwnSellerAsync(books))?.Seller;
            var answers = new Dictionary<string, OutOfDatePeriods>();

            // In order of date, so that a year which must be loaded is loaded once.
            var periods = closed.Select(closing => (Closing: closing, Period: PeriodBill.PeriodNamed(closing.Period)));
            foreach (var (closing, period) in periods.OrderBy(one => one.Period.FullReach.Start))
            {
                var related = DueInstalments.ClosingsThatBearOn(period, closed);
                answers[closing.Period] = await books.RememberAsync(
                    $"out of date {period.Name}",
                    [.. period.FullReach.Years().Cast<DeliveryYear?>()],
                    $"{Page.VersionOf([closing, .. related, .. problemGaps.Where(period.IsHeldUpBy)])}:{ownSeller}",
                    async () => await OfPeriodAsync(closing, period, await Credits.OfAsync(books, period.FullReach))
                );
            }

            return answers;
        }

        // The key is a digest of all that the period's statements are made from. A correction to another of the year's
        // days changes none of that, and then the answer is in the cache.
        Task<OutOfDatePeriods> OfPeriodAsync(Closing closing, BillingPeriod period, Credits credits)
        {
            IMessage[] inputs =
            [
                closing,
                credits.OwnSeller ?? new OwnSeller(),
                .. Drafts.LinesIn(period, credits),
                .. Drafts.ForfeitsIn(period, credits),
                .. MarketDrafts.Packed(period, credits),
                .. PeriodBill.GapsOf(period, credits, problemGaps),
                .. credits.HasHadEmergency ? DueInstalments.ClosingsThatBearOn(period, closed) : [],
                .. DueInstalments.TotalsCarriedBy(period, credits).Select(total => total.AsRow()),
            ];
            var key =
                $"{Markets.OrLive(market)}:out-of-date:{Page.VersionOf(inputs)}-{DigestOfShares(period, credits)}-{node.Build}";
            return node.Cache.GetAsync(key, () => BillAsync(period, credits), isForKey: () => true, cancel);
        }

        async Task<OutOfDatePeriods> BillAsync(BillingPeriod period, Credits credits)
        {
            var bill = await StatementStore.ReadAsync(
                node,
                market,
                store => PeriodBill.OfAsync(period, credits, problems, store),
                cancel
            );
            return new OutOfDatePeriods { Periods = { bill.IsUpToDate ? [] : [bill.AsPending()] } };
        }
    }

    private static string DigestOfShares(BillingPeriod period, Credits credits)
    {
        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        DailyObligations? dayBefore = null;
        byte[] text = [];
        foreach (var day in period.Reach.EachDay().Select(credits.ObligationsOn))
        {
            if (day != dayBefore)
            {
                text = day is null ? [] : Encoding.UTF8.GetBytes(TextOf(day));
            }

            digest.AppendData(text);
            digest.AppendData("\n"u8);
            dayBefore = day;
        }

        return Convert.ToHexString(digest.GetHashAndReset(), 0, 16);

        static string TextOf(DailyObligations day) =>
            Keys.Of([
                $"{day.Shares is null} {day.IsUnbalanced} {day.Known.Lses.Count}",
                .. day.Known.Lses,
                .. day.Known.ObligationsMw.Select(mw => mw.ToText()),
                .. day.UnknownLses,
            ]);
    }
}
