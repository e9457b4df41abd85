using System.Runtime.InteropServices;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation;

/// <summary>Adds up charges or credits, so that a caller need not fetch every line.</summary>
internal sealed class Tally
{
    private static readonly List<LineKind> Kinds = [.. LineKinds.Billed];

    // Each row has an amount for each place in Kinds.
    private readonly Dictionary<DateOnly, Money[]> days = [];
    private readonly Dictionary<string, Money[]> parties = [];
    private readonly Dictionary<string, Money[]> resources = [];

    public static Totals OfCharges(IEnumerable<Bill> bills, ListRequest filter)
    {
        var tally = new Tally();
        var asked = filter.Days();
        var offset = default(Money);
        foreach (var line in bills.SelectMany(bill => bill.Lines))
        {
            var isAsked =
                filter.Charge.Admits(line.Charge)
                && filter.Seller.Admits(line.Seller)
                && filter.Resource.Admits(line.Resource);
            if (!isAsked || asked.Intersect(Spans.Between(line.Start, line.End)) is not { } span)
            {
                continue;
            }

            var kind = Kinds.IndexOf(LineKinds.Named(line.Charge));
            var amount = Money.Parse(line.Amount);
            offset += Money.Parse(line.Offset) * span.Length;
            RowOf(tally.parties, line.Seller)[kind] += amount * span.Length;
            RowOf(tally.resources, line.Resource)[kind] += amount * span.Length;
            foreach (var day in span.EachDay())
            {
                RowOf(tally.days, day)[kind] += amount;
            }
        }

        return new Totals(tally.ToTotals()) { Offset = offset.ToString() };
    }

    public static Totals OfCredits(Credits credits, ListRequest filter)
    {
        var tally = new Tally();
        var billed = credits
            .Totals.Where(row => filter.Charge.Admits(row.Kind.Name))
            .ToLookup(row => row.Shares is not null);

        // Most days repeat the day before, and the same total splits the same way.
        foreach (var alike in billed[true].GroupBy(row => (row.Kind, row.Total, Shares: row.Shares!), row => row.Day))
        {
            var kind = Kinds.IndexOf(alike.Key.Kind);
            var shares = alike.Key.Shares;
            var count = alike.Count();
            var daily = default(Money);
            foreach (
                var (lse, amount) in shares
                    .Lses.Zip(shares.Split(alike.Key.Total))
                    .Where(share => filter.Lse.Admits(share.First))
            )
            {
                RowOf(tally.parties, lse)[kind] += amount * count;
                daily += amount;
            }

            foreach (var day in alike)
            {
                RowOf(tally.days, day)[kind] += daily;
            }
        }

        var withoutShare = credits.LookedAtBy(filter.Lse).DaysWithoutShare;
        var withheld = billed[false].Select(row => row.Day).Where(day => !withoutShare.Any(days => days.Contains(day)));
        return new Totals(tally.ToTotals()) { WithheldDays = { withheld.Distinct().Select(day => day.ToText()) } };
    }

    private static Money[] RowOf<TKey>(Dictionary<TKey, Money[]> rows, TKey key)
        where TKey : notnull => CollectionsMarshal.GetValueRefOrAddDefault(rows, key, out _) ??= new Money[Kinds.Count];

    private static Subtotal SubtotalOf(string name, Money[] amounts)
    {
        var subtotal = new Subtotal { Name = name, Amount = Money.Sum(amounts).ToString() };
        foreach (var (kind, amount) in Kinds.Zip(amounts).Where(pair => pair.Second.Cents != 0))
        {
            subtotal.ByCharge[kind.Name] = amount.ToString();
        }

        return subtotal;
    }

    private static IEnumerable<Subtotal> SubtotalsOf(Dictionary<string, Money[]> rows) =>
        rows.OrderBy(row => row.Key, StringComparer.Ordinal).Select(row => SubtotalOf(row.Key, row.Value));

    private Totals ToTotals()
    {
        var whole = SubtotalOf("", [.. Kinds.Select((_, kind) => Money.Sum(parties.Values.Select(row => row[kind])))]);
        var daily = days.OrderBy(day => day.Key).Select(day => SubtotalOf(day.Key.ToText(), day.Value));
        return new Totals
        {
            Amount = whole.Amount,
            ByCharge = { whole.ByCharge },
            Days = { daily.Where(day => day.ByCharge.Count > 0) },
            Parties = { SubtotalsOf(parties) },
            Resources = { SubtotalsOf(resources) },
        };
    }
}
