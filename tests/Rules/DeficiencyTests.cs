using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

public class DeficiencyTests
{
    [Theory]
    [InlineData("0", "20 20.00")]
    [InlineData("99.99", "119.99 119.99")]
    [InlineData("100", "120 120.00")]
    [InlineData("100.01", "120.012 120.01")]
    public async Task The_Daily_Deficiency_Rate_adds_the_greater_of_20_percent_and_20_dollars(
        string price,
        string rateAndAmount
    )
    {
        var run = await new Scenario(2025).Unit("G", 9, 10).Change("prices", "", $"price={price}").Settle();
        Assert.Equal([$"deficiency S1 G rpm 1 {rateAndAmount}"], run.On("2025-06-01"));
    }

    [Fact]
    public async Task A_delivery_year_runs_from_1_June_to_31_May_and_holds_the_leap_day()
    {
        var days = (await new Scenario(2023).Unit("G", 9, 10).Settle()).Show("charges", "date");
        Assert.Equal(("2023-06-01", "2024-05-31", 366), (days[0], days[^1], days.Length));
        Assert.Contains("2024-02-29", days);
    }

    [Fact]
    public async Task Each_delivery_year_has_its_own_price_and_factor_from_1_June()
    {
        var run = await new Scenario(2024)
            .Unit("G", 9, 10)
            .Change("capacity", "", "end=2026-05-31")
            .Change("obligations", "", "end=2026-05-31")
            .Add("prices", "delivery_year=2025/2026 auction=BRA lda=RTO price=300")
            .Add("accreditation", "resource=G delivery_year=2025/2026 ucap_factor=0.5")
            .Add("commitments", "id=next resource=G seller=S1 delivery_year=2025/2026 auction=BRA ucap_mw=6")
            .Settle();
        Assert.Equal(["deficiency S1 G rpm 1 240 240.00"], run.On("2025-05-31"));
        Assert.Equal(["deficiency S1 G rpm 1.5 360 540.00"], run.On("2025-06-01"));
    }

    [Theory]
    [InlineData("summer", "2025-10-31", "2025-11-01", 184)]
    [InlineData("summer", "2026-05-01", "2026-04-30", 184)]
    [InlineData("winter", "2025-11-01", "2025-10-31", 181)]
    [InlineData("winter", "2026-04-30", "2026-05-01", 181)]
    public async Task A_seasonal_product_is_in_force_in_its_months_only(
        string product,
        string inForce,
        string outOfForce,
        int days
    )
    {
        var charged = (
            await new Scenario(2025).Unit("G", 9, 10).Change("commitments", "", $"product={product}").Settle()
        ).Show("charges", "date");
        Assert.Equal((true, false, days), (charged.Contains(inForce), charged.Contains(outOfForce), charged.Length));
    }

    [Fact]
    public async Task An_LDA_without_a_price_takes_its_nearest_ancestors()
    {
        var run = await new Scenario(2025)
            .Unit("G", 9, 10, lda: "PSNORTH")
            .Add(
                "prices",
                "delivery_year=$year auction=BRA lda=MAAC price=300",
                "delivery_year=$year auction=BRA lda=PSEG price=400"
            )
            .Settle();
        Assert.Equal(["deficiency S1 G rpm 1 480 480.00"], run.On("2025-06-01"));
    }

    [Fact]
    public async Task A_transfer_moves_MW_with_the_price_of_their_auction()
    {
        var run = await new Scenario(2025)
            .Unit("G", 0, 10)
            .Owner("G", "S2", 0, 0)
            .Add("prices", "delivery_year=$year auction=IA lda=RTO price=500 cleared_mw=100")
            .Add("commitments", "id=ia resource=G seller=S1 delivery_year=$year auction=IA ucap_mw=10")
            .Add(
                "transfers",
                "id=T resource=G from_seller=S1 to_seller=S2 auction=IA ucap_mw=10 start=2025-07-01 end=2025-07-31"
            )
            .Settle();
        Assert.Equal(["deficiency S1 G rpm 20 420 8400.00"], run.On("2025-06-30"));
        Assert.Equal(
            ["deficiency S1 G rpm 10 240 2400.00", "deficiency S2 G rpm 10 600 6000.00"],
            run.On("2025-07-31")
        );
    }

    [Fact]
    public async Task Locational_UCAP_sold_counts_at_the_LDA_price_and_can_make_a_shortage()
    {
        var run = await new Scenario(2025)
            .Unit("G", 5, 0)
            .Add("prices", "delivery_year=$year auction=IA lda=RTO price=500 cleared_mw=100")
            .Add("locational_ucap", "id=U resource=G seller=S1 buyer=S2 ucap_mw=6 $all")
            .Settle();
        Assert.Equal(["deficiency S1 G rpm 1 276 276.00"], run.On("2026-05-31"));
    }

