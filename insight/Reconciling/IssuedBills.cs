using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Reconciling;

/// <summary>Settles the lines of monthly bills as PJM issues them. A party pays a positive amount.</summary>
internal sealed class IssuedBills(Reconciler reconciler)
{
    private HashSet<string>? sellers;
    private HashSet<string>? lses;

    /// <summary>Changes of facts and rules are tried on the penalties that LSEs share.</summary>
    public static bool IsTried(BillLine line) => line.Kind.IsSharedByLses;

    /// <summary>Holds an amount against some lines of one bill.</summary>
    /// <param name="creditSign">-1 where what an LSE receives is negative, as on a bill.</param>
    public static Billed Settle(
        PartyBills bills,
        BillMonth month,
        List<BillLine> lines,
        BilledAmount shown,
        Money amount,
        int creditSign = -1
    )
    {
        var inUse = lines.FindAll(line => bills.AmountOf(line, month).Cents != 0);
        var (tried, days) = TriedOn(bills, month, lines, inUse);
        var row = new Billed(tried, days, amount)
        {
            Settled = Money.Sum(inUse.Select(line => bills.AmountOf(line, month) * (line.IsShare ? -creditSign : 1))),
            Amounts = bills.AmountsOf(lines, month),
            Charges = [.. lines.Where(line => line.DaysOn(month) == days).Select(line => line.Kind.Name)],
            CreditSign = creditSign,
        };
        row.Report.Billed = shown;
        row.Withhold(bills.WithheldFrom(row.Amounts), bills.Gaps);
        if (bills.Posted is { } posted && lines.TrueForAll(line => line.IsShare))
        {
            row.AllowFor(posted);
        }

        return row;
    }

    public async Task<List<Billed>> SettleAsync(List<GivenRow> given)
    {
        var rows = new List<Billed>();
        var scope = given.Count == 0 ? null : await SettledLines.OfAsync(reconciler.View);
        foreach (var party in given.ConvertAll(one => one.Reading(() => Read(one))).GroupBy(item => item.Given.Parties))
        {
            var months = party
                .Select(item => item.Bill)
                .Concat(party.Select(item => item.Adjusts ?? item.Bill))
                .ToList();
            var bills = await reconciler.BillsAsync(party.Key, BillLine.DaysBehind(months.Min(), months.Max()));
            await RequireKnownAsync(party.First().Given, bills);
            rows.AddRange(Settle(bills, [.. party], scope!));
            if (bills.Posted is not null)
            {
                reconciler.Note(PostedShares.Note);
            }
        }

        return rows;
    }

    /// <summary>The party and charge for trials, with their days. An LSE's credits are tried one kind at a time.</summary>
    private static (BilledAmount Row, DateSpan Days) TriedOn(
        PartyBills bills,
        BillMonth month,
        List<BillLine> lines,
        List<BillLine> inUse
    )
    {
        var main = inUse.Concat(lines.OrderBy(line => line.Kind != Charge.Deficiency.Kind())).First();
        var isOfOneRole = lines.TrueForAll(line => IsTried(line) && line.Role == main.Role);
        if (!isOfOneRole || main.DaysOn(month) is not { } days || (main.IsShare && inUse.Count > 1))
        {
            return (new BilledAmount(), month.Days);
        }

        var row = new BilledAmount
        {
            Charge = main.Kind.Name,
            Seller = main.IsShare ? "" : bills.Parties.Seller,
            Lse = main.IsShare ? bills.Parties.Lse : "",
        };
        return (row, days);
    }

    /// <summary>The bill of which an item is a part: its own or, for an adjustment, the one that it corrects.</summary>
    private static BillMonth BillOf(Item item, List<BillLine> lines, PartyBills bills)
    {
        if (item.Adjusts is not { } earlier)
        {
            return item.Bill;
        }

        // A line that is billed late may be shown as an adjustment to the month of its days.
        var line = lines[0];
        var carrying = line.BillsFor(earlier);
        if (line.Kind.Billed == BillingCycle.Instalments)
        {
            return carrying.Contains(item.Bill) && bills.AmountOf(line, earlier).Cents == 0 ? item.Bill : earlier;
        }

        return carrying[0] <= item.Bill ? carrying[0] : earlier;
    }

    /// <summary>Joins the items of one bill that have a line in common, as a charge and a credit of one name do.</summary>
    private static List<Matched> Joined(IEnumerable<Matched> items)
    {
        var joined = new List<Matched>();
        foreach (var item in items)
        {
            var alike = joined.FindAll(other => other.Lines.Intersect(item.Lines).Any());
            var place = alike.Count == 0 ? joined.Count : joined.IndexOf(alike[0]);
            joined.RemoveAll(alike.Contains);
            alike.Add(item);
            var lines = alike.SelectMany(one => one.Lines).Distinct();
            joined.Insert(place, new Matched(item.Month, [.. lines], [.. alike.SelectMany(one => one.Items)]));
        }

        return joined;
    }

    private static BillMonth Month(string field, string text) =>
        GivenRow.MonthIn(text) is { FirstDay.Year: > DeliveryYear.Earliest } month
            ? month
            : throw Refusal.Invalid($"{field}: '{text}' is not a month such as 2026-07.");

