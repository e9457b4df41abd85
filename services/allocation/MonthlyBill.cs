using System.Runtime.InteropServices;
using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation;

/// <summary>Every party's money, added up by the month that bills it. A positive amount is paid by the party.</summary>
internal sealed class MonthlyBill(ListRequest filter)
{
    private const string ShareSuffix = "_credit";

    private readonly Dictionary<(BillMonth Month, PartyRole Role, string Party, string Line), Money> amounts = [];

    public static List<BillRow> Of(Credits credits, ListRequest filter)
    {
        var bill = new MonthlyBill(filter);
        if (filter.AsksFor(PartyRole.Seller))
        {
            bill.AddLines(credits.Bills.SelectMany(one => one.Lines));
            bill.AddInstalments(credits.Hours);
        }

        if (filter.AsksFor(PartyRole.Lse))
        {
            bill.AddShares(credits.Totals);
        }

        bill.AddMarketLines(new MarketLineList(credits, filter).Lines());
        return bill.Rows();
    }

    /// <summary>What the gaps withhold from the same rows.</summary>
    public static Wholeness WholenessOf(Credits credits, ListRequest filter, ProblemGaps problems)
    {
        var marketLines = new MarketLineList(credits, filter);
        var lookedAt = marketLines.LookedAt().ToList();
        if (filter.AsksFor(PartyRole.Seller))
        {
            lookedAt.Add(filter.SellersLines());
            lookedAt.Add(filter.SellersPerformance() with { Days = WholeMonthsOf(filter.Days()) });
        }

        if (filter.AsksFor(PartyRole.Lse))
        {
            lookedAt.Add(credits.LookedAtBy(filter.Lse).OfKind(filter.Charge));
        }

        // An instalment rests on its whole month, so the bills' gaps count even outside the days that were asked for.
        return problems.WholenessOf(
            lookedAt,
            [
                .. credits.Gaps(),
                .. credits.Bills.SelectMany(bill => bill.Gaps),
                .. PerformanceLists.LeftOut(credits.Hours, credits.OwnSeller),
                .. marketLines.LeftOut(),
            ]
        );
    }

    private static DateSpan WholeMonthsOf(DateSpan days) =>
        new(BillMonth.Of(days.Start).FirstDay, BillMonth.Of(days.End).Days.End);

    /// <summary>What is split is a party's total for a month, so no filter can take out some of its days or resources.</summary>
    private void AddInstalments(IEnumerable<CreditedHour> hours)
    {
        var days = WholeMonthsOf(filter.Days());
        var totals = MonthTotal.Of(hours.Where(hour => filter.Resource.Length == 0 && days.Contains(hour.Day)));
        foreach (var total in totals.Where(total => filter.Charge.Admits(total.Kind.Name)))
        {
            var bills = Instalments.BillsFor(total.Month);
            foreach (var (place, month) in bills.Index())
            {
                var amount = Instalments.Part(total.Amount, place, bills.Count);
                Add(month, PartyRole.Seller, total.Party, total.Kind.Name, amount);
            }
        }
    }

    private void AddLines(IEnumerable<ChargeLine> lines)
    {
        var asked = filter.Days();
        foreach (var line in lines)
        {
            var isAsked = filter.Charge.Admits(line.Charge) && filter.Resource.Admits(line.Resource);
            if (!isAsked || asked.Intersect(Spans.Between(line.Start, line.End)) is not { } days)
            {
                continue;
            }

            var kind = LineKinds.Named(line.Charge);
            var daily = Money.Parse(line.Amount);
            foreach (var inMonth in BillMonth.In(days).Select(month => month.Days.Intersect(days)!.Value))
            {
                var month = BillMonth.Carrying(kind, inMonth.Start);
                Add(month, PartyRole.Seller, line.Seller, kind.Name, daily * inMonth.Length);
            }
        }
    }

    private void AddMarketLines(IEnumerable<PartyLine> lines)
    {
        var asked = filter.Days();
        foreach (var line in lines)
        {
            if (line.Days.Intersect(asked) is not { } days)
            {
                continue;
            }

            foreach (var inMonth in BillMonth.In(days).Select(month => month.Days.Intersect(days)!.Value))
            {
                var month = BillMonth.Carrying(line.Kind, inMonth.Start);
                Add(month, line.Role, line.Party, line.Kind.Name, line.TotalIn(inMonth));
            }
        }
    }

    private void AddShares(IEnumerable<SharedTotal> totals)
    {
        var shared = totals.Where(total => total.Shares is not null && filter.Charge.Admits(total.Kind.Name));
        foreach (var line in shared.GroupBy(total => (Month: BillMonth.Carrying(total.Kind, total.Day), total.Kind)))
        {
            var received = new Dictionary<string, Money>();

            // Most days repeat the day before, and the same total splits the same way.
            foreach (var (day, count) in line.CountBy(total => (total.Total, Shares: total.Shares!)))
            {
                var shares = day.Shares.Split(day.Total);
                for (var i = 0; i < shares.Length; i++)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(received, day.Shares.Lses[i], out _) +=
                        shares[i] * count;
                }
            }

            var name = line.Key.Kind.Name + ShareSuffix;
            foreach (var (lse, amount) in received)
            {
                Add(line.Key.Month, PartyRole.Lse, lse, name, amount * -1);
            }
        }
    }

    private void Add(BillMonth month, PartyRole role, string party, string line, Money amount)
    {
        if (filter.PartyOf(role).Admits(party))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(amounts, (month, role, party, line), out _) += amount;
        }
    }

    private List<BillRow> Rows() =>
        [
            .. amounts
                .Where(row => row.Value.Cents != 0)
                .Select(row => new BillRow
                {
                    Month = row.Key.Month.ToString(),
                    Party = row.Key.Party,
                    Line = row.Key.Line,
                    Amount = row.Value.ToString(),
                    Role = row.Key.Role.Name(),
                })
                .Where(row => filter.Id.Admits(row.Month))
                .InOrder(row => [row.Month, row.Party, row.Line, row.Role]),
        ];
}
