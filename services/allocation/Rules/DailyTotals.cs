using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>What is billed for each day and charge. A changed bill moves only its own lines.</summary>
public sealed class DailyTotals
{
    private readonly SortedDictionary<DeliveryYear, Money[,]> years = [];

    public IEnumerable<DeliveryYear> Years => years.Keys;

    public void Replace(Bill? before, Bill? after)
    {
        Add(before, -1);
        Add(after, 1);
    }

    /// <summary>By day, then charge. Totals of $0.00 are left out.</summary>
    public IEnumerable<(DateOnly Day, Charge Charge, Money Total)> In(DateSpan days) =>
        from year in years
        from day in year.Key.Days.Intersect(days)?.EachDay() ?? []
        from charge in Enum.GetValues<Charge>()
        let total = year.Value[day.DayNumber - year.Key.FirstDay.DayNumber, (int)charge]
        where total.Cents != 0
        select (day, charge, total);

    private void Add(Bill? bill, int sign)
    {
        foreach (var line in bill?.Lines ?? [])
        {
            var (start, end, charge, amount) = (
                line.Start.ToDate(),
                line.End.ToDate(),
                (int)line.Charge.To<Charge>(),
                Money.Parse(line.Amount) * sign
            );
            var year = DeliveryYear.Of(start);
            if (!years.TryGetValue(year, out var totals))
            {
                years[year] = totals = new Money[year.Days.Length, Enum.GetValues<Charge>().Length];
            }

            for (var day = start.DayNumber; day <= end.DayNumber; day++)
            {
                totals[day - year.FirstDay.DayNumber, charge] += amount;
            }
        }
    }
}
