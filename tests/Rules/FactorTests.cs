using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

public class FactorTests
{
    [Theory]
    [InlineData(2024, "unlimited", "eford=0.07", "0.93")]
    [InlineData(2025, "unlimited", "eford=0.07", "0.5")]
    [InlineData(2025, "unlimited", "eford=0.07 ucap_factor=0.8", "0.8")]
    [InlineData(2024, "variable", "", "0.5")]
    [InlineData(2025, "variable", "icap_mw=100 nameplate_mw=120 performance_adjustment=1.1", "0.66")]
    [InlineData(2025, "variable", "icap_mw=100 nameplate_mw=120 performance_adjustment=1.1 cir_mw=60", "0.6")]
    [InlineData(2025, "variable", "icap_mw=100 cir_mw=0", "0")]
    [InlineData(2024, "limited_duration", "eford=0.1", "0.45")]
    [InlineData(2024, "limited_duration", "eford=0.1 performance_adjustment=0.8", "0.4")]
    [InlineData(2025, "limited_duration", "eford=0.1", "0.5")]
    [InlineData(2024, "demand", "", "1.1")]
    [InlineData(2025, "demand", "", "0.5")]
    [InlineData(2025, "energy_efficiency", "", "1.1")]
    [InlineData(2025, "transmission_upgrade", "", "1")]
    [InlineData(2025, "hydro_storage", "ucap_factor=0.97", "0.97")]
    [InlineData(2025, "hydro_storage", "", "")]
    [InlineData(2024, "unlimited", "", "")]
    public async Task The_UCAP_factor_follows_the_type_and_the_era(
        int year,
        string type,
        string accreditation,
        string factor
    )
    {
        var market = new Scenario(year)
            .Unit("G", 100, 0, type, factor: null)
            .Change("resources", "", "elcc_class=c")
            .Add("class_ratings", "elcc_class=c delivery_year=$year rating=0.5")
            .Add("accreditation", $"resource=G delivery_year=$year {accreditation}");
        Assert.Equal([factor], (await market.Settle()).Show("positions", "ucap_factor"));
    }

    [Fact]
    public async Task A_factor_far_above_1_gets_a_warning() =>
        Assert.Contains(
            "warning: accreditation.csv, line 2, column resource: these values give G a UCAP factor of 4.9",
            (
                await new Scenario(2025)
                    .Unit("G", 100, 0, factor: null)
                    .Change("resources", "", "elcc_class=c")
                    .Add("class_ratings", "elcc_class=c delivery_year=$year rating=0.5")
                    .Add("accreditation", "resource=G delivery_year=$year performance_adjustment=9.8")
                    .Settle()
            ).Errors
        );

    [Fact]
    public async Task The_position_leaves_out_FRR_and_unoffered_ICAP_and_is_never_negative()
    {
        var market = new Scenario(2025)
            .Unit("G", 100, 30, factor: 0.5m)
            .Change("capacity", "", "frr_mw=20 unoffered_mw=10")
            .Derate("G", "2026-05-31", "2026-05-31", 25);
        Assert.Equal(
            ["2025-06-01 35 5", "2026-05-31 0 -30"],
            (await market.Settle()).Show("positions", "start position_mw available_mw")
        );
    }
}
