namespace Capsettle.Market;

/// <summary>An amount that a gap may leave known only between two bounds.</summary>
public readonly record struct MoneyRange(Money Least, Money Most)
{
    /// <summary>Above any real amount, and small enough to be added to itself.</summary>
    public static Money Unbounded { get; } = new(1_000_000_000_000_000_000);

    /// <summary>Null unless the bounds meet.</summary>
    public Money? Known => Least == Most ? Least : null;

    public static MoneyRange Exactly(Money amount) => new(amount, amount);

    /// <summary>From zero up. With a null, nothing bounds it.</summary>
    public static MoneyRange UpTo(Money? most) => new(default, most ?? Unbounded);

    public static MoneyRange operator +(MoneyRange left, MoneyRange right) =>
        new(left.Least + right.Least, left.Most + right.Most);

    public static MoneyRange operator -(MoneyRange later, MoneyRange earlier) =>
        new(later.Least - earlier.Least, later.Most - earlier.Most);
}
