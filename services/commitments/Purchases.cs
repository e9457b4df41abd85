using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Commitments;

/// <summary>What replacements have left of each buy bid and each purchase of Locational UCAP.</summary>
internal static class Purchases
{
    /// <summary>One holder's purchases in the book's year, or everyone's where the holder is blank.</summary>
    public static IEnumerable<PurchaseRow> Of(CommitmentsBook book, string holder)
    {
        HashSet<Asset> held =
        [
            .. book
                .BuyBids.Rows.Where(bid => holder.Admits(bid.Seller) && bid.Year == book.Year)
                .Select(bid => new Asset(SourceType.BuyBid, bid.Id)),
            .. book
                .Sales.Rows.Where(sale => holder.Admits(sale.Buyer) && sale.Days.Overlaps(book.Year!.Value.Days))
                .Select(sale => new Asset(SourceType.LocationalUcap, sale.Id)),
        ];
        return from processor in book.GroupsOf(held).Select(book.Judge).OfType<RequestProcessor>()
            from asset in held
            let supply = processor.SupplyOf(asset.Type, asset.Id)
            where supply is not null
            from row in RowsOf(asset, supply, supply.Stock!, book.Year!.Value)
            select row;
    }

    /// <summary>Puts rows of several years in order, and joins those that run on from one year into the next.</summary>
    public static IEnumerable<PurchaseRow> Joined(IEnumerable<PurchaseRow> rows) =>
        Timeline
            .Fold(
                from row in rows.InOrder(row => [row.Seller, row.SourceType, row.Id, row.Start])
                select (Spans.Between(row.Start, row.End), new PurchaseRow(row) { Start = "", End = "" })
            )
            .Select(run => new PurchaseRow(run.Value) { Start = run.Days.Start.ToText(), End = run.Days.End.ToText() });

    private static IEnumerable<PurchaseRow> RowsOf(Asset asset, Supply supply, Stock stock, DeliveryYear year) =>
        Timeline
            .Fold(
                from days in stock.Stretches(year.Days.Intersect(stock.Days)!.Value)
                select (days, stock.UndecidedBy(days.Start) is null ? stock.LeftMw(days.Start).Shown() : "")
            )
            .Select(stretch => new PurchaseRow
            {
                Seller = stock.Holder,
                SourceType = asset.Type.Name(),
                Id = asset.Id,
                Start = stretch.Days.Start.ToText(),
                End = stretch.Days.End.ToText(),
                Lda = supply.Lda,
                Product = supply.Product.Name(),
                UcapMw = stock.Mw.Shown(),
                AvailableMw = stretch.Value,
            });
}
