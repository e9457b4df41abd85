using Capsettle.Tests.Support;
using static Capsettle.Tests.WholeBill.Scenarios;

namespace Capsettle.Tests.WholeBill;

public class PrdTests
{
    private const string Day = "2025-07-01";

    // 11 MW committed, less 5 x 1.1, at $250 x 1.2.
    private const string Compliance = "prd_compliance FLEX P rpm 5.5 300 1650.00";

    [Fact]
    public async Task Without_the_whole_bill_a_shortage_is_no_deficiency_and_goes_to_sellers_by_what_they_would_earn()
    {
        var run = await Penalties().Prd(5, 11).Unit("G", 20, 20).Unit("H", 10, 10, seller: "S2").Settle();
        Assert.Equal([Compliance], run.On(Day));
        Assert.Empty(run.Rows("credits"));
        Assert.Equal(["prd_compliance_credit S1 -1100.00", "prd_compliance_credit S2 -550.00"], run.LinesOn(Day));
    }

    [Fact]
    public async Task Only_a_charge_needs_the_zonal_price()
    {
        await new Scenario(2025).Prd(10, 11).Settle();
        var run = await new Scenario(2025).Prd(5, 11).Settle(3);
        Assert.Equal(["PECO zonal_price 2025-06-01 2026-05-31"], run.Gaps);
        Assert.Empty(run.Rows("charges"));
    }

    [Fact]
    public async Task A_penalty_is_undistributed_where_no_sellers_credits_exceed_its_charges()
    {
        var run = await Penalties().Prd(5, 11).Unit("G", 0, 20).Settle();
        Assert.Empty(run.Rows("market_lines"));
        Assert.Contains("Undistributed: $602,250.00 of prd_compliance_credit", run.Output);
    }

    [Theory]
    [InlineData("unlimited", "G rating_test,RTO net_auction_credits")]
    [InlineData("transmission_upgrade", "G price_adder")]
    public async Task A_weight_that_is_not_known_withholds_every_sellers_credit(string type, string gaps)
    {
        var run = await Penalties().Prd(5, 11).Unit("G", 20, 20, type).Unit("H", 10, 10, seller: "S2").Settle(3);
        Assert.Equal(gaps.Split(','), run.Show("gaps", "subject missing").Distinct());
        Assert.Equal([Compliance], run.On(Day));
        Assert.Empty(run.Rows("market_lines"));
    }

    [Fact]
    public async Task A_test_nets_within_the_zone_and_is_turned_into_UCAP_by_the_FPR_whatever_the_factor()
    {
        var run = await Penalties()
            .Prd(10, 4, reduction: 3)
            .Prd(10, 11, reduction: 12, id: "Q")
            .Add("accreditation", "resource=P delivery_year=$year ucap_factor=0.5")
            .Unit("G", 20, 20)
            .Settle();

        // (min(10, 4 / 0.5) - 3) + (10 - 12) = 3, x 1.1.
        Assert.Equal(["prd_test FLEX PECO rpm 3.3 300 990.00"], run.On(Day));
        Assert.Equal(
            ["2026-08 FLEX prd_test 361350.00", "2026-08 S1 prd_test_credit -361350.00"],
            run.Show("bill", "month party line amount")
        );
    }

    [Fact]
    public async Task A_valid_retest_stands_and_a_missing_test_is_a_gap()
    {
        var market = Penalties()
            .Prd(10, 11, reduction: 3)
            .Add("load_tests", "registration=P-A date=2025-09-02 reduction_mw=9");
        Assert.Equal(["prd_test FLEX PECO rpm 1.1 300 330.00"], (await market.Settle()).On(Day));
        Assert.Equal(["P-A load_test 2025-06-01 2026-05-31"], (await market.Drop("load_tests").Settle(3)).Gaps);
    }

    [Fact]
    public async Task Its_credit_needs_the_zones_scaling_factor()
    {
        var run = await Whole().Prd(10, 11).Settle(3);
        Assert.Equal(["PECO scaling_factor 2025-06-01 2026-05-31"], run.Gaps);
        Assert.DoesNotContain("prd_credit", run.Show("market_lines", "line"));
    }

    [Fact]
    public async Task It_is_refused_in_an_FRR_plan_and_in_a_transfer()
    {
        var inPlan = await Penalties().Prd(10, 5).Change("capacity", "", "frr_mw=2").Settle(2);
        Assert.Contains(
            "column frr_mw: P is price responsive demand, which is not settled in an FRR plan",
            inPlan.Errors
        );

        var moved = await Penalties()
            .Prd(10, 5)
            .Add("transfers", "id=T resource=P from_seller=FLEX to_seller=S1 auction=BRA ucap_mw=1 $all")
            .Settle(2);
        Assert.Contains("P is price responsive demand, and a transfer of that is not settled", moved.Errors);
    }

    private static Scenario Penalties() => Whole().Change("years", "", "bill=");
}
