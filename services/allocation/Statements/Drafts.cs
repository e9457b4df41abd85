using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation.Statements;

/// <summary>What each party's statement for a period would say now, and how that differs from what was last issued.</summary>
internal static class Drafts
{
    public const string Seller = "seller",
        Lse = "lse";

    public static List<Statement> Of(BillingPeriod period, Credits credits) =>
        [.. OfSellers(period, credits.Book.Bills.Rows), .. OfLses(period, credits)];

    /// <summary>The next version of each statement whose lines changed. A party whose lines are gone gets one that gives everything back.</summary>
    public static List<Statement> Changed(List<Statement> drafts, List<Statement> issued)
    {
        var last = issued.ToDictionary(PartyOf);
        var emptied = issued
            .ExceptBy(drafts.Select(PartyOf), PartyOf)
            .Select(gone => new Statement { Role = gone.Role, Party = gone.Party });
        return
        [
            .. from draft in drafts.Concat(emptied).InOrder(draft => [draft.Role == Seller ? "" : Lse, draft.Party])
            let before = last.GetValueOrDefault(PartyOf(draft))
            where
                before is null
                || !(
                    before.Lines.Equals(draft.Lines)
                    && before.Credits.Equals(draft.Credits)
                    && before.Forfeits.Equals(draft.Forfeits)
                )
            select WithTotals(draft, before ?? new Statement()),
        ];
    }

    public static Money Total(IEnumerable<Statement> statements) =>
        Money.Sum(statements.SelectMany(AmountsOf).Select(line => line.Amount));

    private static (string, string) PartyOf(Statement statement) => (statement.Role, statement.Party);

    private static DateSpan Span(string start, string end) => new(start.ToDate(), end.ToDate());

    private static IEnumerable<(string Charge, Money Amount)> AmountsOf(Statement statement) =>
        [
            .. statement.Lines.Select(line =>
                (line.Charge, Money.Parse(line.Amount) * Span(line.Start, line.End).Length)
            ),
            .. statement.Credits.Select(line =>
                (line.Charge, Money.Parse(line.Amount) * Span(line.Start, line.End).Length)
            ),
        ];

    /// <summary>A correction is billed as the recalculated amount less what was billed before.</summary>
    private static Statement WithTotals(Statement draft, Statement before)
    {
        var (now, then) = (
            AmountsOf(draft).ToLookup(line => line.Charge, line => line.Amount),
            before.Charges.ToLookup(charge => charge.Charge, charge => Money.Parse(charge.Total))
        );
        foreach (var charge in now.Concat(then).Select(charge => charge.Key).Distinct().Order(StringComparer.Ordinal))
        {
            draft.Charges.Add(Compare(charge, now[charge], then[charge]));
        }

        var whole = Compare("", now.SelectMany(amounts => amounts), then.SelectMany(amounts => amounts));
        (draft.Total, draft.BilledBefore, draft.Difference) = (whole.Total, whole.BilledBefore, whole.Difference);
        (draft.Version, draft.Supersedes) = (before.Version + 1, before.Number);
        return draft;

        static ChargeTotal Compare(string charge, IEnumerable<Money> now, IEnumerable<Money> then) =>
            new()
            {
                Charge = charge,
                Total = $"{Money.Sum(now)}",
                BilledBefore = $"{Money.Sum(then)}",
                Difference = $"{Money.Sum(now) - Money.Sum(then)}",
            };
    }

    private static IEnumerable<Statement> OfSellers(BillingPeriod period, IReadOnlyCollection<Bill> bills)
    {
        var lines = (
            from line in bills.SelectMany(bill => bill.Lines)
            let days = period.Billed.TryGetValue(line.Charge.To<Charge>(), out var billed)
                ? billed.Intersect(Span(line.Start, line.End))
                : null
            where days is not null
            select new ChargeLine(line) { Start = days.Value.Start.ToText(), End = days.Value.End.ToText() }
        )
            .InOrder(line => [line.Charge, line.Resource, line.Zone, line.Product, line.Basis, line.Start])
            .ToLookup(line => line.Seller);
        var forfeits = (period.ReportsForfeits ? ForfeitsIn(period.Days, bills) : []).ToLookup(forfeit =>
            forfeit.Seller
        );
        return lines
            .Select(seller => seller.Key)
            .Union(forfeits.Select(seller => seller.Key))
            .Select(seller => new Statement
            {
                Role = Seller,
                Party = seller,
                Lines = { lines[seller] },
                Forfeits = { forfeits[seller] },
            });
    }

    /// <summary>Folded again, so that a fact which only cuts a stretch in two issues no new statement.</summary>
    private static IEnumerable<Forfeit> ForfeitsIn(DateSpan week, IEnumerable<Bill> bills) =>
        Timeline
            .Fold(
                from forfeit in bills
                    .SelectMany(bill => bill.Forfeits)
                    .InOrder(forfeit => [forfeit.Relief, forfeit.Start])
                let days = week.Intersect(Span(forfeit.Start, forfeit.End))
                where days is not null
                select (
                    days.Value,
                    new Forfeit(forfeit)
                    {
                        Start = "",
                        End = "",
                        Total = "",
                    }
                )
            )
            .Select(run => new Forfeit(run.Value)
            {
                Start = run.Days.Start.ToText(),
                End = run.Days.End.ToText(),
                Total = $"{Money.Parse(run.Value.Amount) * run.Days.Length}",
            });

    private static IEnumerable<Statement> OfLses(BillingPeriod period, Credits credits) =>
        from billed in credits.Totals
        where billed.Shares is not null && period.Bills(billed.Charge, billed.Day)
        from share in billed.Shares!.Lses.Zip(billed.Shares.Split(billed.Total))
        where share.Second.Cents > 0
        group (
            Days: new DateSpan(billed.Day, billed.Day),
            Line: (billed.Charge, Amount: share.Second)
        ) by share.First into lse
        select new Statement
        {
            Role = Lse,
            Party = lse.Key,
            Credits =
            {
                Timeline
                    .Fold(lse.OrderBy(day => day.Line.Charge))
                    .Select(run => new CreditLine
                    {
                        Start = run.Days.Start.ToText(),
                        End = run.Days.End.ToText(),
                        Charge = run.Value.Charge.Name(),
                        Amount = $"{run.Value.Amount}",
                    }),
            },
        };
}
