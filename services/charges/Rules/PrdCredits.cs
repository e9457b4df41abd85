using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>
/// Manual 18, 9.4.4: each row of price responsive demand earns min(MW, position) / f x FPR x the zone's scaling factor
/// x the zonal price. Allocation has the scaling factor, and applies it.
/// </summary>
public static class PrdCredits
{
    public static void AddTo(GrossCharges bill)
    {
        if (bill.Type != ResourceType.PriceResponsiveDemand || bill.Terms is not { WholeBill: true } terms)
        {
            return;
        }

        foreach (var holding in bill.Holdings)
        {
            var days = holding.Days.Span;
            var rows = RowsInForce(bill.Position, holding);
            foreach (var row in rows)
            {
                var mw = NominalMw(row, rows, holding, bill.Position.Factor.Final?.Number) * terms.Fpr.Number;
                var rate = row.Price?.Number ?? bill.ZonalPricing.ZonalPrice;
                if (mw == 0)
                {
                    continue;
                }

                if (rate is null)
                {
                    bill.ReportMissing(bill.ZonalPricing.Missing, days);
                }

                bill.MarketItems.Add(
                    new MarketItem
                    {
                        Line = Charge.PrdCredit.Name(),
                        Seller = bill.Seller,
                        Resource = bill.Position.Resource,
                        Row = row.Id,
                        Days = days,
                        Mw = mw,
                        Rate = rate,
                        ScalingZone = bill.Position.Zone,
                    }
                );
            }
        }
    }

    /// <summary>A holding is cut at the seasons' ends wherever a product is seasonal.</summary>
    public static List<Trade> RowsInForce(Position position, Holding holding) =>
        [
            .. position.Trades.Where(trade =>
                trade.Seller == holding.Seller
                && trade.Receiver.Length == 0
                && trade.Mw.Number.Exceeds(0)
                && trade.Product.To<Product>().IsInForce(holding.Days.Span.Start)
            ),
        ];

    /// <summary>A seller's rows share its position by MW. Null where a gap hides the position.</summary>
    private static decimal? NominalMw(Trade row, List<Trade> rows, Holding holding, decimal? factor)
    {
        if (!holding.IsKnown || holding.Owned is null || factor is not { } known)
        {
            return null;
        }

        var shareMw = holding.PositionMw(known) * (row.Mw.Number / rows.Sum(one => one.Mw.Number));
        return known.Exceeds(0) ? Math.Min(row.Mw, shareMw) / known : 0;
    }
}
