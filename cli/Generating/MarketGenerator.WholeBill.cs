using Capsettle.Market;

namespace Capsettle.Cli.Generating;

/// <summary>The rows that the whole bill needs. The year still bills penalties alone until it asks for more.</summary>
internal sealed partial class MarketGenerator
{
    public MarketGenerator WithWholeBill()
    {
        AddColumn("buy_bids", "auction", Auctions[^1]);
        Tables["zonal_prices"] = ["delivery_year,zone,price,ctr_rate"];
        Tables["lda_parameters"] = ["delivery_year,lda,net_cone_icap,top_price"];
        Tables["frr_requirements"] = ["lse,delivery_year,lda,ucap_mw"];
        Tables["posted_lines"] = ["id,party,line,start,end,mw,rate"];
        Add("lda_parameters", year, "RTO", Between(200, 300), Between(400, 500));
        foreach (var zone in Zones)
        {
            // As in PJM, only the zones inside a constrained LDA have Capacity Transfer Rights.
            var isConstrained = LdaTree.Pjm.IsWithin(zone, "EMAAC") || zone == "BGE";
            Add("zonal_prices", year, zone, Between(30, 450), isConstrained ? Between(1, 40) : null);
        }

        foreach (var (lse, _) in EveryLse().Where(lse => lse.IsFrr))
        {
            AddFrrPlan(lse);
        }

        for (var i = 1; i <= 1 + (resources / 400); i++)
        {
            AddPrd($"PRD{i:D3}");
            var days = SomeDays();
            var line = Pick(["incremental_ctr_credit", "export_charge", "make_whole_charge"]);
            Add(
                "posted_lines",
                NextId("posted_lines"),
                Seller(),
                line,
                days.Start,
                days.End,
                Between(1, 300),
                Between(1, 200)
            );
        }

        return this;
    }

    private void AddColumn(string table, string column, string value)
    {
        var lines = Tables[table];
        for (var i = 0; i < lines.Count; i++)
        {
            lines[i] += $",{(i == 0 ? column : value)}";
        }
    }

    /// <summary>About half of the plans fall short.</summary>
    private void AddFrrPlan(string lse)
    {
        var id = $"PLAN-{lse}";
        var mw = IsDaily ? Between(300, 600) : Between(600, 1800);
        Add("resources", id, ResourceType.Variable.Name(), Pick(Zones), null);
        Add("accreditation", id, year, "final", null, 1, null);
        Add("capacity", id, lse, year.FirstDay, year.LastDay, mw, mw, null);
        Add("frr_requirements", lse, year, "MAAC", Between(1, 20));
    }

    private void AddPrd(string id)
    {
        var seller = Seller();
        var mw = Between(10, 100);
        var ownedMw = Strikes(times: 3) ? Part(mw, 60, 95) : mw;
        Add("resources", id, ResourceType.PriceResponsiveDemand.Name(), Pick(Zones), null);
        Add("capacity", id, seller, year.FirstDay, year.LastDay, ownedMw, null, null);
        Add("commitments", NextId("commitments"), id, seller, year, Auctions[0], mw * Fpr, null);
        Add("registrations", $"{id}-A", id, year, mw, null);
        Add("load_tests", $"{id}-A", year.FirstDay.AddDays(60), Strikes(times: 3) ? Part(mw, 60, 95) : mw);
    }
}
