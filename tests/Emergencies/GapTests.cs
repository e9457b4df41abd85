using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

public class GapTests
{
    private const int HasGaps = 3;

    private static readonly string[] FirstInterval = ["18:00 S1 G1 40 0 14600 0", "18:00 S2 G2 0 40 0 14600"];

    private static Scenario WithoutSecondReading() => OneShortOneLong().Drop("performance", $"start={Second}");

    [Fact]
    public async Task A_missing_reading_withholds_every_generators_line_in_its_interval_and_names_it()
    {
        var run = await WithoutSecondReading().Settle(HasGaps);

        Assert.Equal(FirstInterval, run.Lines());
        Assert.Equal(["G1 performance", "the Balancing Ratio balancing_ratio"], run.Show("gaps", "subject missing"));
        Assert.EndsWith("The interval is 2025-12-23T18:05:00-05:00.", run.Rows("gaps")[0]["message"]);
        Assert.Equal(["0.8 14600.00", ""], run.Show("performance_intervals", "balancing_ratio charged"));
        Assert.Contains("Non-performance: $14,600.00 (part)", run.Output);
    }

    [Theory]
    [InlineData("", "-")]
    [InlineData("bonus_rate=100", "3000")]
    public async Task A_posted_ratio_frees_the_other_lines_and_a_posted_rate_their_credits(string rate, string credit)
    {
        var storm = WithoutSecondReading().Add("posted_intervals", $"start={Second} balancing_ratio=0.9 {rate}");

        var run = await storm.Settle(HasGaps);

        Assert.Equal([.. FirstInterval, $"18:05 S2 G2 0 30 0 {credit}"], run.Lines());
    }

    [Fact]
    public async Task A_missing_reading_of_demand_withholds_what_it_is_netted_against_and_no_other_sellers()
    {
        var storm = TwoIntervals()
            .Demand("D1", "S1")
            .Demand("D2", "S1")
            .Demand("D3", "S2")
            .Add("performance", $"resource=D2 {Throughout} mw=4", $"resource=D3 {Throughout} mw=9")
            .Add("performance", $"resource=D1 start={First} mw=12");

        var run = await storm.Settle(HasGaps);

        Assert.Equal(["18:00 S1 D2 4 0 1460 0", "18:00 S2 D3 1 0 365 0", "18:05 S2 D3 1 0 365 0"], run.Lines());
        Assert.Equal(["D1 performance"], run.Show("gaps", "subject missing"));
        Assert.Equal(["1825.00", ""], run.Show("performance_intervals", "undistributed"));
    }

    [Fact]
    public async Task A_missing_reading_withholds_the_run_of_deficiency_that_it_falls_in_and_no_other()
    {
        var storm = WithoutSecondReading()
            .Derate("G1", "2025-12-22", "2025-12-24", 90)
            .Derate("G1", "2026-01-05", "2026-01-05", 90);

        var run = await storm.Settle(HasGaps);

        Assert.Equal(["2026-01-05 2400.00"], run.Show("charges", "date amount"));
        Assert.Contains("G1 deficiency_offset 2025-12-22 2025-12-24", run.Gaps);
    }

    /// <summary>The limit is 1.5 x price x 365 x 100, and the first interval may have cost up to 100 x $365 = $36,500.</summary>
    [Theory]
    [InlineData("1.1", "21900")]
    [InlineData("1", "-")]
    public async Task A_later_amount_is_withheld_only_if_the_missing_one_could_push_it_past_the_stop_loss(
        string price,
        string amount
    )
    {
        var storm = OneShortOneLong()
            .Drop("performance", $"resource=G1 start={First}")
            .Change("prices", "", $"price={price}")
            .Add("posted_intervals", $"{Throughout} balancing_ratio=1 bonus_rate=0");

        var run = await storm.Settle(HasGaps);

        // 36,500 + 21,900 = $58,400, which is within $60,225 and past $54,750.
        Assert.Contains($"18:05 S1 G1 60 0 {amount} 0", run.Lines());
        Assert.Equal(amount == "-", run.Show("gaps", "missing").Contains("stop_loss"));
    }

    [Theory]
    [InlineData("RTO net_cone_icap")]
    [InlineData("PECO price")]
    public async Task A_missing_rate_or_limit_withholds_the_money_and_leaves_the_megawatts(string gap)
    {
        var storm = OneShortOneLong();
        if (gap == "PECO price")
        {
            storm.Change("prices", "", "auction=IA1").Change("commitments", "", "auction=IA1");
        }
        else
        {
            storm.Change("lda_parameters", "", "lda=DOM").Change("resources", "", "lda=RTO zone=PECO");
        }

        var run = await storm.Settle(HasGaps);

        Assert.Equal(["18:00 S1 G1 40 0 - 0", "18:00 S2 G2 0 40 0 -"], run.Lines()[..2]);
        Assert.Equal([gap, "bonus credits bonus_rate"], run.Show("gaps", "subject missing"));
        Assert.Empty(run.Rows("bill"));
    }

    [Fact]
    public async Task A_day_without_a_capacity_row_withholds_the_lines_under_the_gap_that_it_already_has()
    {
        var run = await OneShortOneLong().Derate("G1", "2025-12-20", "2025-12-25", icap: null).Settle(HasGaps);

        Assert.Empty(run.Lines());
        Assert.Equal(
            ["G1 capacity 2025-12-20 2025-12-25", "the Balancing Ratio balancing_ratio 2025-12-23 2025-12-23"],
            run.Gaps
        );
    }

    [Theory]
    [InlineData("", "the Balancing Ratio balancing_ratio", "")]
    [InlineData("balancing_ratio=0.8", "bonus credits bonus_rate", "-")]
    [InlineData("balancing_ratio=0.8 bonus_rate=365", "", "14600")]
    public async Task A_seller_alone_needs_the_posted_ratio_and_for_a_bonus_the_posted_rate(
        string posted,
        string gap,
        string credit
    )
    {
        var storm = TwoIntervals()
            .Unit("G2", 130, 100, seller: "S2")
            .Add("performance", $"resource=G2 {Throughout} mw=120");
        if (posted.Length > 0)
        {
            storm.Add("posted_intervals", $"{Throughout} {posted}");
        }

        var run = await storm.Settle(gap.Length > 0 ? HasGaps : 0, "--seller", "S2");

        Assert.Equal(gap, string.Concat(run.Show("gaps", "subject missing")));
        Assert.Equal(credit.Length > 0 ? $"18:00 S2 G2 0 40 0 {credit}" : null, run.Lines().FirstOrDefault());
    }
}
