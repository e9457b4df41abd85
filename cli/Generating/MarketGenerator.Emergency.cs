using Capsettle.Market;

namespace Capsettle.Cli.Generating;

/// <summary>A winter storm. It has draws of its own, so a seed gives the same market beneath it, in every year.</summary>
internal sealed partial class MarketGenerator
{
    /// <summary>Adds an emergency across the RTO, with a reading for every resource in each interval. 0 adds none.</summary>
    public MarketGenerator WithEmergency(int intervals)
    {
        if (intervals == 0)
        {
            return this;
        }

        var start = TimeMark.Parse($"{year.StartYear}-12-23T17:30");
        var storm = new MarkSpan(start, start + intervals);
        var draws = new Random(seed);
        Tables["emergencies"] = ["area,start,end", $"RTO,{storm.Start},{storm.End}"];
        Tables["lda_parameters"] = ["delivery_year,lda,net_cone_icap", $"{year},RTO,{draws.Next(150, 300)}"];
        Tables["performance_days"] = ["resource,start,mw"];

        // A charge that another system bills would conflict with one that is worked out for the same day.
        var days = storm.Days.EachDay().Select(day => $",{day.ToText()},").ToList();
        Tables["nonperformance"].RemoveAll(row => days.Exists(row.Contains));

        var parts = storm.Days.EachDay().Select(day => storm.Intersect(MarkSpan.Of(day))!.Value).ToList();
        var metered = units.Where(unit => unit.Type != ResourceType.EnergyEfficiency);
        foreach (var owners in metered.GroupBy(unit => unit.Id))
        {
            var fullMw = owners.Sum(unit => unit.Icap * (unit.Type.IsGenerator ? unit.Factor : 1));
            var isOut = draws.Next(100) < 2 * trouble;
            foreach (var part in parts)
            {
                var readings = part.EachInterval()
                    .Select(_ => isOut ? 0 : Math.Round(fullMw * draws.Next(65, 106) / 100, 1));
                Add("performance_days", owners.Key, part.Start, string.Join(' ', readings));
            }
        }

        return this;
    }
}
