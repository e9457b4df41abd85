using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>G is 1 MW short, at $240 a day, from 1 to 3 July.</summary>
public class GreaterOfTests
{
    private static Scenario Market(string type = "variable") =>
        new Scenario(2025).Unit("G", 10, 10, type).Derate("G", "2025-07-01", "2025-07-03", 9);

    [Theory]
    [InlineData("2025-07-03", "100", "33.34 33.33 33.33")]
    [InlineData("2025-07-01", "720.01", "240.00 240.00 240.00")]
    [InlineData("2025-06-30", "100", "0.00 0.00 0.00")]
    [InlineData("2025-07-04", "100", "0.00 0.00 0.00")]
    public async Task A_run_is_offset_by_the_Non_Performance_Charges_dated_inside_it(
        string day,
        string amount,
        string offsets
    ) =>
        Assert.Equal(
            offsets.Split(' '),
            (await Market().Add("nonperformance", $"resource=G seller=S1 date={day} amount={amount}").Settle()).Show(
                "charges",
                "offset"
            )
        );

    [Fact]
    public async Task Each_dollar_offsets_once_the_deficiency_first_and_the_earliest_date_first()
    {
        // The deficiency takes all of 1 July's $600 and $120 of 3 July's. The operational test of 3 July gets the other $80, and the rating test nothing.
        var run = await Market("unlimited")
            .Tested("G", 8, 10)
            .Add("operational_failures", "resource=G start=2025-07-03 end=2025-07-03")
            .Add(
                "nonperformance",
                "resource=G seller=S1 date=2025-07-01 amount=600",
                "resource=G seller=S1 date=2025-07-03 amount=200"
            )
            .Settle();
        Assert.Equal(
            ["deficiency 240.00", "deficiency 240.00", "deficiency 240.00", "operational_test 80.00"],
            run.Show("charges", "charge offset", row => row["offset"] != "0.00")
        );
    }

    [Fact]
    public async Task Another_sellers_Non_Performance_Charge_offsets_nothing() =>
        Assert.Equal(
            ["0.00"],
            (
                await Market()
                    .Owner("G", "S2", 1, 1)
                    .Add("nonperformance", "resource=G seller=S2 date=2025-07-01 amount=100")
                    .Settle()
            )
                .Show("charges", "offset")
                .Distinct()
        );

    [Fact]
    public async Task A_run_ends_on_31_May()
    {
        var run = await new Scenario(2024)
            .Unit("G", 9, 10)
            .Change("capacity", "", "end=2026-05-31")
            .Change("obligations", "", "end=2026-05-31")
            .Add("prices", "delivery_year=2025/2026 auction=BRA lda=RTO price=200")
            .Add("accreditation", "resource=G delivery_year=2025/2026 ucap_factor=1")
            .Add("commitments", "id=next resource=G seller=S1 delivery_year=2025/2026 auction=BRA ucap_mw=10")
            .Add("nonperformance", "resource=G seller=S1 date=2025-05-31 amount=1000000")
            .Settle();
        Assert.Equal(
            ["0.00", "240.00"],
            run.Show("charges", "amount", row => row["date"] is "2025-05-31" or "2025-06-01")
        );
    }
}
