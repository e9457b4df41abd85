using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Loading;

namespace Capsettle.Allocation.Performance;

/// <summary>Adds an emergency's hours up by day, as lines that can be compared like any others.</summary>
internal static class DailyPerformance
{
    public static async Task<PerformanceTally> OfAsync(MarketBooks books, IEnumerable<TallySpan> spans)
    {
        var runs = Timeline.Runs(spans.Select(span => span.Days.Span));
        if (runs.Count == 0)
        {
            return new PerformanceTally();
        }

        var days = new DateSpan(runs[0].Start, runs[^1].End);
        var hours = await books.RowsAsync(days, (AllocationBook book) => runs.SelectMany(book.HoursIn));
        return new PerformanceTally { Lines = { hours.GroupBy(hour => hour.Day).SelectMany(LinesOf) } };
    }

    private static IEnumerable<ChargeLine> LinesOf(IGrouping<DateOnly, CreditedHour> day) =>
        from part in day.SelectMany(AmountsIn)
        group part.Cents by (part.Account, Charge: part.Kind.Name) into alike
        let amount = new Money(alike.Sum())
        where amount.Cents != 0
        select new ChargeLine
        {
            Start = day.Key.ToText(),
            End = day.Key.ToText(),
            Charge = alike.Key.Charge,
            Seller = alike.Key.Account.Party,
            Resource = alike.Key.Account.Resource,
            Amount = amount.ToString(),
        };

    private static IEnumerable<(PerformanceAccount Account, LineKind Kind, long Cents)> AmountsIn(CreditedHour hour)
    {
        var credits = hour.CreditsByAccount();
        foreach (var (place, account) in hour.Settled.Assessed.Accounts.Index())
        {
            yield return (account, LineKinds.NonPerformance, hour.Settled.Priced.Accounts[place].Charged);
            yield return (account, LineKinds.BonusPerformance, -credits[place]);
        }
    }
}
