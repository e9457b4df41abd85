using Capsettle.Contracts;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.WholeBill.Scenarios;

namespace Capsettle.Tests.WholeBill;

public class FrrTests
{
    private const string Day = "2024-07-01";

    [Fact]
    public async Task Through_2024_a_shortage_pays_the_FRR_rate_and_only_in_the_whole_bill()
    {
        var market = Whole(2024).Frr(load: 50, plan: 40);
        Assert.Equal(["frr_deficiency TOWN PECO frr 10 240 2400.00"], (await market.Settle()).On(Day));
        Assert.Empty((await market.Settle(0, "--bill", "penalties")).Rows("charges"));
    }

    [Fact]
    public async Task From_2025_only_a_shortage_needs_the_top_price()
    {
        await Whole().Frr(load: 50, plan: 50).Settle();
        Assert.Equal(["PECO top_price 2025-06-01 2026-05-31"], (await Whole().Frr(load: 50, plan: 40).Settle(3)).Gaps);
    }

    [Fact]
    public async Task Shortages_in_LDAs_side_by_side_add_up_and_nested_ones_count_once()
    {
        var run = await Whole(2024)
            .Frr(load: 30, plan: 40)
            .Add(
                "frr_requirements",
                "lse=TOWN delivery_year=$year lda=MAAC ucap_mw=43",
                "lse=TOWN delivery_year=$year lda=BGE ucap_mw=2",
                "lse=TOWN delivery_year=$year lda=PS ucap_mw=4",
                "lse=TOWN delivery_year=$year lda=PSNORTH ucap_mw=1",
                "lse=TOWN delivery_year=$year lda=DOM ucap_mw=5"
            )
            .Settle();

        // MAAC lacks 3, but BGE and PS inside it lack 6 between them. DOM lies outside it.
        Assert.Equal(["frr_deficiency TOWN PECO frr 11 240 2640.00"], run.On(Day));
    }

    [Fact]
    public async Task A_missing_plan_factor_or_load_is_a_gap_and_never_a_shortage()
    {
        var unplanned = await Whole(2024).Add("obligations", "lse=TOWN zone=PECO $all ucap_mw=50 frr=true").Settle(3);
        Assert.Equal(["TOWN frr_plan 2024-06-01 2025-05-31"], unplanned.Gaps);

        var unrated = await Whole(2024).Frr(load: 50, plan: 60).Drop("accreditation").Settle(3);
        Assert.Equal(["PLAN factor", "TOWN frr_plan"], unrated.Show("gaps", "subject missing"));

        var unloaded = await Whole(2024)
            .Add("frr_requirements", "lse=TOWN delivery_year=$year lda=DOM ucap_mw=5")
            .Settle(3);
        Assert.Equal(["TOWN frr_obligation 2024-06-01 2025-05-31"], unloaded.Gaps);
        Assert.All([unplanned, unrated, unloaded], run => Assert.Empty(run.Rows("charges")));
    }

    [Fact]
    public async Task An_entity_alone_gets_its_charge()
    {
        var run = await Whole(2024).Drop("obligations").Frr(load: 50, plan: 40).Settle(0, "--seller", "TOWN");
        Assert.Equal(["frr_deficiency TOWN PECO frr 10 240 2400.00"], run.On(Day));
    }

    [Fact]
    public async Task The_charge_stands_among_the_others_on_every_page_and_in_the_totals()
    {
        var market = Whole(2024)
            .Frr(load: 50, plan: 40)
            .Unit("G", 5, 10)
            .Unit("UP", 0, 1, "transmission_upgrade", factor: null);
        await using var loaded = await Loaded.OfAsync(
            market.Change("years", "", "net_cone=300").Change("commitments", "resource=UP", "price=20")
        );
        var request = new ListRequest { PageSize = 1 };
        var listed = new List<string>();
        do
        {
            var page = await loaded.Market.Charges.ListChargesAsync(request, loaded.Market.Options);
            listed.Add(Assert.Single(page.Lines).Charge);
            request.PageToken = page.NextPageToken;
        } while (request.PageToken.Length > 0);

        Assert.Equal(["deficiency", "frr_deficiency", "transmission_delay"], listed);
        var totals = await loaded.Market.Allocation.GetChargeTotalsAsync(
            new ListRequest { Seller = "TOWN" },
            loaded.Market.Options
        );
        Assert.Equal("876000.00", totals.Amount);
    }
}
