using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules.Performance;

/// <summary>Attachment DD 10A(f) and Manual 18, 9.1.10: 1.5 x price x days x the highest daily K.</summary>
/// <param name="Price">Null where it is missing.</param>
/// <param name="Highest">The holding with the highest K from 1 June to the end of the month, if there is any.</param>
/// <param name="IsWhole">False where a gap hides a day that could raise the limit.</param>
public sealed record StopLossLimit(decimal? Price, int Days, Holding? Highest, decimal HighestMw, bool IsWhole)
{
    public const string BaseAuction = "BRA";

    public MoneyRange Amount
    {
        get
        {
            if (Price is not { } price)
            {
                return MoneyRange.UpTo(null);
            }

            var limit = StopLoss.LimitOf(price, Days, HighestMw);
            return new MoneyRange(limit, IsWhole ? limit : MoneyRange.Unbounded);
        }
    }

    /// <summary>A seller's limit on a resource, for the intervals of one month.</summary>
    public static StopLossLimit Of(
        Position position,
        string seller,
        BillMonth month,
        PriceTable? prices,
        ParameterTable? parameters
    )
    {
        var year = new DeliveryYear(position.Year);
        var factor = position.Factor.Final?.Number;
        var ofYear = position.Holdings.Where(holding => holding.Seller == seller).ToList();
        var soFar = ofYear.FindAll(holding => holding.Days.Span.Start <= month.Days.End);
        var highest = soFar.MaxBy(LeastMw);
        var days = DaysCommitted(ofYear, year);

        // A hidden commitment later in the year could be in another product, and so make the days a whole year's.
        var areDaysKnown = days == year.Days.Length || ofYear.TrueForAll(holding => holding.IsKnown);
        return new StopLossLimit(
            PriceIn(position.Lda, year, prices, parameters),
            days,
            highest,
            highest is null ? 0 : LeastMw(highest),
            IsWhole: areDaysKnown && soFar.TrueForAll(holding => holding.CommittedMw(factor) is not null)
        );

        decimal LeastMw(Holding holding) =>
            holding.CommittedMw(factor) ?? (holding.Undecided ? 0 : Math.Max(0, holding.CommitmentMw));
    }

    /// <summary>The LDA's Net CONE through 2024/2025, and its price in the Base Residual Auction from 2025/2026.</summary>
    private static decimal? PriceIn(string lda, DeliveryYear year, PriceTable? prices, ParameterTable? parameters)
    {
        if (!year.HasStopLossAtAuctionPrice)
        {
            return parameters?.Ldas.FirstOrDefault(row => row.Lda == lda)?.NetConeIcap.Number;
        }

        var auctions = prices?.Ldas.FirstOrDefault(row => row.Lda == lda)?.Auctions;
        return auctions?.FirstOrDefault(auction => auction.Auction == BaseAuction)?.Price.Number;
    }

    /// <summary>Our reading: a seller that is committed for just one season, and has no FRR MW, has that season's days.</summary>
    private static int DaysCommitted(List<Holding> holdings, DeliveryYear year)
    {
        var products = holdings
            .SelectMany(holding =>
                holding.Commitments.Select(one => one.Product).Concat(holding.InForce.Select(one => one.Product))
            )
            .Distinct()
            .Select(Terms.To<Product>)
            .ToList();
        var winterDays = year.WinterMonths().Length;
        return products switch
        {
            _ when holdings.Exists(holding => holding.FrrMw > 0) => year.Days.Length,
            [Product.Winter] => winterDays,
            [Product.Summer] => year.Days.Length - winterDays,
            _ => year.Days.Length,
        };
    }
}
