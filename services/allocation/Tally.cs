using System.Runtime.InteropServices;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation;

/// <summary>Adds up charges or credits, so that a caller need not fetch every line.</summary>
internal sealed class Tally
{
    private static readonly Charge[] Charges = Enum.GetValues<Charge>();

    private readonly Dictionary<DateOnly, Money[]> days = [];
    private readonly Dictionary<string, Money[]> parties = [],
        resources = [];

    public static Totals OfCharges(AllocationBook book, ListRequest filter)
    {
        var (tally, asked, offset) = (new Tally(), filter.Days(), default(Money));
        foreach (var line in book.Bills.Rows.SelectMany(bill => bill.Lines))
        {
            if (
                filter.Charge.Admits(line.Charge)
                && filter.Seller.Admits(line.Seller)
                && filter.Resource.Admits(line.Resource)
                && asked.Intersect(new DateSpan(line.Start.ToDate(), line.End.ToDate())) is { } span
            )
            {
                var (charge, amount) = ((int)line.Charge.To<Charge>(), Money.Parse(line.Amount));
                offset += Money.Parse(line.Offset) * span.Length;
                RowOf(tally.parties, line.Seller)[charge] += amount * span.Length;
                RowOf(tally.resources, line.Resource)[charge] += amount * span.Length;
                foreach (var day in span.EachDay())
                {
                    RowOf(tally.days, day)[charge] += amount;
                }
            }
        }

        return new Totals(tally.ToTotals()) { Offset = offset.ToString() };
    }

    public static async Task<Totals> OfCreditsAsync(
        Node node,
        Replica replica,
        ListRequest filter,
        CancellationToken cancel
    )
    {
        var credits = await Credits.OfAsync(node, replica, filter.Days(), cancel);
        var key = replica.CacheKey(
            $"credit-totals:{Page.VersionOf([filter])}",
            "bill",
            "obligations",
            "zones",
            "year_terms"
        );
        return await node.Cache.GetAsync(key, () => OfCredits(credits, filter), cancel);
    }

    private static Totals OfCredits(Credits credits, ListRequest filter)
    {
        var (tally, billed) = (
            new Tally(),
            credits.Totals.Where(row => filter.Charge.Admits(row.Charge.Name())).ToList()
        );

        // Most days repeat the day before, and the same total splits the same way.
        foreach (
            var alike in billed
                .Where(row => row.Shares is not null)
                .GroupBy(row => (row.Charge, row.Total, Shares: row.Shares!), row => row.Day)
        )
        {
            var ((charge, total, shares), daily, count) = (alike.Key, default(Money), alike.Count());
            foreach (
                var (lse, amount) in shares.Lses.Zip(shares.Split(total)).Where(share => filter.Lse.Admits(share.First))
            )
            {
                RowOf(tally.parties, lse)[(int)charge] += amount * count;
                daily += amount;
            }

            foreach (var day in alike)
            {
                RowOf(tally.days, day)[(int)charge] += daily;
            }
        }

        return new Totals(tally.ToTotals())
        {
            WithheldDays = { billed.Where(row => row.Shares is null).Select(row => row.Day.ToText()).Distinct() },
        };
    }

    private static Money[] RowOf<TKey>(Dictionary<TKey, Money[]> rows, TKey key)
        where TKey : notnull =>
        CollectionsMarshal.GetValueRefOrAddDefault(rows, key, out _) ??= new Money[Charges.Length];

    private static Subtotal SubtotalOf(string name, Money[] amounts) =>
        new()
        {
            Name = name,
            Amount = Money.Sum(amounts).ToString(),
            ByCharge =
            {
                Charges
                    .Where(charge => amounts[(int)charge].Cents != 0)
                    .ToDictionary(charge => charge.Name(), charge => amounts[(int)charge].ToString()),
            },
        };

    private static IEnumerable<Subtotal> SubtotalsOf(Dictionary<string, Money[]> rows) =>
        rows.OrderBy(row => row.Key, StringComparer.Ordinal).Select(row => SubtotalOf(row.Key, row.Value));

    private Totals ToTotals()
    {
        var whole = SubtotalOf(
            "",
            [.. Charges.Select(charge => Money.Sum(parties.Values.Select(row => row[(int)charge])))]
        );
        return new Totals
        {
            Amount = whole.Amount,
            ByCharge = { whole.ByCharge },
            Days =
            {
                days.OrderBy(day => day.Key)
                    .Select(day => SubtotalOf(day.Key.ToText(), day.Value))
                    .Where(day => day.ByCharge.Count > 0),
            },
            Parties = { SubtotalsOf(parties) },
            Resources = { SubtotalsOf(resources) },
        };
    }
}
