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
    public void A_mark_is_read_back_from_its_text_through_both_changes_of_the_clocks()
    {
        DateOnly[] days = [new(2025, 11, 2), new(2026, 3, 8)];
        Assert.Equal([300, 276], days.Select(day => MarkSpan.Of(day).Length));
        Assert.All(days.SelectMany(day => MarkSpan.Of(day).EachInterval()), mark =>
            Assert.Equal(mark, TimeMark.FromCanonical(mark.ToString()))
        );
    }
}
