using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>What the sellers' lines of one kind add up to on one day.</summary>
public readonly record struct DailyTotal(DateOnly Day, LineKind Kind, Money Amount);

/// <summary>What the LSEs share for each day and kind. A changed bill moves only its own lines.</summary>
public sealed class DailyTotals
{
    private static readonly List<LineKind> Kinds = [.. LineKinds.Billed.Where(kind => kind.IsSharedByLses)];

    // By day of the year, then by place in Kinds.
    private readonly SortedDictionary<DeliveryYear, Money[,]> years = [];

    public IEnumerable<DeliveryYear> Years => years.Keys;

    /// <summary>The totals of some lines alone.</summary>
    public static IEnumerable<DailyTotal> Of(IEnumerable<ChargeLine> lines)
    {
        var totals = new DailyTotals();
        totals.Add(new Bill { Lines = { lines } }, 1);
        return totals.In(Spans.Always);
    }

    public void Replace(Bill? before, Bill? after)
    {
        Add(before, -1);
        Add(after, 1);
    }

    /// <summary>By day, then kind. Totals of $0.00 are left out.</summary>
    public IEnumerable<DailyTotal> In(DateSpan days) =>
        from year in years
        from day in year.Key.Days.Intersect(days)?.EachDay() ?? []
        from place in Enumerable.Range(0, Kinds.Count)
        let total = year.Value[day.DayNumber - year.Key.FirstDay.DayNumber, place]
        where total.Cents != 0
        select new DailyTotal(day, Kinds[place], total);

    private void Add(Bill? bill, int sign)
    {
        foreach (var line in bill?.Lines ?? [])
        {
            var place = Kinds.IndexOf(LineKinds.Named(line.Charge));
            if (place < 0)
            {
                continue;
            }

            var days = Spans.Between(line.Start, line.End);
            var amount = Money.Parse(line.Amount) * sign;
            var year = DeliveryYear.Of(days.Start);
            if (!years.TryGetValue(year, out var totals))
            {
                totals = new Money[year.Days.Length, Kinds.Count];
                years[year] = totals;
            }

            for (var day = days.Start.DayNumber; day <= days.End.DayNumber; day++)
            {
                totals[day - year.FirstDay.DayNumber, place] += amount;
            }
        }
    }
}
