namespace Capsettle.Market;

/// <summary>The arithmetic of one Performance Assessment Interval: Attachment DD 10A, as Manual 18 gives it in 8.4A.</summary>
public static class NonPerformance
{
    public const string Citation = "Manual 18, 8.4A";

    /// <summary>The hours of emergency that a year is expected to have. That many cost a year of Net CONE.</summary>
    public const int ExpectedHours = 30;

    /// <summary>Manual 18, 9.1.10: dollars for one MW short in one interval.</summary>
    public static decimal Rate(decimal netCone, DeliveryYear year) =>
        netCone * year.Days.Length / (ExpectedHours * TimeMark.InAnHour);

    /// <summary>What was delivered over what the generators committed, and at most 1. With no commitment it is 1.</summary>
    public static decimal BalancingRatio(decimal deliveredMw, decimal committedMw) =>
        deliveredMw >= committedMw ? 1 : deliveredMw / committedMw;

    public static decimal GeneratorShortfall(decimal expectedMw, decimal actualMw, decimal excusedMw) =>
        Math.Max(0, expectedMw - actualMw - excusedMw);

    /// <summary>Output beyond what a generator was dispatched to earns nothing. A null is no cap.</summary>
    public static decimal GeneratorBonus(decimal expectedMw, decimal actualMw, decimal? dispatchedMw) =>
        Math.Max(0, Math.Min(actualMw, dispatchedMw ?? actualMw) - expectedMw);

    /// <summary>
    /// Manual 18, 8.6: a seller's net shortfall goes to the demand resources that fell short, in proportion to how far.
    /// A net surplus goes to those that did better, and comes back negative.
    /// </summary>
    /// <param name="ownMw">One resource's expected less actual.</param>
    /// <param name="shortMw">The sum over the resources that fell short.</param>
    /// <param name="surplusMw">The sum over those that did better, as a positive number.</param>
    public static decimal Netted(decimal ownMw, decimal shortMw, decimal surplusMw)
    {
        var netMw = shortMw - surplusMw;
        var isOnNetSide = netMw != 0 && Math.Sign(ownMw) == Math.Sign(netMw);
        return isOnNetSide ? Math.Abs(netMw) * ownMw / Math.Max(shortMw, surplusMw) : 0;
    }

    /// <summary>Manual 18, 11.8.7: the part of a shortfall or bonus that the physical election takes out of the money.</summary>
    /// <param name="committedMw">K, which is the RPM commitment plus the FRR UCAP.</param>
    public static decimal FrrPart(decimal mw, decimal rpmMw, decimal committedMw) =>
        committedMw > 0 ? mw * (committedMw - rpmMw) / committedMw : 0;
}
