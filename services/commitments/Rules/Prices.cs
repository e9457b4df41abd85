using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

public static class Prices
{
    /// <param name="clearedIn">The auctions in which some seller cleared. One that has no price yet still weighs in P.</param>
    public static PriceTable Of(
        DeliveryYear year,
        IReadOnlyList<Price> rows,
        IEnumerable<string> clearedIn,
        LdaTree tree
    )
    {
        var auctions = rows.Select(row => row.Auction).Union(clearedIn).Order(StringComparer.Ordinal).ToList();
        return new PriceTable
        {
            Year = year.StartYear,
            Ldas = { tree.Names.Select(lda => Of(lda, auctions, rows, tree)) },
        };
    }

    /// <summary>An LDA's clearing price is its own row's, else that of its nearest ancestor with a row.</summary>
    public static Price? ClearingPrice(string lda, string auction, IReadOnlyList<Price> rows, LdaTree tree) =>
        tree.Ancestry(lda)
            .Select(area => rows.FirstOrDefault(row => row.Lda == area && row.Auction == auction))
            .FirstOrDefault(row => row is not null);

    /// <summary>
    /// The LDA price ("P" in docs/rules.md): the clearing prices of the year's auctions, each weighted by the MW of the
    /// row that gave it.
    /// </summary>
    private static LdaPrices Of(string lda, List<string> auctions, IReadOnlyList<Price> rows, LdaTree tree)
    {
        var clearing = auctions.Select(auction => ClearingPrice(lda, auction, rows, tree)).OfType<Price>().ToList();
        var prices = new LdaPrices
        {
            Lda = lda,
            Auctions = { clearing.Select(row => new AuctionPrice { Auction = row.Auction, Price = row.PerMwDay }) },
        };
        if (auctions.Except(clearing.Select(row => row.Auction)).FirstOrDefault() is { } unpriced)
        {
            prices.LdaPriceLacks = $"a price in auction {unpriced} for {lda} or an LDA around it";
        }
        else if (clearing.TrueForAll(row => row.PerMwDay == clearing[0].PerMwDay))
        {
            prices.LdaPrice = clearing[0].PerMwDay;
        }
        else if (clearing.Exists(row => row.ClearedMw is null) || !clearing.Sum(row => row.ClearedMw!.Value).Exceeds(0))
        {
            prices.LdaPriceLacks = $"the cleared_mw that weigh the auctions' prices for {lda}";
        }
        else
        {
            prices.LdaPrice = clearing.Sum(row => row.PerMwDay * row.ClearedMw) / clearing.Sum(row => row.ClearedMw);
        }

        return prices;
    }
}
