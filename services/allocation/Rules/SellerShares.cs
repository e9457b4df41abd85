using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>One seller's auction credits and charges on one day.</summary>
public readonly record struct SellerWeight(string Seller, Money AuctionCredits, Money Charges)
{
    public Money Net => new(Math.Max(0, (AuctionCredits - Charges).Cents));
}

/// <summary>
/// Manual 18, 9.4.1 and 9.4.3: each day's penalties of price responsive demand go to the sellers, by that day's auction
/// credits less all their charges, floored at zero. A tie for a cent goes to the lower id.
/// </summary>
public sealed class SellerShares
{
    private static readonly GapCause UnknownCharges = new(
        "RTO",
        "net_auction_credits",
        "Penalties of price responsive demand are credited by each seller's auction credits less its charges, and some "
            + "of those are not known. Supply what the other gaps ask for."
    );

    private readonly DeliveryYear year;
    private readonly List<MarketItem> unpriced;

    // By seller, in the order that breaks ties, and then by day of the year.
    private readonly SortedDictionary<string, Money[]> auctionCredits = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Money[]> charges = [];
    private readonly Dictionary<LineKind, Money[]> totals = [];

    // The sellers' charges that a gap hides, and the days on which any figure changes.
    private readonly List<(string Seller, DateSpan Days)> hidden;
    private readonly List<DateSpan> changes = [];

    public SellerShares(DeliveryYear year, IReadOnlyList<Bill> bills)
    {
        this.year = year;
        var credits = bills
            .SelectMany(bill => bill.MarketItems)
            .Where(item => item.Line == Charge.AuctionCredit.Name())
            .ToList();
        unpriced = credits.FindAll(item => !item.IsKnown);
        foreach (var item in credits.Where(item => item.IsKnown))
        {
            Add(auctionCredits, item.Seller, item.Days.Span, Money.Of(item.Mw, item.Rate));
        }

        foreach (var line in bills.SelectMany(bill => bill.Lines))
        {
            var days = Spans.Between(line.Start, line.End);
            Add(charges, line.Seller, days, Money.Parse(line.Amount));
            if (LineKinds.Named(line.Charge) is { CreditedAs: not null } kind)
            {
                Add(totals, kind, days, Money.Parse(line.Amount));
            }
        }

        var withheld = new WithheldFilter(PartyRole.Seller) { Days = year.Days }.Behind(
            bills.SelectMany(bill => bill.Gaps)
        );
        hidden = [.. withheld.Select(one => (one.Party, one.Days)).Distinct()];
        changes.AddRange([.. hidden.Select(one => one.Days), .. unpriced.Select(item => item.Days.Span)]);
    }

    /// <summary>Whether any line is to be shared among sellers.</summary>
    public static bool AreNeeded(IEnumerable<Bill> bills) =>
        bills.Any(bill => bill.Lines.Any(line => LineKinds.Named(line.Charge).CreditedAs is not null));

    public Money TotalOn(DateOnly day, LineKind penalty) => totals.GetValueOrDefault(penalty)?[PlaceOf(day)] ?? default;

    /// <summary>The sellers that have auction credits that day.</summary>
    public List<SellerWeight> WeightsOn(DateOnly day) =>
        [
            .. from seller in auctionCredits
            where seller.Value[PlaceOf(day)].Cents != 0
            let charged = charges.GetValueOrDefault(seller.Key)?[PlaceOf(day)] ?? default
            select new SellerWeight(seller.Key, seller.Value[PlaceOf(day)], charged),
        ];

    /// <summary>Every seller's credits. With no weight at all, the day's total is given to a party with a blank name.</summary>
    public IEnumerable<PartyLine> Lines(GapLog gaps)
    {
        var stretches = year.Days.Cut(changes);
        return from penalty in totals.Keys
            let shares = stretches.SelectMany(
                days => SharesOn(days, penalty, gaps),
                (days, share) => (Days: days, Share: share)
            )
            from seller in shares.GroupBy(one => one.Share.Seller, one => (one.Days, one.Share.Amount))
            from run in Timeline.Fold(seller)
            select new PartyLine(penalty.CreditedAs!.Value.Kind(), PartyRole.Seller, seller.Key, "").Of(
                run.Days,
                run.Value
            );
    }

    private IEnumerable<(string Seller, Money Amount)> SharesOn(DateSpan days, LineKind penalty, GapLog gaps)
    {
        var total = TotalOn(days.Start, penalty);
        if (total.Cents == 0)
        {
            return [];
        }

        var weights = WeightsOn(days.Start).FindAll(weight => weight.Net.Cents > 0);
        var causes = unpriced.Where(item => item.Days.Contains(days.Start)).Select(item => item.Cause!).ToList();

        // More charges cannot move a weight that is already zero.
        var hiddenSellers = hidden.Where(one => one.Days.Contains(days.Start)).Select(one => one.Seller).ToHashSet();
        if (weights.Exists(weight => hiddenSellers.Contains("") || hiddenSellers.Contains(weight.Seller)))
        {
            causes.Add(UnknownCharges);
        }

        causes.ForEach(cause =>
            gaps.Add(cause, days, Withheld.FromSeller("", "", days, penalty.CreditedAs!.Value.Kind()))
        );
        if (causes.Count > 0)
        {
            return [];
        }

        if (weights.Count == 0)
        {
            return [("", total)];
        }

        var shares = new Proportions(weights.ConvertAll(weight => weight.Net.Dollars)).Split(total);
        return weights.Zip(shares, (weight, share) => (weight.Seller, share));
    }

    private void Add<TKey>(IDictionary<TKey, Money[]> rows, TKey key, DateSpan days, Money daily)
    {
        if (!rows.TryGetValue(key, out var amounts))
        {
            amounts = new Money[year.Days.Length];
            rows.Add(key, amounts);
        }

        for (var place = PlaceOf(days.Start); place <= PlaceOf(days.End); place++)
        {
            amounts[place] += daily;
        }

        changes.Add(days);
    }

    private int PlaceOf(DateOnly day) => day.DayNumber - year.FirstDay.DayNumber;
}
