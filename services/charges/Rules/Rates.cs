namespace Capsettle.Charges.Rules;

/// <summary>The rates at which shortfalls are charged, in dollars per MW-day. None is rounded.</summary>
public static class Rates
{
    /// <summary>The Daily Deficiency Rate's adder, as a share of the price.</summary>
    public const decimal AdderShare = 0.20m;

    /// <summary>The least that the Daily Deficiency Rate's adder can be, in dollars per MW-day.</summary>
    public const decimal MinimumAdder = 20;

    public const decimal FrrMultiple = 1.2m;

    public const decimal TransmissionDelayMultiple = 1.2m;

    /// <summary>Attachment DD 7.1(b-1): the price plus the greater of 20% of it and $20/MW-day.</summary>
    public static decimal DailyDeficiencyRate(decimal weightedPrice) =>
        weightedPrice + Math.Max(AdderShare * weightedPrice, MinimumAdder);

    /// <summary>
    /// Manual 18, revision 62: an FRR commitment pays for a failed test at 1.2 times the LDA price of the FRR entity's
    /// zone. Attachment DD 7.1(a) has such units tested, but gives no rate for them.
    /// </summary>
    public static decimal FrrRate(decimal zonePrice) => FrrMultiple * zonePrice;

    /// <summary>Manual 18, 9.1.4: the greater of 1.2 times the price and Net CONE.</summary>
    public static decimal TransmissionDelayRate(decimal weightedPrice, decimal netCone) =>
        Math.Max(TransmissionDelayMultiple * weightedPrice, netCone);
}
