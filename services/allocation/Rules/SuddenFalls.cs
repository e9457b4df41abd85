using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Where no total is given for a zone, finds the days on which it stays below what it was before a sudden fall.</summary>
public static class SuddenFalls
{
    /// <summary>Ours: a fall of this share from one day to the next is too large for rounding, or for an estimate's drift.</summary>
    private const decimal SuddenFall = 0.01m;

    /// <param name="lastDayBefore">
    /// Each zone's MW on the last day of the year before. A new year has a new total, so only a zone that has none at
    /// all has fallen on 1 June.
    /// </param>
    public static IEnumerable<Problem> In(
        YearObligations obligations,
        IReadOnlyDictionary<string, ZoneScaling> zones,
        IDictionary<string, Exact> lastDayBefore
    )
    {
        var days = obligations.Year.Days.EachDay().ToList();
        var withoutTotal = days.SelectMany(day => obligations.On(day).ZoneMw.Keys)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Union(lastDayBefore.Keys.Order(StringComparer.Ordinal))
            .Where(zone => zones.GetValueOrDefault(zone)?.ObligationMw is null);
        foreach (var zone in withoutTotal)
        {
            var daily = days.ConvertAll(day => obligations.On(day).ZoneMw.GetValueOrDefault(zone, 0));
            decimal? before = daily[0] == 0 && lastDayBefore.TryGetValue(zone, out var last) ? last.Number : null;
            for (var place = 0; place < daily.Count; place++)
            {
                var first = place;
                while (place < daily.Count && daily[place] < before * (1 - SuddenFall))
                {
                    place++;
                }

                if (place > first)
                {
                    yield return Fall(
                        zone,
                        before!.Value,
                        daily[first]!.Value,
                        new DateSpan(days[first], days[place - 1])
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
}
