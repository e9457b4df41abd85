using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

public static class LoadAssessments
{
    /// <summary>Manual 18: over-performance nets within one seller's zone and product, and no further.</summary>
    public static IEnumerable<LoadAssessment> Of(
        string seller,
        string zone,
        DeliveryYear year,
        IReadOnlyList<DemandResource> resources
    )
    {
        foreach (
            var product in resources
                .SelectMany(resource => resource.SummerAverages.Keys)
                .Where(key => key.Seller == seller)
                .Select(key => key.Product)
                .Distinct()
        )
        {
            var gaps = new GapLog();
            decimal? net = 0;
            foreach (
                var resource in resources.Where(resource => resource.SummerAverages.ContainsKey((seller, product)))
            )
            {
                net += resource.NetShortfallMw(seller, product, gaps);
                if (!resource.IsKnown)
                {
                    // The cause may lie in a few summer days, but it withholds a charge of the whole year.
                    gaps.Add(
                        resource.Position.Resource,
                        "summer_average",
                        year.Days,
                        "Its summer commitment is not known, so the load test is withheld. Supply what its other gaps ask for."
                    );
                }
            }

            yield return new LoadAssessment
            {
                Seller = seller,
                Zone = zone,
                Product = product,
                Year = year.StartYear,
                ShortfallMw = net?.ExcessOver(0),
                Holdings =
                {
                    resources
                        .SelectMany(resource => resource.Position.Holdings)
                        .Where(holding => holding.Seller == seller),
                },
                Manual18 = { resources[0].Position.Manual18 },
                Gaps = { gaps.ToList() },
            };
        }
    }
}
