using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

public static class LoadAssessments
{
    private const string UnknownCommitment =
        "Its summer commitment is not known, so the load test is withheld. Supply what its other gaps ask for.";

    /// <summary>Manual 18: over-performance nets within one seller's zone and product, and no further.</summary>
    public static IEnumerable<LoadAssessment> Of(
        string seller,
        string zone,
        DeliveryYear year,
        IReadOnlyList<DemandResource> resources
    )
    {
        var committed = resources
            .SelectMany(resource => resource.SummerAverages.Keys)
            .Where(key => key.Seller == seller);
        foreach (var product in committed.Select(key => key.Product).Distinct())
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
                    var cause = GapCause.OfResource(resource.Position.Resource, "summer_average", UnknownCommitment);
                    gaps.Add(cause, year.Days, LinesOf(seller, year.Days));
                }
            }

            foreach (var gap in resources.SelectMany(resource => UndecidedDaysOf(resource.Position, seller)))
            {
                gaps.Add(GapCause.Of(gap), gap.Days, LinesOf(seller, gap.Days));
            }

            var holdings = resources.SelectMany(resource => resource.Position.Holdings);
            yield return new LoadAssessment
            {
                Seller = seller,
                Zone = zone,
                Product = product,
                Year = year.StartYear,
                ShortfallMw = net?.ExcessOver(0),
                Holdings = { holdings.Where(holding => holding.Seller == seller) },
                Manual18 = { resources[0].Position.Manual18 },
                Gaps = { gaps.ToList() },
            };
        }
    }

    /// <summary>A seller's load test charges on some days, for a gap to withhold.</summary>
    public static Withheld LinesOf(string seller, DateSpan days) =>
        Withheld.FromSeller(seller, "", days, Charge.LoadTest.Kind());

    /// <summary>The gaps that hide a seller's MW in force, which price the load test of those days.</summary>
    private static IEnumerable<Gap> UndecidedDaysOf(Position position, string seller) =>
        position.Gaps.Where(gap =>
            gap.Seller == seller
            && position.Holdings.Any(holding =>
                holding.Seller == seller && holding.Undecided && holding.Days.Span.Overlaps(gap.Days)
            )
        );
}
