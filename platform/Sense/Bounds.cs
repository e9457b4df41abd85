using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>A range of numbers that includes both its ends.</summary>
internal sealed record Bounds(decimal Low, decimal High)
{
    /// <summary>Reads "15 to 1500". Blank is no range.</summary>
    public static Bounds? Parse(string text) =>
        text.Split(" to ") switch
        {
            [""] => null,
            [var low, var high] => new Bounds(low.ToDecimal(), high.ToDecimal()),
            _ => throw new FormatException($"'{text}' is not a range such as 15 to 1500."),
        };

    public bool Contains(decimal value) => Low <= value && value <= High;

    public Bounds Times(decimal size) => new(Low * size, High * size);

    public override string ToString() => $"{Low.ToText()} to {High.ToText()}";
}
