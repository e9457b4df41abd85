using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Question
{
    /// <summary>The topics, by the service that answers them. A service passes on one that is not its own.</summary>
    public const string Credit = "credit",
        Line = "line",
        Shortfall = "shortfall",
        LoadShortfall = "load_shortfall",
        InForceInZone = "in_force_in_zone",
        Nominated = "nominated",
        Commitment = "commitment",
        Shortage = "shortage",
        Icap = "icap",
        FrrIcap = "frr_icap",
        InForce = "in_force",
        Price = "price",
        Verdict = "verdict",
        Factor = "factor",
        AccreditedUcap = "accredited_ucap",
        NetCone = "net_cone",
        Fpr = "fpr";

    /// <summary>The topics of an emergency, likewise.</summary>
    public const string Performance = "performance",
        IntervalCharge = "interval_charge",
        IntervalMw = "interval_mw",
        BonusRate = "bonus_rate",
        Committed = "committed",
        Emergency = "emergency",
        NetConeIcap = "net_cone_icap",
        RtoNetConeIcap = "rto_net_cone_icap";

    /// <summary>The topics of the whole bill, first those that charges answers and then those of commitments.</summary>
    public const string ItemMw = "item_mw",
        ItemRate = "item_rate",
        PlannedMw = "planned_mw",
        FrrDeficiencyRate = "frr_deficiency_rate",
        TradeMw = "trade_mw",
        TradePrice = "trade_price",
        Position = "position",
        Relieved = "relieved",
        ZonalPrice = "zonal_price",
        CtrRate = "ctr_rate",
        FrrRequirement = "frr_requirement",
        TopPrice = "top_price";

    /// <summary>The same for whoever asks.</summary>
    public string Id =>
        Keys.Of(
            Service,
            Topic,
            Day,
            Seller,
            Resource,
            Charge,
            Basis,
            Zone,
            Product,
            Lda,
            Auction,
            Lse,
            Request,
            OwnPrice,
            Row,
            Time,
            Month,
            AtBra ? "bra" : ""
        );

    /// <summary>Whose line is asked about, in words.</summary>
    public string Payer()
    {
        if (Resource.Length > 0)
        {
            return $"{Seller} on {Resource}";
        }

        return Product.Length > 0 ? $"{Seller} in {Zone} ({Product})" : $"{Seller} in {Zone}";
    }

    /// <summary>Whose performance is asked about, in words.</summary>
    public string Performer() => Resource.Length > 0 ? $"{Seller} on {Resource}" : $"{Seller}'s net imports";

    public static Question About(ChargeLine line, DateOnly day) =>
        new()
        {
            Service = Services.Charges,
            Topic = Line,
            Day = day.ToText(),
            Seller = line.Seller,
            Resource = line.Resource,
            Charge = line.Charge,
            Basis = line.Basis,
            Zone = line.Zone,
            Product = line.Product,
            Value = line.Amount,
        };
}
