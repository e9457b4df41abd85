using Capsettle.Tests.Support;
using static Capsettle.Tests.WholeBill.Scenarios;

namespace Capsettle.Tests.WholeBill;

public class MarketLineTests
{
    private const string Day = "2025-07-01";
    private const string Load = "locational_reliability L1 PECO 100 250 25000.00";

    [Fact]
    public async Task The_flag_stands_in_place_of_the_column_and_needs_a_row_in_years()
    {
        var market = Whole().Unit("G", 10, 10);
        Assert.Empty((await market.Settle(0, "--bill", "penalties")).Rows("bill"));

        market.Change("years", "", "bill=");
        Assert.Empty((await market.Settle()).Rows("market_lines"));
        Assert.Equal(
            ["auction_credit S1 G-S1 10 200 -2000.00", Load],
            (await market.Settle(0, "--bill", "whole")).LinesOn(Day)
        );
        Assert.Contains(
            "a row in years for 2025/2026",
            (await market.Drop("years").Settle(2, "--bill", "whole")).Errors
        );
    }

    [Fact]
    public async Task A_replacement_moves_no_auction_credit()
    {
        var run = await Whole()
            .Unit("G", 5, 10)
            .Unit("SPARE", 10, 0)
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=resource source=SPARE ucap_mw=5 $all submitted=2025-05-01"
            )
            .Settle();
        Assert.Empty(run.Rows("charges"));
        Assert.Equal(["auction_credit S1 G-S1 10 200 -2000.00", Load], run.LinesOn(Day));
    }

    [Fact]
    public async Task Rows_of_an_LSE_that_overlap_are_one_line_and_a_day_without_a_row_has_none()
    {
        var run = await Whole()
            .Change("obligations", "", "end=2025-07-10")
            .Add(
                "obligations",
                "lse=L1 zone=PECO start=2025-07-09 end=2025-07-12 ucap_mw=0.00003",
                "lse=L1 zone=PECO start=2025-07-20 end=2025-07-20 ucap_mw=7",
                "lse=L1 zone=PECO start=2025-07-21 end=2025-07-21 ucap_mw=7"
            )
            .Settle();
        Assert.Equal(
            [
                "2025-06-01 2025-07-08 100 25000.00",
                "2025-07-09 2025-07-10 100.00003 25000.01",
                "2025-07-11 2025-07-12 0.00003 0.01",
                "2025-07-20 2025-07-21 7 1750.00",
            ],
            run.Show("market_lines", "start end mw amount")
        );
        Assert.Equal(["2025-06 750000.00", "2025-07 253500.04"], run.Show("bill", "month amount"));
    }

    [Theory]
    [InlineData("zonal_prices", "PECO zonal_price", "auction_charge auction_credit")]
    [InlineData("prices", "B price,G price", "locational_reliability")]
    public async Task A_missing_price_withholds_its_lines_and_no_others(string table, string gaps, string lines)
    {
        var run = await WithBid("auction=BRA").Unit("G", 10, 10).Drop(table).Settle(3);
        Assert.Equal(gaps.Split(','), run.Show("gaps", "subject missing"));
        Assert.Equal(lines.Split(' '), run.Show("market_lines", "line"));
        Assert.Contains("withheld", run.Output);
    }

    [Fact]
    public async Task Only_the_whole_bill_needs_a_bids_auction_an_upgrades_price_and_a_scaling_factor()
    {
        var market = WithBid("")
            .Unit("UP", 10, 10, "transmission_upgrade", factor: null)
            .Add("zonal_prices", "delivery_year=$year zone=AEP price=200")
            .Add("obligations", "lse=L2 zone=AEP $all peak_load_mw=10");
        await market.Settle(0, "--bill", "penalties");
        var run = await market.Settle(3);
        Assert.Equal(["AEP scaling_factor", "B auction", "UP price_adder"], run.Show("gaps", "subject missing"));
        Assert.Equal([Load], run.LinesOn(Day));
    }

    [Fact]
    public async Task A_zone_that_does_not_add_up_is_a_gap_unless_the_facts_are_one_LSEs_own()
    {
        var market = Whole().Add("zones", "delivery_year=$year zone=PECO scaling_factor=1 ucap_obligation_mw=900");
        Assert.Equal([Load], (await market.Settle()).LinesOn(Day));

        market.Add("obligations", "lse=L2 zone=PECO $all ucap_mw=700");
        Assert.Equal(["PECO zone_obligation"], (await market.Settle(3)).Show("gaps", "subject missing"));
    }

    [Fact]
    public async Task A_seller_alone_gets_its_own_lines_without_obligations_or_the_senders_rows()
    {
        var run = await Whole()
            .Drop("obligations")
            .Drop("zonal_prices")
            .Unit("G", 20, 10)
            .Add("transfers", "id=T resource=G from_seller=OTHER to_seller=S1 auction=BRA ucap_mw=5 $all")
            .Add("posted_lines", "id=X party=S1 line=export_charge $all mw=2 rate=3")
            .Settle(0, "--seller", "S1");
        Assert.Equal(
            [
                "auction_credit S1 G-S1 10 200 -2000.00",
                "export_charge S1 X 2 3 6.00",
                "transfer_credit S1 T 5 200 -1000.00",
            ],
            run.LinesOn(Day)
        );
        Assert.Equal(["S1"], run.Show("bill", "party").Distinct());
    }

    [Fact]
    public async Task A_posted_line_is_billed_only_in_the_years_that_ask_for_the_whole_bill()
    {
        var run = await Whole()
            .Add("years", "delivery_year=2026/2027 fpr=1")
            .Add("posted_lines", "id=X party=L1 line=export_credit start=2026-05-30 end=2026-06-05 mw=2 rate=3")
            .Settle();
        Assert.Equal(
            ["2026-05-30 2026-05-31 -6.00"],
            run.Show("market_lines", "start end amount", row => row["subject"] == "X")
        );
        Assert.Contains("2026/2027 does not ask for the whole bill", run.Errors);
    }

    [Fact]
    public async Task A_transfer_at_another_price_than_the_senders_moves_its_weighted_price_with_a_warning()
    {
        var run = await Whole()
            .Unit("G", 50, 80)
            .Owner("G", "S2", 20, 0)
            .Change("commitments", "", "price=300")
            .Add("transfers", "id=T resource=G from_seller=S1 to_seller=S2 auction=BRA ucap_mw=20 $all")
            .Settle();

        // (80 x $300 - 20 x $200) / 60 x 1.2
        Assert.Equal(["deficiency S1 G rpm 10 400 4000.00"], run.On(Day));
        Assert.Contains("S1 does not hold 20 MW of G at the auction's price", run.Errors);
    }

    private static Scenario WithBid(string auction) =>
        Whole().Add("buy_bids", $"id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=5 {auction}");
}
