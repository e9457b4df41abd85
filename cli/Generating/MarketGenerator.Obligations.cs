namespace Capsettle.Cli.Generating;

/// <summary>The LSEs' obligations, by month or by day.</summary>
internal sealed partial class MarketGenerator
{
    private const int ZonesServedDaily = 5;

    private List<(string Name, bool IsFrr)> EveryLse() =>
        [.. Enumerable.Range(1, lses).Select(i => ($"LSE{i:D4}", i % 25 == 0))];

    private void AddObligations()
    {
        var everyLse = EveryLse();
        if (!IsDaily)
        {
            everyLse.ForEach(lse => AddMonthlyObligations(lse.Name, lse.IsFrr));
            return;
        }

        // A later year carries on the first year's loads.
        if (dailyLoads.Count == 0)
        {
            everyLse.ForEach(lse => DrawDailyLoads(lse.Name, lse.IsFrr));
        }

        AddDailyObligations();
    }

    private void AddMonthlyObligations(string lse, bool frr)
    {
        foreach (var zone in new[] { Pick(Zones), Pick(Zones), Pick(Zones) }.Distinct())
        {
            for (var start = year.FirstDay; start < year.LastDay; start = start.AddMonths(1))
            {
                var mw = Between(1, 900);
                var byPeak = random.Next(2) == 0;
                Add(
                    "obligations",
                    lse,
                    zone,
                    start,
                    start.AddMonths(1).AddDays(-1),
                    byPeak ? null : mw,
                    byPeak ? mw : null,
                    frr ? "true" : "false"
                );
            }
        }
    }

    private void DrawDailyLoads(string lse, bool frr)
    {
        var zones = Zones.ToArray();
        random.Shuffle(zones);
        dailyLoads.AddRange(zones.Take(ZonesServedDaily).Select(zone => new Load(lse, zone, Between(1, 180), frr)));
    }

    /// <summary>Customers switch every day, so an obligation moves by up to 2% around its usual size.</summary>
    private void AddDailyObligations()
    {
        for (var day = year.FirstDay; day <= year.LastDay; day = day.AddDays(1))
        {
            foreach (var load in dailyLoads)
            {
                var mw = Math.Round(load.UsualMw * Between(98, 102) / 100, 3);
                Add("obligations", load.Lse, load.Zone, day, day, mw, null, load.IsFrr ? "true" : "false");
            }
        }
    }

    /// <summary>What one LSE serves in one zone.</summary>
    private sealed record Load(string Lse, string Zone, decimal UsualMw, bool IsFrr);
}