    [Theory]
    [InlineData(2025, "variable", new[] { "deficiency S1 G rpm 7 240 1680.00" })]
    [InlineData(
        2026,
        "variable",
        new[] { "accreditation_deficiency S1 G rpm 5 200 1000.00", "deficiency S1 G rpm 2 240 480.00" }
    )]
    [InlineData(2026, "energy_efficiency", new[] { "deficiency S1 G rpm 7 240 1680.00" })]
    public async Task From_2026_a_fall_in_accreditation_is_charged_at_the_price_alone(
        int year,
        string type,
        string[] lines
    )
    {
        var run = await new Scenario(year)
            .Unit("G", 100, 42, type, factor: 0.35m)
            .Change("accreditation", "stage=bra", "ucap_factor=0.4")
            .Settle();
        Assert.Equal(lines, run.On($"{year}-06-01"));
    }

    [Theory]
    [InlineData("performance_adjustment=1", new[] { "accreditation_deficiency S1 G rpm 4 200 800.00" })]
    [InlineData("nameplate_mw=200 cir_mw=500", new[] { "deficiency S1 G rpm 4 240 960.00" })]
    public async Task A_bra_row_gives_only_its_performance_adjustment(string atBra, string[] lines)
    {
        var run = await new Scenario(2026)
            .Unit("G", 100, 40, factor: null)
            .Change("resources", "", "elcc_class=c")
            .Add(
                "class_ratings",
                "elcc_class=c delivery_year=$year rating=0.4",
                "elcc_class=c delivery_year=$year stage=bra rating=0.4"
            )
            .Add(
                "accreditation",
                "resource=G delivery_year=$year performance_adjustment=0.9",
                $"resource=G delivery_year=$year stage=bra {atBra}"
            )
            .Settle();
        Assert.Equal(lines, run.On("2026-06-01"));
    }

    [Theory]
    [InlineData(239, "240 240.00")]
    [InlineData(241, "241 241.00")]
    public async Task A_late_transmission_upgrade_pays_the_greater_of_120_percent_of_its_price_and_Net_CONE(
        int netCone,
        string rateAndAmount
    )
    {
        var run = await new Scenario(2026)
            .Unit("T", 9, 10, "transmission_upgrade", factor: null)
            .Change("years", "", $"net_cone={netCone}")
            .Settle();
        Assert.Equal([$"transmission_delay S1 T rpm 1 {rateAndAmount}"], run.On("2026-06-01"));
    }

    [Fact]
    public async Task Relief_lowers_the_commitment_to_31_May_and_forfeits_the_auction_credit()
    {
        var run = await new Scenario(2025)
            .Unit("E", 6, 10, "energy_efficiency")
            .Add("relief", "id=R resource=E seller=S1 start=2026-05-01 ucap_mw=3")
            .Settle();
        Assert.Equal(["deficiency S1 E rpm 4 240 960.00"], run.On("2026-04-30"));
        Assert.Equal(["deficiency S1 E rpm 1 240 240.00"], run.On("2026-05-31"));
        Assert.Equal(
            ["2026-05-01 2026-05-31 R 3 200 600.00 18600.00"],
            run.Show("forfeits", "start end relief mw rate amount total")
        );
    }

    [Theory]
    [InlineData("10.00002", 0)]
    [InlineData("10.000021", 365)]
    public async Task A_line_that_rounds_to_no_cent_does_not_exist(string cleared, int lines) =>
        Assert.Equal(
            lines,
            (await new Scenario(2025).Unit("G", 10, decimal.Parse(cleared)).Settle()).Rows("charges").Count
        );

    [Fact]
    public async Task Relief_that_outlasts_a_transfer_relieves_only_what_is_still_held()
    {
        var run = await new Scenario(2025)
            .Unit("E", 20, 20, "energy_efficiency")
            .Owner("E", "S2", 5, 0)
            .Add(
                "transfers",
                "id=T resource=E from_seller=S1 to_seller=S2 auction=BRA ucap_mw=10 start=2025-06-01 end=2025-12-31"
            )
            .Add(
                "transfers",
                "id=U resource=E from_seller=S1 to_seller=S2 auction=BRA ucap_mw=3 start=2026-01-01 end=2026-01-31"
            )
            .Add("relief", "id=R resource=E seller=S2 start=2025-07-01 ucap_mw=4")
            .Settle();
        Assert.Equal(
            ["2025-06-01 10", "2025-07-01 6", "2026-01-01 0", "2026-02-01 0"],
            run.Show("positions", "start commitment_mw", row => row["seller"] == "S2")
        );
        Assert.Equal(
            ["2025-07-01 2025-12-31 4 800.00", "2026-01-01 2026-01-31 3 600.00"],
            run.Show("forfeits", "start end mw amount")
        );
        Assert.Contains("warning: relief.csv, line 2, column ucap_mw", run.Errors);
    }

    [Fact]
    public async Task An_approved_replacement_that_overshoots_is_a_warning()
    {
        var run = await new Scenario(2025)
            .Unit("G", 5, 10)
            .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=11")
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=buy_bid source=B ucap_mw=11 $all submitted=2025-05-01 approved=yes"
            )
            .Settle();
        Assert.Empty(run.Rows("charges"));
        Assert.Contains(
            "warning: replacements.csv, line 2, column ucap_mw: this approved replacement takes S1 past",
            run.Errors
        );
    }
}
