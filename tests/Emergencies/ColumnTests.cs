using Capsettle.Contracts;
using Capsettle.Market;
using CsCheck;

namespace Capsettle.Tests.Emergencies;

public class ColumnTests
{
    [Fact]
    public void A_column_gives_back_its_numbers_at_every_width() =>
        Gen.Select(Gen.Long.Array[0, 9], Gen.Int[0, 63], (numbers, shift) =>
                Array.ConvertAll(numbers, one => one >> shift)
            )
            .Sample(numbers => Assert.Equal(numbers, new WholeNumbers<long>(WholeNumbers.Column(numbers))), iter: 2000);

    [Fact]
    public void Whole_weights_split_cents_as_any_others_do() =>
        Gen.Select(Gen.Long[1, long.MaxValue].Array[1, 9], Gen.Int[0, 62], Gen.Long[0, 100_000_000_000])
            .Sample(
                (numbers, shift, cents) =>
                {
                    var weights = Array.ConvertAll(numbers, number => Math.Max(1, number >> shift));
                    var exact = new Proportions(Array.ConvertAll(weights, weight => (decimal)weight));
                    Assert.Equal(exact.Split(new Money(cents)), Proportions.Split(new Money(cents), weights));
                },
                iter: 2000
            );

    [Fact]
    public void A_mark_is_read_back_from_its_text_through_both_changes_of_the_clocks()
    {
        DateOnly[] days = [new(2025, 11, 2), new(2026, 3, 8)];
        Assert.Equal([300, 276], days.Select(day => MarkSpan.Of(day).Length));
        Assert.All(days.SelectMany(day => MarkSpan.Of(day).EachInterval()), mark =>
            Assert.Equal(mark, TimeMark.FromCanonical(mark.ToString()))
        );
    }
}
