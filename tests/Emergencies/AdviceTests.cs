using Capsettle.Contracts;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

/// <summary>The emergency is on Tuesday 23 December 2025. Christmas is no business day, so the third is Monday 29.</summary>
public class AdviceTests
{
    [Theory]
    [InlineData("2025-12-23")]
    [InlineData("2025-12-29")]
    public async Task A_shortfall_moves_to_a_source_as_far_as_the_sources_output_goes(string today)
    {
        await using var loaded = await Loaded.OfAsync(ShortAndSpare());

        var advice = await AdviseAsync(loaded, today);

        // Each of the first 35 MW saves 2 x ($365 - $100). The next would save $265 in the first interval and nothing in
        // the second, so the best is G2's higher output, 50 MW.
        Assert.Equal(["G1 G2 50 2025-12-23 2025-12-23 2025-12-29"], Shown(advice));
        Assert.Equal("35300.00 12775.00 22525.00", $"{advice.ChargesBefore} {advice.ChargesAfter} {advice.Saving}");
        Assert.False(advice.ProvenBest);

        await loaded.SubmitAsync(advice.Proposals.Select(proposal => new Fact { Replacements = proposal.Request }));
        var again = await AdviseAsync(loaded, today);
        Assert.Equal(advice.ChargesAfter, again.ChargesBefore);
        Assert.Empty(again.Proposals);
    }

    [Fact]
    public async Task Under_Manual_18_the_source_takes_no_more_than_its_lowest_output()
    {
        await using var loaded = await Loaded.OfAsync(ShortAndSpare().Add("rules", "retroactive_replacement=manual18"));

        var advice = await AdviseAsync(loaded, "2025-12-24");

        Assert.Equal(["G1 G2 35 2025-12-23 2025-12-23 2025-12-29"], Shown(advice));
        Assert.Equal("18550.00", advice.Saving);
    }

    [Fact]
    public async Task Nothing_is_proposed_after_the_deadline()
    {
        await using var loaded = await Loaded.OfAsync(ShortAndSpare());

        var advice = await AdviseAsync(loaded, "2025-12-30");

        Assert.Empty(advice.Proposals);
        Assert.Equal("35300.00", advice.ChargesBefore);
    }

    [Theory]
    [InlineData("bonus_rate=400", true)]
    [InlineData("bonus_rate=", false)]
    public async Task Nothing_is_proposed_that_costs_more_in_credits_or_may(string rate, bool isWhole)
    {
        // Without the rate, G3's missing reading hides every credit.
        var storm = ShortAndSpare().Change("posted_intervals", "", rate).Unit("G3", 10, 10, seller: "S2");
        await using var loaded = await Loaded.OfAsync(storm);

        var advice = await AdviseAsync(loaded, "2025-12-24");

        Assert.Empty(advice.Proposals);
        Assert.Equal(isWhole, advice.Wholeness.IsWhole);
        Assert.False(advice.ProvenBest);
    }

    /// <summary>G1 owes 100 MW and gives 40, which costs 2 x 60 x $365. G2 owes none, and gives 50 and then 35, at $100.</summary>
    private static Scenario ShortAndSpare() =>
        TwoIntervals()
            .Unit("G1", 100, 100)
            .Unit("G2", 80, 0)
            .Add("posted_intervals", $"{Throughout} balancing_ratio=1 bonus_rate=100")
            .Add("performance", $"resource=G1 {Throughout} mw=40")
            .Add("performance", $"resource=G2 start={First} mw=50", $"resource=G2 start={Second} mw=35");

    private static Task<Advice> AdviseAsync(Loaded loaded, string today) =>
        loaded.Insight.AdviseAsync(new AdviseRequest { Seller = "S1", Today = today }).ResponseAsync;

    private static IEnumerable<string> Shown(Advice advice) =>
        from proposal in advice.Proposals
        let row = proposal.Request
        select $"{row.Resource} {row.Source} {row.UcapMw} {row.Start} {row.End} {proposal.SubmitBy}";
}
