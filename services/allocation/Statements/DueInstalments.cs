using Capsettle.Allocation.Performance;
using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Statements;

/// <summary>
/// The instalments on one month's statements. What other months have not billed is shared over the months still to be
/// closed, so a late reading bills its difference over the instalments still to come. Once every month is closed, the
/// last one bills it.
/// </summary>
internal sealed class DueInstalments
{
    private readonly BillMonth bill;
    private readonly HashSet<BillMonth> closed;
    private readonly ILookup<Owed, Issued> issued;
    private readonly WithheldIndex withheld;

    private DueInstalments(BillMonth bill, HashSet<BillMonth> closed, List<Statement> statements, List<Gap> gaps)
    {
        this.bill = bill;
        this.closed = closed;
        issued = statements
            .OrderBy(statement => statement.Number)
            .SelectMany(statement => statement.Instalments, (statement, one) => (Statement: statement, Instalment: one))
            .ToLookup(
                one => new Owed(
                    BillMonth.Parse(one.Instalment.Month),
                    one.Statement.Party,
                    LineKinds.Named(one.Instalment.Charge)
                ),
                one => new Issued(BillMonth.Parse(one.Statement.Period), one.Instalment)
            );
        withheld = new WithheldIndex(Wholeness.Of(gaps.SelectMany(gap => gap.Withholds)));
    }

    /// <summary>Each party's instalments, by month and kind.</summary>
    /// <param name="gaps">Those that hold the period up, each with what it withholds from this bill.</param>
    public static async Task<ILookup<string, Instalment>> OfAsync(
        BillingPeriod period,
        Credits credits,
        List<Gap> gaps,
        StatementStore store
    )
    {
        if (period.IsWeek || !credits.HasHadEmergency)
        {
            return Array.Empty<Instalment>().ToLookup(_ => "");
        }

        var closed = ClosingsThatBearOn(period, await store.LastClosingsAsync()).ConvertAll(one => one.Period);
        var statements = new List<Statement>();
        foreach (var month in closed)
        {
            statements.AddRange(await store.LatestAsync(month));
        }

        var bill = BillMonth.Of(period.Days.Start);
        return new DueInstalments(bill, [.. closed.Select(BillMonth.Parse)], statements, gaps).Of(
            TotalsCarriedBy(period, credits)
        );
    }

    /// <summary>The closings of the months that share instalments with a period, its own included.</summary>
    public static List<Closing> ClosingsThatBearOn(BillingPeriod period, IEnumerable<Closing> lastClosings)
    {
        if (period.IsWeek)
        {
            return [];
        }

        // The earliest month that a bill carries is shared over the most bills.
        var earliest = BillMonth.Of(Instalments.DaysCarriedBy(BillMonth.Of(period.Days.Start)).Start);
        var months = Instalments.BillsFor(earliest).ConvertAll(month => month.ToString());
        return [.. lastClosings.Where(closing => months.Contains(closing.Period))];
    }

    /// <summary>The parties' totals for the months of which a period bills an instalment.</summary>
    public static List<MonthTotal> TotalsCarriedBy(BillingPeriod period, Credits credits) =>
        MonthTotal.Of(credits.Hours.Where(hour => period.Bills(LineKinds.NonPerformance, hour.Day)));

    private ILookup<string, Instalment> Of(List<MonthTotal> totals)
    {
        var amounts = totals.ToDictionary(
            total => new Owed(total.Month, total.Party, total.Kind),
            total => total.Amount
        );
        var carried = Instalments.DaysCarriedBy(bill);
        return (
            from owed in amounts.Keys.Union(issued.Select(alike => alike.Key))
            where carried.Contains(owed.Month.FirstDay)
            orderby owed.Month, owed.Kind == LineKinds.NonPerformance
            let instalment = InstalmentOf(owed, amounts.GetValueOrDefault(owed))
            where instalment is not null
            select (owed.Party, Instalment: instalment)
        ).ToLookup(one => one.Party, one => one.Instalment);
    }

    /// <summary>Null where this bill carries nothing of the month.</summary>
    private Instalment? InstalmentOf(Owed owed, Money known)
    {
        var bills = Instalments.BillsFor(owed.Month);
        var open = bills.FindAll(month => !closed.Contains(month));
        if (open.Count == 0)
        {
            open.Add(bills[^1]);
        }

        var before = issued[owed].FirstOrDefault(one => one.Bill == bill)?.Instalment;
        if (!open.Contains(bill))
        {
            return before;
        }

        var instalment = WithMonthTotal(owed, known);
        var elsewhere = Money.Sum(issued[owed].Where(one => one.Bill != bill).Select(one => one.Amount));
        var amount = Instalments.Part(Money.Parse(instalment.MonthTotal) - elsewhere, open.IndexOf(bill), open.Count);
        instalment.BilledElsewhere = elsewhere.ToString();
        instalment.BillsLeft = open.Count;
        instalment.Amount = amount.ToString();
        if (instalment.Amount == before?.Amount)
        {
            return before;
        }

        return amount.Cents == 0 ? null : instalment;
    }

    /// <summary>
    /// A gap says that an amount is not known, not that it was wrong. So a total that was whole when it was last billed
    /// stands until the gap is filled, and one that was only a part may grow but does not fall.
    /// </summary>
    private Instalment WithMonthTotal(Owed owed, Money known)
    {
        var instalment = new Instalment
        {
            Month = owed.Month.ToString(),
            Charge = owed.Kind.Name,
            MonthTotal = known.ToString(),
        };
        var amounts = new WithheldFilter(PartyRole.Seller, owed.Party) { Kinds = [owed.Kind], Days = owed.Month.Days };
        if (!withheld.Touches(amounts))
        {
            return instalment;
        }

        var last = issued[owed].LastOrDefault()?.Instalment;
        instalment.Partial = last is null || last.Partial;
        if (last is not null && (!last.Partial || Math.Abs(Money.Parse(last.MonthTotal).Cents) > Math.Abs(known.Cents)))
        {
            instalment.MonthTotal = last.MonthTotal;
            instalment.CarriedOver = true;
        }

        return instalment;
    }

    private readonly record struct Owed(BillMonth Month, string Party, LineKind Kind);

    private sealed record Issued(BillMonth Bill, Instalment Instalment)
    {
        public Money Amount => Money.Parse(Instalment.Amount);
    }
}
