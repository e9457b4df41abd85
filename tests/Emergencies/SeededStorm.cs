using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

/// <summary>A seeded market with three emergencies, and a reading for each resource in each interval.</summary>
internal sealed class SeededStorm
{
    private readonly Random random;

    public SeededStorm(int seed)
    {
        random = new Random(seed);
        var year = Generated.YearOf(seed);
        Market = Generated.Facts(Generated.Market(seed, resources: 30).WriteTo);
        Market.RemoveAll(fact => fact.Nonperformance is not null);

        // Prices are low and Net CONE is high, so that from 2025/2026 the stop-loss is reached.
        foreach (var price in Market.Select(fact => fact.Prices).OfType<PriceFact>())
        {
            price.Price = (price.Price.ToDecimal() / 100).ToText();
        }

        Market.Add(
            new Fact
            {
                LdaParameters = new()
                {
                    DeliveryYear = $"{year}",
                    Lda = "RTO",
                    NetConeIcap = "321.09",
                },
            }
        );
        AddEmergency("MAAC", $"{year.StartYear}-07-18T16:05", 9);
        AddEmergency("RTO", $"{year.StartYear}-12-31T23:20", 16);
        AddEmergency("RTO", $"{year.StartYear + 1}-04-02T20:30", 11);
        Market.ForEach(fact => fact.Revision = 1);
    }

    /// <summary>Everything but the readings.</summary>
    public List<Fact> Market { get; }

    /// <summary>Rows of up to five intervals.</summary>
    public List<PerformanceFact> Readings { get; } = [];

    public IEnumerable<Fact> Facts =>
        Market.Concat(Readings.Select(row => new Fact { Revision = 1, Performance = row }));

    private void AddEmergency(string area, string start, int intervals)
    {
        var first = TimeMark.Parse(start);
        var span = new MarkSpan(first, first + intervals);
        var resources = Market.Select(fact => fact.Resources).OfType<ResourceFact>().ToList();
        Market.Add(
            new Fact
            {
                Emergencies = new()
                {
                    Area = area,
                    Start = $"{span.Start}",
                    End = $"{span.End}",
                },
            }
        );
        Market.Add(
            new Fact
            {
                NetImports = new()
                {
                    Party = "IMP",
                    Start = $"{span.Start}",
                    End = $"{span.End}",
                    Mw = "7.5",
                },
            }
        );
        foreach (
            var resource in resources.Where(row => row.Type is not ("energy_efficiency" or "transmission_upgrade"))
        )
        {
            var owned = Market.Where(fact => fact.Capacity?.Resource == resource.Resource);
            AddReadings(resource, owned.Select(fact => fact.Capacity.IcapMw.ToDecimal()).DefaultIfEmpty().Max(), span);
        }
    }

    private void AddReadings(ResourceFact resource, decimal icapMw, MarkSpan span)
    {
        var isOut = random.Next(5) == 0;
        for (var start = span.Start; start < span.End; )
        {
            var end = start + Math.Min(random.Next(1, 6), span.End - start);
            Readings.Add(
                new PerformanceFact
                {
                    Resource = resource.Resource,
                    Start = $"{start}",
                    End = $"{end}",
                    Mw = isOut ? "-0.1" : PartOf(icapMw * 1.2m),
                    ExcusedMw = random.Next(8) == 0 ? PartOf(icapMw) : "",
                    DispatchedMw = random.Next(8) == 0 ? PartOf(icapMw) : "",
                    DispatchedShare = random.Next(4) == 0 ? PartOf(1) : "",
                }
            );
            start = end;
        }
    }

    private string PartOf(decimal mw) => Math.Round(mw * random.Next(1001) / 1000, 3).ToText();
}
