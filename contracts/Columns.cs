using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>How the columns of an emergency's results hold MW and money as whole numbers.</summary>
public static class Columns
{
    /// <summary>Stands for an amount or a bound that is not known.</summary>
    public const long Unknown = -1;

    private const byte ShownPlaces = 6;
    private const byte ExactPlaces = 10;

    /// <summary>A cell of expected or actual MW.</summary>
    public static long OfShownMw(decimal mw) =>
        (long)(Math.Round(mw, ShownPlaces, MidpointRounding.AwayFromZero) * 1_000_000);

    public static decimal ShownMw(long cell) => Scaled(cell, ShownPlaces);

    /// <summary>A cell of shortfall.</summary>
    public static long OfExactMw(decimal mw) => (long)(Megawatts.Rounded(mw) * 10_000_000_000);

    public static decimal ExactMw(long cell) => Scaled(cell, ExactPlaces);

    /// <summary>A cell of shortfall, which is not negative, rounded to one of shown MW.</summary>
    public static long ShownOfExact(long cell) => (cell + 5_000) / 10_000;

    public static long OfAmount(Money? amount) => amount?.Cents ?? Unknown;

    public static Money? Amount(long cell) => cell == Unknown ? null : new Money(cell);

    private static decimal Scaled(long cell, byte places)
    {
        var digits = Math.Abs(cell);
        return new decimal((int)digits, (int)(digits >> 32), 0, cell < 0, places);
    }
}
