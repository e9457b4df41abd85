using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>A zone's Final Zonal Capacity Price and CTR credit rate, in dollars a day for one MW of obligation.</summary>
public sealed record ZonePrice(Source Fact, string Zone, decimal Price, decimal CtrRate)
{
    public static ZonePrice From(Source fact, ZonalPriceFact row) =>
        new(fact, row.Zone, row.Price.ToDecimal(), row.CtrRate.ToOptionalDecimal() ?? 0);
}

/// <summary>Manual 18, 11.8.1: the Amount of Internal Resources Required of an FRR plan in an LDA.</summary>
public sealed record InternalRequirement(Source Fact, string Lse, string Lda, decimal UcapMw)
{
    public static InternalRequirement From(Source fact, FrrRequirementFact row) =>
        new(fact, row.Lse, row.Lda, row.UcapMw.ToDecimal());
}

public static class Zones
{
    /// <summary>Null where there is nothing to say.</summary>
    public static ZonalTerms? TermsOf(
        DeliveryYear year,
        IReadOnlyCollection<ZonePrice> prices,
        IReadOnlyCollection<InternalRequirement> requirements,
        LdaTree tree,
        bool wholeBill,
        bool hasPrd
    )
    {
        var withTrades = wholeBill || hasPrd;
        if (prices.Count + requirements.Count == 0 && !withTrades)
        {
            return null;
        }

        var terms = new ZonalTerms
        {
            Year = year.StartYear,
            WithTrades = withTrades,
            HasPrd = hasPrd,
        };
        foreach (var row in prices.OrderBy(row => row.Zone, StringComparer.Ordinal))
        {
            terms.Prices.Add(
                new ZonalPrice
                {
                    Zone = row.Zone,
                    Price = row.Price,
                    CtrRate = row.CtrRate,
                }
            );
        }

        foreach (var row in requirements.OrderBy(row => row.Fact.Key, StringComparer.Ordinal))
        {
            terms.FrrRequirements.Add(
                new FrrRequirement
                {
                    Lse = row.Lse,
                    Lda = row.Lda,
                    UcapMw = row.UcapMw,
                    Within = { tree.Names.Where(lda => tree.IsWithin(lda, row.Lda)) },
                }
            );
        }

        return terms;
    }
}
