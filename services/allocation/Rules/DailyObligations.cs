using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Each LSE's Daily Unforced Capacity Obligation, summed over zones. FRR entities have none.</summary>
public static class DailyObligations
{
    /// <summary>The obligation as given, or peak load x zonal scaling factor x FPR. Null where one of those is missing.</summary>
    public static decimal? UcapMw(Obligation row, ZoneScaling? zone, decimal? fpr) =>
        row.UcapMw ?? (row.PeakLoadMw * zone?.Factor * fpr);

    public static ObligationTable Of(
        DeliveryYear year,
        IEnumerable<Obligation> rows,
        Func<string, ZoneScaling?> zoneOf,
        decimal? fpr
    )
    {
        var (table, gaps) = (new ObligationTable(), new GapLog());
        foreach (
            var lse in rows.Where(row => !row.Frr && row.Days.Overlaps(year.Days))
                .GroupBy(row => row.Lse)
                .OrderBy(lse => lse.Key, StringComparer.Ordinal)
        )
        {
            var daily = new decimal[year.Days.Length];
            foreach (var row in lse.OrderBy(row => row.Fact.Key, StringComparer.Ordinal))
            {
                var (days, zone) = (row.Days.Intersect(year.Days)!.Value, row.UcapMw is null ? zoneOf(row.Zone) : null);
                if (UcapMw(row, zone, fpr) is { } mw)
                {
                    foreach (ref var total in daily.AsSpan(days.Start.DayNumber - year.FirstDay.DayNumber, days.Length))
                    {
                        total += mw;
                    }
                }
                else if (zone is null)
                {
                    gaps.Add(
                        row.Zone,
                        "scaling_factor",
                        days,
                        $"Its peak loads cannot be turned into obligations, so no credit is given. Supply its scaling factor for {year} in zones."
                    );
                }
                else
                {
                    gaps.Add(
                        year.ToString(),
                        "fpr",
                        days,
                        "Peak loads cannot be turned into obligations, so no credit is given. Supply the fpr in years."
                    );
                }
            }

            table.Obligations.Add(Stretches(lse.Key, year, daily));
        }

        table.Gaps.Add(gaps.ToList());
        return table;
    }

    private static IEnumerable<LseObligation> Stretches(string lse, DeliveryYear year, decimal[] daily)
    {
        for (int first = 0, next = 1; first < daily.Length; next++)
        {
            if (next == daily.Length || daily[next] != daily[first])
            {
                if (daily[first] > 0)
                {
                    yield return new LseObligation
                    {
                        Lse = lse,
                        Start = year.FirstDay.AddDays(first).ToText(),
                        End = year.FirstDay.AddDays(next - 1).ToText(),
                        UcapMw = daily[first].ToText(),
                    };
                }

                first = next;
            }
        }
    }
}
