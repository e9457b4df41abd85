using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>
/// Manual 18, 7.5: a zone's obligation is fixed for the year, and is only shared out anew among its LSEs each day. So a
/// day that adds up to another figure has lost or doubled some LSE's row, and every other LSE's credit would be wrong.
/// </summary>
public sealed class ZoneTotals
{
    /// <summary>Ours: PJM posts obligations to a tenth of a MW, so a smaller difference may be rounding.</summary>
    private const decimal ToleranceMw = 0.1m;

    /// <summary>Ours: a fall of this share from one day to the next is too large for rounding, or for an estimate's drift.</summary>
    private const decimal SuddenFall = 0.01m;

    private readonly DeliveryYear year;
    private readonly Func<string, ZoneScaling?> zoneOf;

    // By zone, then by day of the year. Null is a day on which some row cannot be turned into MW.
    private readonly SortedDictionary<string, decimal?[]> sums = new(StringComparer.Ordinal);

    public ZoneTotals(DeliveryYear year, IEnumerable<Obligation> rows, Func<string, ZoneScaling?> zoneOf, decimal? fpr)
    {
        this.year = year;
        this.zoneOf = zoneOf;
        foreach (var zone in rows.Where(row => !row.Frr && row.Days.Overlaps(year.Days)).GroupBy(row => row.Zone))
        {
            var scaling = zoneOf(zone.Key);
            var daily = NoObligations();
            sums[zone.Key] = daily;
            foreach (var row in zone)
            {
                var days = row.Days.Intersect(year.Days)!.Value;
                var mw = DailyObligations.UcapMw(row, scaling, fpr);
                foreach (ref var sum in daily.AsSpan(days.Start.DayNumber - year.FirstDay.DayNumber, days.Length))
                {
                    sum += mw;
                }
            }
        }
    }

    /// <summary>Withholds the credits of the days on which a zone does not add up to the total that is given for it.</summary>
    public void Check(IEnumerable<ZoneScaling> zones, ObligationTable table)
    {
        var gaps = new GapLog();
        foreach (var zone in zones.OrderBy(zone => zone.Zone, StringComparer.Ordinal))
        {
            foreach (var (place, sum) in (sums.GetValueOrDefault(zone.Zone) ?? NoObligations()).Index())
            {
                if (sum - zone.ObligationMw is not { } excess || Math.Abs(excess).IsBelow(ToleranceMw))
                {
                    continue;
                }

                var message =
                    $"Its LSEs' obligations add up to {(excess < 0 ? "less" : "more")} than its "
                    + $"{zone.ObligationMw!.Value.InWords()} MW, so no credit is given. "
                    + "Supply or correct rows in obligations, or correct ucap_obligation_mw in zones.";
                gaps.Add(
                    new GapCause(zone.Zone, "zone_obligation", message),
                    DayAt(place),
                    Withheld.FromLses(DayAt(place))
                );
            }
        }

        var found = gaps.ToList();
        table.Gaps.Add(found);
        table.Unbalanced.Add(Timeline.Runs(found.Select(gap => gap.Days)).Select(days => (Days)days));
    }

    /// <summary>Where no total is given, the days on which a zone stays below what it was before a sudden fall.</summary>
    /// <param name="yearBefore">A new year has a new total, so only a zone that has none at all has fallen on 1 June.</param>
    public IEnumerable<Problem> SuddenFalls(ZoneTotals yearBefore)
    {
        var withoutTotal = sums.Keys.Union(yearBefore.sums.Keys).Where(zone => zoneOf(zone)?.ObligationMw is null);
        foreach (var zone in withoutTotal)
        {
            var daily = sums.GetValueOrDefault(zone) ?? NoObligations();
            var before = daily[0] == 0 ? yearBefore.sums.GetValueOrDefault(zone)?[^1] : null;
            for (var place = 0; place < daily.Length; place++)
            {
                var first = place;
                while (place < daily.Length && daily[place] < before * (1 - SuddenFall))
                {
                    place++;
                }

                if (place > first)
                {
                    yield return Fall(
                        zone,
                        before!.Value,
                        daily[first]!.Value,
                        new DateSpan(DayAt(first).Start, DayAt(place - 1).End)
                    );
                }

                before = daily.ElementAtOrDefault(place);
            }
        }
    }

    private static Problem Fall(string zone, decimal fromMw, decimal toMw, DateSpan days) =>
        new()
        {
            Table = "obligations",
            Column = "zone",
            Message =
                $"{zone}'s obligations fall from {fromMw.InWords()} MW to {toMw.InWords()} MW on {days.Start:O}. "
                + "If rows are missing, the other LSEs take their credit. "
                + "Give the zone's ucap_obligation_mw in zones to have each day checked",
            Start = days.Start.ToText(),
            End = days.End.ToText(),
            Warning = true,
        };

    private decimal?[] NoObligations() => [.. Enumerable.Repeat<decimal?>(0, year.Days.Length)];

    private DateSpan DayAt(int place) => new(year.FirstDay.AddDays(place), year.FirstDay.AddDays(place));
}
