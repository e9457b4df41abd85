using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 9.3: the rows that are paid or charged at an auction's price, each by itself.</summary>
public static class Trades
{
    public static IEnumerable<Trade> Of(ResourceFile file) =>
        [.. file.Clearings.Select(Of), .. file.Transfers.Select(transfer => Of(transfer, file.Year))];

    public static ClearedBid Of(BuyBid bid) =>
        new()
        {
            Year = bid.Year.StartYear,
            Lda = bid.Lda,
            Trade = new Trade
            {
                Id = bid.Id,
                Seller = bid.Seller,
                Auction = bid.Auction,
                Product = bid.Product.Name(),
                Mw = bid.Mw,
                Days = bid.Year.Days,
            },
        };

    private static Trade Of(Clearing row) =>
        new()
        {
            Id = row.Id,
            Seller = row.Seller,
            Auction = row.Auction,
            Product = row.Product.Name(),
            Mw = row.Mw,
            Days = row.Year.Days,
            Price = row.OwnPrice,
        };

    private static Trade Of(Transfer row, DeliveryYear year) =>
        new()
        {
            Id = row.Id,
            Seller = row.FromSeller,
            Receiver = row.ToSeller,
            Auction = row.Auction,
            Product = row.Product.Name(),
            Mw = row.Mw,
            Days = row.Days.Intersect(year.Days)!.Value,
            Price = row.OwnPrice,
        };
}
