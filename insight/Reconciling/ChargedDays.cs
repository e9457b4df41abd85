using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Reconciling;

/// <summary>Settles amounts that are given by the days that were charged: a day, a month or a delivery year.</summary>
internal sealed class ChargedDays(Reconciler reconciler)
{
    private readonly MarketView view = reconciler.View;

    public async Task<List<Billed>> SettleAsync(List<GivenRow> given)
    {
        var rows = given.ConvertAll(one => one.Reading(() => Read(one)));
        await RequireNamesAsync(given);
        var gaps = await reconciler.GapsAsync();
        foreach (var party in rows.GroupBy(row => new Parties(row.Row.Seller, row.Row.Lse)))
        {
            var isLse = party.Key.Lse.Length > 0;
            var all = isLse
                ? await view.CreditsOfAsync(party.Key.Lse)
                : new WithheldFilter(PartyRole.Seller, party.Key.Seller);
            var posted = isLse ? await reconciler.PostedSharesAsync(party.Key.Lse) : null;
            var partysGaps = posted?.Gaps ?? gaps.FindAll(all.IsTouchedBy);
            var withheld = posted?.Wholeness.Withheld.ToList() ?? [.. partysGaps.SelectMany(gap => gap.WithheldLines)];
            foreach (var row in party)
            {
                var amounts = all.OfKind(row.Row.Charge) with { Days = row.Days, Resource = row.Row.Resource };
                row.Amounts = [amounts];
                row.Withhold([.. amounts.Among(withheld)], partysGaps);
                if (posted is not null)
                {
                    row.Settled = Money.Sum(posted.Among(amounts).Select(credit => Money.Parse(credit.Amount)));
                    row.AllowFor(posted);
                    reconciler.Note(PostedShares.Note);
                }
                else if (!isLse)
                {
                    row.Settled = (await reconciler.LinesAsync())[row.Row.Seller]
                        .Where(line => row.Covers(line.Seller, line.Resource, line.Charge))
                        .Total(row.Days);
                }
            }
        }

        var ofLses = rows.FindAll(row => row.Row.Lse.Length > 0);
        if (ofLses.Count > 0 && await reconciler.PostedSharesAsync(ofLses[0].Row.Lse) is null)
        {
            (await reconciler.CreditsAsync(ofLses, trial: null)).ForEach(credit => credit.Row.Settled = credit.Amount);
        }

        var settled = new List<Billed>();
        foreach (var row in rows)
        {
            settled.Add(await AsMonthOfBillAsync(row) ?? row);
        }

        return settled;
    }

    private static DateSpan Period(string text)
    {
        if (DeliveryYear.TryParse(text, out var year))
        {
            return year.Days;
        }

        if (GivenRow.MonthIn(text) is { } month)
        {
            return month.Days;
        }

        return DateOnly.TryParseExact(text, "O", out var day)
            ? new DateSpan(day, day)
            : throw Refusal.Invalid(
                $"period: '{text}' is not a day, a month or a delivery year, such as 2026-07-01, 2026-07 or 2026/2027."
            );
    }

    private Billed Read(GivenRow given)
    {
        var row = given.Row;
        if ((row.Seller.Length == 0) == (row.Lse.Length == 0) || (row.Lse.Length > 0 && row.Resource.Length > 0))
        {
            throw Refusal.Invalid("seller: an amount is either a seller's, with or without a resource, or an LSE's.");
        }

        given.RequirePartyOf(reconciler.Request);
        var kinds = row.Charge.Length == 0 ? LineKinds.Billed : [Names.Kind("charge", row.Charge)];

        // Only a kind that is paid to sellers can be negative.
        var amount = given.Amount(mayBeNegative: kinds.Any(kind => kind.Sign < 0));
        return new Billed(row, Period(row.Period), amount);
    }

    /// <summary>
    /// A test is billed after its year, in a month whose own days may have no charge. An amount for such a month is
    /// held against that month's bill, where it is nearer to that than to nothing.
    /// </summary>
    private async Task<Billed?> AsMonthOfBillAsync(Billed row)
    {
        var isUnaccounted = row.Settled.Cents == 0 && row.Withheld.Count == 0 && row.Amount.Cents > 0;
        if (!isUnaccounted || row.Row.Resource.Length > 0 || GivenRow.MonthIn(row.Row.Period) is not { } month)
        {
            return null;
        }

        var parties = new Parties(row.Row.Seller, row.Row.Lse);
        var lines = BillLine
            .All.Where(line => parties.NameAs(line.Role).Length > 0 && row.Row.Charge.Admits(line.Kind.Name))
            .Where(line => IssuedBills.IsTried(line) && line.DaysOn(month) is { } days && days != month.Days)
            .ToList();
        if (lines.Count == 0 || month.FirstDay.Year <= DeliveryYear.Earliest)
        {
            return null;
        }

        var bills = await reconciler.BillsAsync(parties, BillLine.DaysBehind(month, month));
        var onBill = IssuedBills.Settle(bills, month, lines, row.Row, row.Amount, creditSign: 1);
        if (Math.Abs(onBill.Excess.Cents) >= row.Amount.Cents)
        {
            return null;
        }

        reconciler.Note(
            $"No day of {month} is charged, so its amount is held against the bill of {month}, "
                + $"which carries ${onBill.Settled.Dollars:N2} for {lines[0].DaysOn(month)}."
        );
        return onBill;
    }

    private async Task RequireNamesAsync(List<GivenRow> rows)
    {
        var seller = reconciler.Request.Seller;
        (string Field, Func<BilledAmount, string> NameIn, Func<Task<IEnumerable<string>>> Known)[] columns =
        [
            ("seller", row => row.Seller, view.SellersAsync),
            ("lse", row => row.Lse, () => view.NamesInAsync("obligations")),
            ("resource", row => row.Resource, ResourcesAsync),
        ];
        foreach (var (field, nameIn, known) in columns)
        {
            if (rows.Exists(given => nameIn(given.Row).Length > 0))
            {
                var names = (await known()).ToHashSet();
                rows.ForEach(given => given.RequireKnown(field, nameIn(given.Row), names));
            }
        }

        async Task<IEnumerable<string>> ResourcesAsync() =>
            seller.Length > 0
                ? (await view.PositionsAsync(seller)).Select(row => row.Resource)
                : await view.NamesInAsync("resources");
    }
}
