using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>OK is 1 MW short all year and has all its facts, so it must be settled whatever G lacks.</summary>
public class GapTests
{
    private static Scenario Market(int year = 2025) => new Scenario(year).Unit("OK", 9, 10);

    private static async Task<Run> Settle(Scenario market, int daysBilledToG, params string[] gaps)
    {
        var run = await market.Settle(3);
        Assert.Equal(gaps, run.Gaps);
        Assert.Equal(
            (365, daysBilledToG),
            (
                run.Rows("charges").Count(row => row["resource"] == "OK"),
                run.Rows("charges").Count(row => row["resource"] != "OK")
            )
        );
        return run;
    }

    [Fact]
    public Task A_committed_day_without_a_capacity_row_is_withheld() =>
        Settle(
            Market().Unit("G", 9, 10).Derate("G", "2025-07-01", "2025-07-02", icap: null),
            363,
            "G capacity 2025-07-01 2025-07-02"
        );

    [Fact]
    public async Task An_explicit_zero_is_data() =>
        Assert.Equal(
            ["deficiency S1 G rpm 10 240 2400.00"],
            (await new Scenario(2025).Unit("G", 0, 10).Settle()).On("2025-06-01")
        );

    [Fact]
    public async Task A_missing_factor_says_what_to_supply()
    {
        var run = await Settle(
            Market().Unit("G", 9, 10, factor: null).Change("resources", "resource=G", "elcc_class=wind"),
            0,
            "G factor 2025-06-01 2026-05-31"
        );
        Assert.Contains("the final rating of class 'wind' for 2025/2026 in class_ratings", run.Output);
    }

    [Fact]
    public Task A_shortage_from_2026_needs_the_bra_factor() =>
        Settle(
            Market(2026)
                .Unit("G", 10, 10)
                .Drop("accreditation", "resource=G stage=bra")
                .Derate("G", "2026-07-01", "2026-07-01", 1),
            0,
            "G bra_factor 2026-07-01 2026-07-01"
        );

    [Fact]
    public Task A_commitment_needs_its_auctions_price() =>
        Settle(
            Market().Unit("G", 9, 10).Change("commitments", "resource=G", "auction=IA"),
            0,
            "G price 2025-06-01 2026-05-31"
        );

    [Fact]
    public Task A_late_upgrade_needs_Net_CONE() =>
        Settle(Market().Unit("G", 9, 10, "transmission_upgrade"), 0, "G net_cone 2025-06-01 2026-05-31");

    [Fact]
    public Task From_2025_a_season_without_a_test_withholds_its_own_months() =>
        Settle(
            Market().Unit("G", 10, 10, "unlimited").Tested("G", 9, 9).Drop("rating_tests", "date=2025-07-15"),
            181,
            "G rating_test 2025-06-01 2025-10-31",
            "G rating_test 2026-05-01 2026-05-31"
        );

    [Theory]
    [InlineData("2024-07-15", 0, "2024-06-01")]
    [InlineData("2025-01-15", 183, "2024-12-01")]
    public Task Through_2024_a_missing_test_withholds_the_rest_of_the_year(string test, int billed, string from) =>
        Settle(
            Market(2024).Unit("G", 10, 10, "unlimited").Tested("G", 9, 9).Drop("rating_tests", $"date={test}"),
            billed,
            $"G rating_test {from} 2025-05-31"
        );

    [Fact]
    public async Task A_demand_resource_needs_registrations_and_each_its_test()
    {
        await Settle(Market().Unit("G", 10, 10, "demand"), 0, "G registration 2025-06-01 2026-05-31");
        await Settle(
            Market()
                .Unit("G", 10, 10, "demand")
                .Add("registrations", "registration=a resource=G delivery_year=$year nominated_mw=10"),
            0,
            "a load_test 2025-06-01 2026-05-31"
        );
    }

    [Fact]
    public Task A_run_whose_offset_depends_on_withheld_days_is_withheld_too() =>
        Settle(
            Market()
                .Unit("G", 10, 10)
                .Derate("G", "2025-07-01", "2025-07-02", 9)
                .Derate("G", "2025-07-03", "2025-07-03", null)
                .Derate("G", "2025-08-01", "2025-08-01", 9)
                .Add("nonperformance", "resource=G seller=S1 date=2025-07-01 amount=100"),
            1,
            "G capacity 2025-07-03 2025-07-03",
            "G deficiency_offset 2025-07-01 2025-07-02"
        );

    [Fact]
    public async Task A_request_whose_source_has_no_factor_withholds_its_days_and_is_not_rejected()
    {
        var market = Market()
            .Unit("G", 9, 10)
            .Unit("H", 10, 0, factor: null)
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=resource source=H ucap_mw=1 start=2026-05-01 end=2026-05-31 submitted=2025-06-15"
            );
        var run = await Settle(
            market,
            334,
            "G verdict 2026-05-01 2026-05-31",
            "H factor 2026-05-01 2026-05-31",
            "H verdict 2026-05-01 2026-05-31"
        );
        Assert.Empty(run.Rows("rejected"));
    }

    [Theory]
    [InlineData("end=2026-05-30", "RTO obligation 2026-05-31 2026-05-31", 364)]
    [InlineData("ucap_mw=0", "RTO obligation 2025-06-01 2026-05-31", 0)]
    [InlineData("frr=true", "RTO obligation 2025-06-01 2026-05-31", 0)]
    [InlineData("ucap_mw= peak_load_mw=5", "PECO scaling_factor 2025-06-01 2026-05-31", 0)]
    public async Task Without_obligations_charges_are_billed_and_credits_withheld(
        string change,
        string gap,
        int credits
    ) =>
        Assert.Equal(credits, (await Settle(Market().Change("obligations", "", change), 0, gap)).Rows("credits").Count);
}
