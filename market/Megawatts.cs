namespace Capsettle.Market;

/// <summary>MW stay unrounded but are compared at 10 places, so that 30 x (10 / 30) covers 10.</summary>
public static class Megawatts
{
    private const decimal HalfOfLastPlace = 0.00000000005m;

    /// <summary>To the 10 places at which MW are compared, halves away from zero.</summary>
    public static decimal Rounded(decimal mw) => Math.Round(mw, 10, MidpointRounding.AwayFromZero);

    public static bool Exceeds(this decimal mw, decimal other) => mw - other >= HalfOfLastPlace;

    public static bool IsBelow(this decimal mw, decimal other) => other.Exceeds(mw);

    public static bool IsAtLeast(this decimal mw, decimal other) => !mw.IsBelow(other);

    /// <summary>The MW above another amount: max(0, mw - other).</summary>
    public static decimal ExcessOver(this decimal mw, decimal other) => mw.Exceeds(other) ? mw - other : 0;
}
