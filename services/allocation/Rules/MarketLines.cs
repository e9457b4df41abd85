using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>The lines that a year has only where it asks for the whole bill. Each is MW x rate for a day.</summary>
public static class MarketLines
{
    /// <summary>The kinds that follow an LSE's obligation in a zone.</summary>
    public static IReadOnlyList<LineKind> OfLoad { get; } =
    [Charge.CtrCredit.Kind(), Charge.LocationalReliability.Kind()];

    /// <summary>Manual 18, 9.3 and 9.4.4. Charges has priced them, and has reported those that it could not.</summary>
    public static IEnumerable<PartyLine> OfSellers(MarketFacts facts, IEnumerable<MarketItem> items, GapLog gaps)
    {
        foreach (var item in items.Where(item => item.IsKnown))
        {
            var scaling = item.ScalingZone.Length == 0 ? 1 : facts.Zones.GetValueOrDefault(item.ScalingZone)?.Factor;
            if (scaling is null)
            {
                gaps.Add(facts.NoScalingFactor(item.ScalingZone), item.Days.Span, item.AsWithheld());
                continue;
            }

            var line = new PartyLine(LineKinds.Named(item.Line), PartyRole.Seller, item.Seller, item.Row)
            {
                Resource = item.Resource,
            };
            yield return line.Of(item.Days.Span, item.Mw.Number * scaling.Value, item.Rate);
        }
    }

    /// <summary>Manual 18, 9.2.1 and 9.3.4: obligation x zonal price, and x the CTR rate. FRR load has neither.</summary>
    public static IEnumerable<PartyLine> OfLses(MarketFacts facts, GapLog gaps)
    {
        foreach (var zone in facts.Loads.Where(load => !load.Frr).GroupBy(load => load.Zone))
        {
            var prices = facts.Zonal.PriceOf(zone.Key);
            foreach (var kind in OfLoad)
            {
                var rate = (kind == Charge.CtrCredit.Kind() ? prices?.CtrRate : prices?.Price)?.Number;
                foreach (var load in rate == 0 ? Enumerable.Empty<ZoneLoad>() : zone)
                {
                    Report(facts.NoScalingFactor(load.Zone), load.UnknownDays, load, kind, gaps);
                    if (rate is null)
                    {
                        Report(ZonalTerms.NoPrice(load.Zone, facts.Year), load.DaysWithLoad(), load, kind, gaps);
                    }
                    else if (load.Known.Count > 0)
                    {
                        yield return new PartyLine(kind, PartyRole.Lse, load.Lse, load.Zone).Of(load, rate.Value);
                    }
                }
            }
        }
    }

    /// <summary>Our reading: a posted line is an LSE's if its party has an obligation in the year, and otherwise a seller's.</summary>
    public static IEnumerable<PartyLine> Posted(MarketFacts facts)
    {
        var lses = facts.Loads.Select(load => load.Lse).Where(lse => lse != facts.OwnSeller?.Seller).ToHashSet();
        return from row in facts.Posted
            let role = lses.Contains(row.Party) ? PartyRole.Lse : PartyRole.Seller
            let days = row.Days.Intersect(facts.Year.Days)!.Value
            select new PartyLine(LineKinds.Named(row.Line), role, row.Party, row.Id).Of(days, row.Mw, row.Rate);
    }

    /// <summary>The lines of one LSE in a zone, or with a blank name those of all.</summary>
    public static Withheld InZone(string lse, string zone, DateSpan days, LineKind kind) =>
        new(Withheld.FromLses(days, kind)) { Party = lse, Zone = zone };

    private static void Report(GapCause cause, IEnumerable<DateSpan> runs, ZoneLoad load, LineKind kind, GapLog gaps)
    {
        foreach (var days in runs)
        {
            gaps.Add(cause, days, InZone(load.Lse, load.Zone, days, kind));
        }
    }
}
