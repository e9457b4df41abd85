using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

public class LdaTreeTests
{
    private static Scenario Market(string lda) => new Scenario(2025).Unit("G", 9, 10, lda: lda);

    [Fact]
    public async Task An_LDA_that_is_moved_takes_the_price_of_its_new_parent() =>
        Assert.Equal(
            ["deficiency S1 G rpm 1 360 360.00"],
            (
                await Market("DOM")
                    .Add("ldas", "lda=DOM parent=MAAC")
                    .Add("prices", "delivery_year=$year auction=BRA lda=MAAC price=300")
                    .Settle()
            ).On("2025-06-01")
        );

    [Fact]
    public async Task Rows_with_a_root_replace_the_whole_tree_for_obligations_and_hints_too()
    {
        var market = Market("NORTH").Add("ldas", "lda=RTO", "lda=NORTH parent=RTO");
        Assert.Contains(
            "obligations.csv, line 2, column zone: 'PECO' is not a known LDA",
            (await market.Settle(2)).Errors
        );
        Assert.Contains("Did you mean NORTH?", (await market.Change("obligations", "", "zone=NOTRH").Settle(2)).Errors);
        Assert.Equal(365, (await market.Change("obligations", "", "zone=NORTH").Settle()).Rows("credits").Count);
    }

    [Theory]
    [InlineData("lda=MAAC parent=PECO", "MAAC would lie inside itself")]
    [InlineData("lda=CITY parent=CITY", "CITY would lie inside itself")]
    [InlineData("lda=CITY parent=PEKO", "'PEKO' is not a known LDA")]
    public async Task A_loop_or_an_unknown_parent_is_bad_input(string row, string message) =>
        Assert.Contains(
            $"ldas.csv, line 2, column parent: {message}",
            (await Market("PECO").Add("ldas", row).Settle(2)).Errors
        );
}
