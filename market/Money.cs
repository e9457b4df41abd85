using System.Globalization;

namespace Capsettle.Market;

/// <summary>Whole cents.</summary>
public readonly record struct Money(long Cents)
{
    public decimal Dollars => Cents / 100m;

    /// <summary>MW x rate. Rounding to 10 places first removes the residue of a division, so an exact half cent goes up.</summary>
    public static Money Of(decimal mw, decimal rate) =>
        new(
            (long)(
                Math.Round(Math.Round(mw * rate, 10, MidpointRounding.AwayFromZero), 2, MidpointRounding.AwayFromZero)
                * 100
            )
        );

    public static Money Parse(string dollars)
    {
        var cents = dollars.ToDecimal() * 100;
        return cents == decimal.Truncate(cents)
            ? new((long)cents)
            : throw new FormatException($"${dollars} is not whole cents.");
    }

    public static Money Sum(IEnumerable<Money> amounts) => new(amounts.Sum(amount => amount.Cents));

    public static Money Min(Money left, Money right) => left.Cents <= right.Cents ? left : right;

    public static Money operator +(Money left, Money right) => new(left.Cents + right.Cents);

    public static Money operator -(Money left, Money right) => new(left.Cents - right.Cents);

    public static Money operator *(Money daily, int days) => new(daily.Cents * days);

    /// <summary>Dollars with two places and no sign of currency, as files and events carry them.</summary>
    public override string ToString()
    {
        var (dollars, cents) = Math.DivRem(Math.Abs(Cents), 100);
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{(Cents < 0 ? "-" : "")}{dollars}.{(char)('0' + (cents / 10))}{(char)('0' + (cents % 10))}"
        );
    }
}
