using Capsettle.Market;
using CsCheck;

namespace Capsettle.Tests.Market;

public class MoneyTests
{
    [Fact]
    public void An_exact_half_cent_goes_up_even_after_a_division()
    {
        Assert.Equal("0.01", Money.Of(0.005m / 3, 3).ToString());
        Assert.Equal("0.03", Money.Of(0.025m / 3, 3).ToString());
        Assert.Equal("0.00", Money.Of(0.0049999999m, 1).ToString());
    }

    [Fact]
    public void MW_are_compared_at_ten_places()
    {
        Assert.False(10m.Exceeds(30 * (10m / 30)));
        Assert.True(10.0000000001m.Exceeds(10));
    }

    [Fact]
    public void A_split_sums_to_its_amount_and_no_share_is_a_cent_from_exact() =>
        Gen.Select(
                Gen.Long[0, 1_000_000_000_000],
                Gen.Select(Gen.Int[1, int.MaxValue], Gen.Byte[0, 12], (digits, places) =>
                    new decimal(digits, 0, 0, false, places)
                ).Array[1, 30]
            )
            .Sample(
                (cents, weights) =>
                {
                    var shares = new Proportions(weights).Split(new Money(cents));
                    Assert.Equal(cents, shares.Sum(share => share.Cents));
                    Assert.All(shares.Zip(weights), pair =>
                        Assert.True(Math.Abs(pair.First.Cents - (cents * (pair.Second / weights.Sum()))) < 1)
                    );
                }
            );
}
