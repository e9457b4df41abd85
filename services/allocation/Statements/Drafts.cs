using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation.Statements;

/// <summary>What each party's statement for a period would say now.</summary>
internal static class Drafts
{
    public static List<Statement> Of(BillingPeriod period, Credits credits)
    {
        var sellers = OfSellers(period, credits.Book.Bills.Rows);
        return credits.Book.OwnSeller is { } own
            ? [.. sellers.Where(draft => draft.Party == own.Seller)]
            : [.. sellers, .. OfLses(period, credits)];
    }

    private static IEnumerable<Statement> OfSellers(BillingPeriod period, IReadOnlyCollection<Bill> bills)
    {
        var carried =
            from line in bills.SelectMany(bill => bill.Lines)
            let days = period.DaysCarried(line.Charge, Spans.Between(line.Start, line.End))
            where days is not null
            select new ChargeLine(line) { Start = days.Value.Start.ToText(), End = days.Value.End.ToText() };
        var lines = carried
            .InOrder(line => [line.Charge, line.Resource, line.Zone, line.Product, line.Basis, line.Start])
            .ToLookup(line => line.Seller);
        var forfeits = ForfeitsIn(period, bills).ToLookup(forfeit => forfeit.Seller);
        var sellers = lines.Select(seller => seller.Key).Union(forfeits.Select(seller => seller.Key));
        return sellers.Select(seller => new Statement
        {
            Role = PartyRole.Seller.Name(),
            Party = seller,
            Lines = { lines[seller] },
            Forfeits = { forfeits[seller] },
        });
    }

    /// <summary>Folded again, so that a fact which only cuts a stretch in two issues no new statement.</summary>
    private static IEnumerable<Forfeit> ForfeitsIn(BillingPeriod period, IEnumerable<Bill> bills)
    {
        var stretches =
            from forfeit in bills.SelectMany(bill => bill.Forfeits).InOrder(forfeit => [forfeit.Relief, forfeit.Start])
            let days = period.DaysCarried(LineKinds.ReliefForfeit.Name, Spans.Between(forfeit.Start, forfeit.End))
            where days is not null
            select (
                days.Value,
                new Forfeit(forfeit)
                {
                    Start = "",
                    End = "",
                    Total = "",
                }
            );
        return Timeline
            .Fold(stretches)
            .Select(run => new Forfeit(run.Value)
            {
                Start = run.Days.Start.ToText(),
                End = run.Days.End.ToText(),
                Total = $"{Money.Parse(run.Value.Amount) * run.Days.Length}",
            });
    }

    private static IEnumerable<Statement> OfLses(BillingPeriod period, Credits credits) =>
        from total in credits.Totals
        let day = new DateSpan(total.Day, total.Day)
        where total.Shares is not null && period.Bills(total.Kind, total.Day)
        from share in total.Shares!.Lses.Zip(total.Shares.Split(total.Total))
        where share.Second.Cents != 0
        group (Days: day, Line: (Kind: total.Kind.Name, Amount: share.Second)) by share.First into lse
        select new Statement
        {
            Role = PartyRole.Lse.Name(),
            Party = lse.Key,
            Credits = { Fold(lse) },
        };

    private static IEnumerable<CreditLine> Fold(IEnumerable<(DateSpan Days, (string Kind, Money Amount) Line)> days) =>
        Timeline
            .Fold(days.OrderBy(day => day.Line.Kind, StringComparer.Ordinal))
            .Select(run => new CreditLine
            {
                Start = run.Days.Start.ToText(),
                End = run.Days.End.ToText(),
                Charge = run.Value.Kind,
                Amount = $"{run.Value.Amount}",
            });
}
