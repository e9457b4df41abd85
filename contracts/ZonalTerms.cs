using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class ZonalTerms
{
    /// <summary>Charges and allocation both need a zone's price, and one gap speaks for both.</summary>
    public static GapCause NoPrice(string zone, DeliveryYear year) =>
        new(zone, "zonal_price", $"Its Final Zonal Capacity Price for {year} is missing. Supply it in zonal_prices.");

    /// <summary>A zone takes no other's price.</summary>
    public ZonalPrice? PriceOf(string zone) => Prices.FirstOrDefault(price => price.Zone == zone);
}
