using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>
/// Manual 18, 9.3: each row of commitments, transfers and buy_bids is paid or charged MW x clearing price, on the days
/// that its product is in force. Replacements do not change that.
/// </summary>
public static class AuctionTrades
{
    public static IEnumerable<MarketItem> Of(Position position, PriceTable? prices)
    {
        var isPrd = position.Type == ResourceType.PriceResponsiveDemand.Name();
        foreach (var trade in isPrd ? [] : position.Trades)
        {
            var item = Priced(trade, position, prices);
            if (trade.Receiver.Length == 0)
            {
                item.Line = Charge.AuctionCredit.Name();
            }
            else
            {
                item.Line = Charge.TransferCharge.Name();
                var received = new MarketItem(item) { Line = Charge.TransferCredit.Name(), Seller = trade.Receiver };
                foreach (var part in OnDaysInForce(received, trade))
                {
                    yield return part;
                }
            }

            foreach (var part in OnDaysInForce(item, trade))
            {
                yield return part;
            }
        }
    }

    public static IEnumerable<MarketItem> Of(ClearedBid bid, PriceTable? prices)
    {
        var item = ItemOf(bid.Trade);
        item.Line = Charge.AuctionCharge.Name();
        if (bid.Trade.Auction.Length == 0)
        {
            Lack(
                item,
                "auction",
                $"Buy bid {item.Row} is charged its auction's price. Supply its auction in buy_bids."
            );
        }
        else
        {
            SetClearingPrice(item, new DeliveryYear(bid.Year), bid.Lda, bid.Trade.Auction, prices);
        }

        return OnDaysInForce(item, bid.Trade);
    }

    /// <summary>The days of a row on which its product is in force.</summary>
    public static IEnumerable<DateSpan> DaysInForce(Trade trade)
    {
        var days = trade.Days.Span;
        var product = trade.Product.To<Product>();
        var seasons = days.Cut([DeliveryYear.Of(days.Start).WinterMonths()]);
        return Timeline.Runs(seasons.Where(season => product.IsInForce(season.Start)));
    }

    private static IEnumerable<MarketItem> OnDaysInForce(MarketItem item, Trade trade) =>
        trade.Mw.Number == 0 ? [] : DaysInForce(trade).Select(days => new MarketItem(item) { Days = days });

    private static MarketItem ItemOf(Trade trade) =>
        new()
        {
            Seller = trade.Seller,
            Row = trade.Id,
            Mw = trade.Mw,
        };

    private static MarketItem Priced(Trade trade, Position position, PriceTable? prices)
    {
        var item = ItemOf(trade);
        item.Resource = position.Resource;
        if (trade.Price is not null)
        {
            item.Rate = trade.Price;
        }
        else if (position.Type == ResourceType.TransmissionUpgrade.Name())
        {
            var table = trade.Receiver.Length == 0 ? "commitments" : "transfers";
            Lack(
                item,
                "price_adder",
                $"An upgrade is paid the price adder. Supply it as the price of {trade.Id} in {table}."
            );
        }
        else
        {
            SetClearingPrice(item, new DeliveryYear(position.Year), position.Lda, trade.Auction, prices);
        }

        return item;
    }

    private static void SetClearingPrice(
        MarketItem item,
        DeliveryYear year,
        string lda,
        string auction,
        PriceTable? prices
    )
    {
        var pricing = new Pricing(year, prices, clearedOnly: false, (message, _) => Lack(item, "price", message));
        item.Rate = pricing.ClearingPrice(lda, auction, year.Days);
    }

    private static void Lack(MarketItem item, string missing, string message)
    {
        item.Missing = missing;
        item.Message = message;
    }
}
