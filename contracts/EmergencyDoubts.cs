using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Adds to what problems put in doubt the money that emergencies tie to it.</summary>
/// <param name="emergencyDays">The days that have an emergency.</param>
/// <param name="lines">The sellers' lines by the day, which Non-Performance Charges may offset.</param>
public sealed class EmergencyDoubts(IReadOnlyList<DateOnly> emergencyDays, IReadOnlyList<ChargeLine> lines)
{
    // A day's offsets may be thousands of lines, so only the first problem that reaches them names them.
    private readonly HashSet<DateOnly> daysWithOffsetsNamed = [];

    /// <summary>Whether a doubt is about a position or a reading, and so can change what an emergency costs.</summary>
    public static bool MayReach(Withheld doubt) =>
        doubt.PartyRole == PartyRole.Seller
        && (doubt.Charge.Length == 0 || doubt.Charge == LineKinds.NonPerformance.Name);

    public Problem AddTo(Problem problem)
    {
        var reached = problem.Withholds.Where(MayReach).SelectMany(ReachOf).ToList();
        return reached.Count == 0 ? problem : new Problem(problem).Withholding(Withheld.Fold(reached));
    }

    private IEnumerable<Withheld> ReachOf(Withheld doubt)
    {
        var doubted = doubt.Days;
        foreach (var day in emergencyDays)
        {
            var year = DeliveryYear.Of(day);
            var oneDay = new DateSpan(day, day);

            // The stop-loss carries a doubt about one day's charges on to the rest of the year.
            if (
                emergencyDays.Any(earlier => earlier <= day && year.Days.Contains(earlier) && doubted.Contains(earlier))
            )
            {
                foreach (var withheld in InDoubt.Performance(oneDay).Concat(OffsetsOn(day)))
                {
                    yield return withheld;
                }
            }
            else if (doubted.Overlaps(new DateSpan(year.FirstDay, BillMonth.Of(day).Days.End)))
            {
                // The limit rests on the highest commitment so far, and what it cuts is lost to every bonus.
                yield return Withheld.FromSeller(doubt.Party, doubt.Resource, oneDay, LineKinds.NonPerformance);
                yield return Withheld.FromSeller("", "", oneDay, LineKinds.BonusPerformance);
            }
        }
    }

    /// <summary>An offset is spread over a whole run of days, which may last the year.</summary>
    private IEnumerable<Withheld> OffsetsOn(DateOnly day)
    {
        if (!daysWithOffsetsNamed.Add(day))
        {
            return [];
        }

        return from line in lines
            where line.Resource.Length > 0 && Spans.Between(line.Start, line.End).Contains(day)
            let year = DeliveryYear.Of(day).Days
            select Withheld.FromSeller(line.Seller, line.Resource, year, LineKinds.Named(line.Charge));
    }
}
