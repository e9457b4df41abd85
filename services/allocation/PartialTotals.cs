using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation;

/// <summary>Marks the rows of some totals that lack something withheld.</summary>
internal static class PartialTotals
{
    /// <param name="ofParty">The amounts of one party's row.</param>
    public static Totals Marked(
        this Totals totals,
        Wholeness wholeness,
        WithheldFilter all,
        Func<string, WithheldFilter> ofParty
    )
    {
        totals.Wholeness = wholeness;
        if (wholeness.IsWhole)
        {
            return totals;
        }

        var withheld = new WithheldIndex(wholeness);
        Mark(totals.Days, day => all with { Days = Spans.Between(day, day) });
        Mark(totals.Parties, ofParty);
        Mark(totals.Resources, resource => OfResource(all, resource));
        return totals;

        void Mark(IEnumerable<Subtotal> rows, Func<string, WithheldFilter> amountsOf)
        {
            foreach (var row in rows)
            {
                row.WithheldCharges.Add(withheld.KindsIn(amountsOf(row.Name)));
                row.Partial = row.WithheldCharges.Count > 0;
            }
        }
    }

    /// <summary>The row with a blank name holds the kinds that are billed by zone.</summary>
    private static WithheldFilter OfResource(WithheldFilter all, string resource) =>
        resource.Length > 0
            ? all with
            {
                Resource = resource,
            }
            : all with
            {
                Kinds = [.. all.Kinds.Where(kind => kind.Subject != LineSubject.Resource)],
            };
}
