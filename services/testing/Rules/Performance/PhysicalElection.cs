using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>Manual 18, 11.8.7: the capacity that an FRR entity adds to its plan, in place of paying for its shortfalls.</summary>
public static class PhysicalElection
{
    private const decimal MwForEachMwAndInterval = 0.00139m;
    private const decimal MostOfPlan = 0.5m;

    /// <summary>One row for each entity that must add anything, or for which a gap hides the answer.</summary>
    public static IEnumerable<FrrAddition> Additions(
        DeliveryYear year,
        IEnumerable<AssessedHour> hours,
        IReadOnlyCollection<Position> positions
    )
    {
        var bySeller = hours.OrderBy(hour => hour.Mark).SelectMany(hour => hour.FrrShortfalls);
        foreach (var seller in bySeller.GroupBy(row => row.Seller, row => row.Mw.ToOptionalDecimal()))
        {
            var mw = seller.Contains(null) ? null : Capped(seller.Sum()!.Value, seller.Key, year, positions);
            if (mw != 0)
            {
                yield return new FrrAddition
                {
                    Seller = seller.Key,
                    DeliveryYear = year.ToString(),
                    Mw = mw?.Shown() ?? "",
                };
            }
        }
    }

    /// <summary>The addition is at most half of the entity's highest daily FRR UCAP. Null where a gap could raise that cap.</summary>
    private static decimal? Capped(
        decimal shortfallMw,
        string seller,
        DeliveryYear year,
        IReadOnlyCollection<Position> positions
    )
    {
        var dailyUcapMw = new decimal[year.Days.Length];
        var isPlanKnown = true;
        foreach (var position in positions)
        {
            foreach (var holding in position.Holdings.Where(holding => holding.Seller == seller))
            {
                var frrUcapMw = holding.CommittedMw(position.Factor.Final?.Number) - holding.CommitmentMw;
                isPlanKnown &= frrUcapMw is not null;
                for (var day = holding.Days.First; day <= holding.Days.Last; day++)
                {
                    dailyUcapMw[day - year.FirstDay.DayNumber] += frrUcapMw ?? 0;
                }
            }
        }

        var mw = shortfallMw * MwForEachMwAndInterval;
        var capMw = MostOfPlan * dailyUcapMw.Max();
        if (mw <= capMw)
        {
            return mw;
        }

        return isPlanKnown ? capMw : null;
    }
}
