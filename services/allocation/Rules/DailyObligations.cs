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
        var table = new ObligationTable();
        var gaps = new GapLog();
        var lses = rows.Where(row => !row.Frr && row.Days.Overlaps(year.Days)).GroupBy(row => row.Lse);
        foreach (var lse in lses.OrderBy(lse => lse.Key, StringComparer.Ordinal))
        {
            var daily = new decimal[year.Days.Length];
            var unknown = new List<DateSpan>();
            foreach (var row in lse.OrderBy(row => row.Fact.Key, StringComparer.Ordinal))
            {
                var days = row.Days.Intersect(year.Days)!.Value;
                var zone = row.UcapMw is null ? zoneOf(row.Zone) : null;
                if (UcapMw(row, zone, fpr) is not { } mw)
                {
                    unknown.Add(days);
                    gaps.Add(
                        zone is null ? NoScalingFactor(row.Zone, year) : NoFpr(year),
                        days,
                        Withheld.FromLses(days)
                    );
                    continue;
                }

                foreach (ref var total in Slice(daily, year, days))
                {
                    total += mw;
                }
            }

            // What is known of the other zones would pass for the whole obligation.
            foreach (var days in Timeline.Runs(unknown))
            {
                Slice(daily, year, days).Clear();
                table.Unknown.Add(RowOf(lse.Key, days, ""));
            }

            table.Obligations.Add(Stretches(lse.Key, year, daily));
        }

        table.Gaps.Add(gaps.ToList());
        return table;
    }

    private static GapCause NoScalingFactor(string zone, DeliveryYear year) =>
        new(
            zone,
            "scaling_factor",
            "Its peak loads cannot be turned into obligations, so no credit is given. "
                + $"Supply its scaling factor for {year} in zones."
        );

    private static GapCause NoFpr(DeliveryYear year) =>
        new(
            year.ToString(),
            "fpr",
            "Peak loads cannot be turned into obligations, so no credit is given. Supply the fpr in years."
        );

    private static Span<decimal> Slice(decimal[] daily, DeliveryYear year, DateSpan days) =>
        daily.AsSpan(days.Start.DayNumber - year.FirstDay.DayNumber, days.Length);

    private static LseObligation RowOf(string lse, DateSpan days, string ucapMw) =>
        new()
        {
            Lse = lse,
            Start = days.Start.ToText(),
            End = days.End.ToText(),
            UcapMw = ucapMw,
        };

    private static IEnumerable<LseObligation> Stretches(string lse, DeliveryYear year, decimal[] daily)
    {
        for (int first = 0, next = 1; first < daily.Length; next++)
        {
            if (next < daily.Length && daily[next] == daily[first])
            {
                continue;
            }

            if (daily[first] > 0)
            {
                var days = new DateSpan(year.FirstDay.AddDays(first), year.FirstDay.AddDays(next - 1));
                yield return RowOf(lse, days, daily[first].ToText());
            }

            first = next;
        }
    }
}
