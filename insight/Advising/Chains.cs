using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Advising;

/// <summary>
/// In a chain a source replaces one resource, which is then free to replace another. The plan tries none. That loses nothing wherever the
/// source could replace the last resource itself on the same days, which only products and the date rules for demand resources prevent.
/// </summary>
internal static class Chains
{
    /// <summary>Why a chain might save more in this year; null if none can.</summary>
    public static string? Doubt(SavingsCurves year, IEnumerable<PurchaseRow> purchases)
    {
        var cp = Product.Cp.Name();
        var demand = ResourceType.Demand.Name();
        var targets = year
            .Stretches.Where(year.IsWorthRelieving)
            .Select(stretch => stretch.Position)
            .DistinctBy(position => position.Resource)
            .ToList();
        List<(string? Resource, string Product, bool IsDemand, DateSpan Days)> sources =
        [
            .. from stretch in year.Stretches
            where stretch.Burden is not null
            select (stretch.Position.Resource, stretch.Position.Product, stretch.Position.Type == demand, stretch.Days),
            .. from row in purchases
            where row.AvailableMw.ToOptionalDecimal() > 0
            select ((string?)null, row.Product, false, new DateSpan(row.Start.ToDate(), row.End.ToDate())),
        ];
        foreach (var link in year.Stretches.Where(stretch => stretch.Holding.CommitmentMw > 0))
        {
            var freeing = sources.FindAll(source =>
                source.Resource != link.Position.Resource && source.Days.Overlaps(link.Days)
            );
            var served = targets.FindAll(target => target.Resource != link.Position.Resource);
            if (freeing.Count == 0 || served.Count == 0)
            {
                continue;
            }

            if (served.Exists(target => target.Type == demand))
            {
                return "a demand resource is replaced to the end of the year, and one source might free another to last that long, which was not tried";
            }

            if (freeing.Exists(source => source.IsDemand))
            {
                return "a demand resource is a source only from a start by 30 September, and might free another resource to be one later, which was not tried";
            }

            if (
                freeing.Exists(source => source.Product != cp) && link.Holding.Commitments.Any(one => one.Product != cp)
            )
            {
                return "a source of a lesser product might free another resource to be a source, which was not tried";
            }
        }

        return null;
    }
}