    private Item Read(GivenRow given)
    {
        var row = given.Row;
        if (given.Parties.IsAll)
        {
            throw Refusal.Invalid("seller: a line of a bill is a seller's or an LSE's. Name its party.");
        }

        if (row.Line.Length == 0 || row.Period.Length + row.Charge.Length + row.Resource.Length > 0)
        {
            throw Refusal.Invalid("line: a line of a bill needs its name, and has no period, charge or resource.");
        }

        given.RequirePartyOf(reconciler.Request);
        var bill = Month("bill", row.Bill);
        BillMonth? adjusts = row.Adjusts.Length == 0 ? null : Month("adjusts", row.Adjusts);
        if (adjusts > bill)
        {
            throw Refusal.Invalid($"adjusts: {adjusts} is after the bill, {bill}.");
        }

        return new Item(given, bill, adjusts == bill ? null : adjusts, given.Amount(mayBeNegative: true));
    }

    /// <summary>A member that is named in both roles need only be known in one.</summary>
    private async Task RequireKnownAsync(GivenRow given, PartyBills bills)
    {
        if (bills.Bill.Rows.Count > 0)
        {
            return;
        }

        sellers ??= [.. await reconciler.View.SellersAsync()];
        lses ??= [.. await reconciler.View.NamesInAsync("obligations")];
        if (!sellers.Contains(given.Row.Seller) && !lses.Contains(given.Row.Lse))
        {
            given.RequireKnown("seller", given.Row.Seller, sellers);
            given.RequireKnown("lse", given.Row.Lse, lses);
        }
    }

    private IEnumerable<Billed> Settle(PartyBills bills, List<Item> items, SettledLines scope)
    {
        var matched = new List<Matched>();
        foreach (var item in items)
        {
            var name = item.Given.Row.Line;
            var lines = LineNames.Find(name, bills.Lines);
            if (lines.Count == 0)
            {
                var reason = $"It is not a capacity line of this party's.{LineNames.Suggestion(name, bills.Lines)}";
                reconciler.LeaveUnchecked(item.Given.Row, reason);
                continue;
            }

            var month = BillOf(item, lines, bills);
            if (scope.WhyNot(lines, month) is { } whyNot)
            {
                reconciler.LeaveUnchecked(item.Given.Row, whyNot);
                continue;
            }

            matched.Add(new Matched(month, lines, [item]));
        }

        // A bill is given where it has any item of its own, even one that is no capacity line.
        var given = items
            .Where(item => item.Adjusts is null)
            .Select(item => item.Bill)
            .Concat(matched.Where(one => one.Month == one.Items[0].Bill).Select(one => one.Month))
            .ToHashSet();
        foreach (var month in given.Union(matched.Select(one => one.Month)).Order())
        {
            var joined = Joined(matched.Where(one => one.Month == month));
            var rows = joined.ConvertAll(one => Settle(bills, month, one.Lines, one.Shown(), one.Amount));
            if (!given.Contains(month))
            {
                rows.ForEach(row => LeaveUnchecked(row, month));
                continue;
            }

            foreach (var row in rows.Concat(NotBilled(bills, month, joined)))
            {
                yield return row;
            }
        }
    }

    /// <summary>What is settled here for a bill that has no such line.</summary>
    private IEnumerable<Billed> NotBilled(PartyBills bills, BillMonth month, List<Matched> billed)
    {
        foreach (var line in bills.Lines.Except(billed.SelectMany(one => one.Lines)))
        {
            if (bills.AmountOf(line, month).Cents == 0)
            {
                reconciler.AlsoWithheld(bills.WithheldFrom(bills.AmountsOf([line], month)));
                continue;
            }

            var shown = new BilledAmount
            {
                Bill = month.ToString(),
                Line = line.Name,
                Seller = bills.Parties.Seller,
                Lse = bills.Parties.Lse,
                Amount = default(Money).ToString(),
            };
            var row = Settle(bills, month, [line], shown, default);
            row.Report.NotBilled = true;
            yield return row;
        }
    }

    private void LeaveUnchecked(Billed adjustment, BillMonth month)
    {
        var reason = $"It adjusts the bill of {month}, which is not given. Add that bill's lines.";
        var agreesIf = $" It agrees if {adjustment.Settled - adjustment.Amount} was billed before.";
        reconciler.LeaveUnchecked(adjustment.Report.Billed, adjustment.Report.Partial ? reason : reason + agreesIf);
    }

    /// <summary>One row of a bill.</summary>
    private sealed record Item(GivenRow Given, BillMonth Bill, BillMonth? Adjusts, Money Amount);

    /// <summary>Some items, with the lines that they stand for on one month's bill.</summary>
    private sealed record Matched(BillMonth Month, List<BillLine> Lines, List<Item> Items)
    {
        public Money Amount => Money.Sum(Items.Select(item => item.Amount));

        public BilledAmount Shown() =>
            new(Items[0].Given.Row)
            {
                Bill = Month.ToString(),
                Adjusts = "",
                Line = string.Join(" and ", Items.Select(item => item.Given.Row.Line).Distinct()),
                Amount = Amount.ToString(),
                Origin = Items[0].Given.Place + (Items.Count > 1 ? $" and {Items.Count - 1:N0} more" : ""),
            };
    }
}
