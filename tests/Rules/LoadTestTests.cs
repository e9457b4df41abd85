using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>D has 20 MW and a factor of 0.5, and has sold 10. Its registrations nominate 15 and 5 MW, and reduce by 9 and 7.</summary>
public class LoadTestTests
{
    private static Scenario Market() =>
        new Scenario(2025)
            .Unit("D", 20, 10, "demand", factor: 0.5m)
            .Add(
                "registrations",
                "registration=a resource=D delivery_year=$year nominated_mw=15",
                "registration=b resource=D delivery_year=$year nominated_mw=5"
            )
            .Add(
                "load_tests",
                "registration=a date=2025-08-01 reduction_mw=9",
                "registration=b date=2026-05-31 reduction_mw=7"
            );

    [Fact]
    public async Task The_net_shortfall_is_charged_on_every_day_and_each_compliance_position_is_reported()
    {
        var run = await Market().Settle();
        Assert.Equal(["load_test S1 PECO cp rpm 2 240 480.00"], run.On("2026-05-31"));
        Assert.Equal(365, run.Rows("charges").Count);
        Assert.Equal(["a 7.5 6", "b 2.5 -2"], run.Show("compliance", "registration share_mw compliance_mw"));
    }

    [Fact]
    public async Task A_waived_registration_drops_out_with_its_share() =>
        Assert.Equal(
            ["load_test S1 PECO cp rpm 3 240 720.00"],
            (await Market().Change("registrations", "registration=b", "waived=true").Settle()).On("2025-06-01")
        );

    [Theory]
    [InlineData("2025-09-30", "1.95")]
    [InlineData("2025-10-01", "2")]
    public async Task The_commitment_is_averaged_from_1_June_to_30_September(string reliefFrom, string mw) =>
        Assert.Equal(
            mw,
            (await Market().Add("relief", $"id=R resource=D seller=S1 start={reliefFrom} ucap_mw=6.1").Settle()).Show(
                "charges",
                "mw"
            )[0]
        );

    [Theory]
    [InlineData("PECO", "cp", "S1", "0.5")]
    [InlineData("PS", "cp", "S1", "2")]
    [InlineData("PECO", "summer", "S1", "2")]
    [InlineData("PECO", "cp", "S2", "2")]
    public async Task Over_performance_nets_within_a_sellers_zone_and_product_only(
        string zone,
        string product,
        string seller,
        string mw
    )
    {
        var run = await Market()
            .Unit("E", 2, 1, "demand", 0.5m, seller, zone)
            .Change("commitments", "resource=E", $"product={product}")
            .Add("registrations", "registration=e resource=E delivery_year=$year nominated_mw=2")
            .Add("load_tests", "registration=e date=2025-08-01 reduction_mw=5")
            .Settle();
        Assert.Equal([mw], run.Show("charges", "mw").Distinct());
    }

    [Fact]
    public async Task Sellers_of_one_resource_share_its_reduction_by_their_commitments() =>
        Assert.Equal(
            ["load_test S1 PECO cp rpm 8 240 1920.00", "load_test S2 PECO cp rpm 24 240 5760.00"],
            (await Market().Owner("D", "S2", 60, 30).Settle()).On("2025-06-01")
        );

    [Fact]
    public async Task FRR_ICAP_counts_on_the_same_line_and_without_MW_in_force_takes_the_zones_price()
    {
        var run = await Market()
            .Drop("commitments")
            .Change("capacity", "", "frr_mw=20")
            .Add("prices", "delivery_year=$year auction=BRA lda=PECO price=50")
            .Settle();
        Assert.Equal(["load_test S1 PECO cp rpm 2 70 140.00"], run.On("2025-06-01"));
    }

    [Fact]
    public async Task The_summer_product_is_charged_in_summer_months_only() =>
        Assert.Equal(184, (await Market().Change("commitments", "", "product=summer").Settle()).Rows("charges").Count);

    [Fact]
    public async Task A_resource_without_a_summer_commitment_needs_no_test() =>
        Assert.Empty(
            (await Market().Change("commitments", "", "product=winter").Drop("load_tests").Settle()).Rows("charges")
        );
}
