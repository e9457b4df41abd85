namespace Capsettle.Charges.Rules;

/// <summary>Dollars per MW-day. None is rounded.</summary>
public static class Rates
{
    private const decimal MinimumAdder = 20;

    /// <summary>Attachment DD 7.1(b-1): the price plus the greater of 20% of it and $20/MW-day.</summary>
    public static decimal DailyDeficiencyRate(decimal weightedPrice) =>
        weightedPrice + Math.Max(0.20m * weightedPrice, MinimumAdder);

    /// <summary>What FRR commitments pay for a failed test: 1.2 times the LDA price of the FRR entity's zone.</summary>
    public static decimal FrrRate(decimal zonePrice) => 1.2m * zonePrice;

    /// <summary>Manual 18, 9.1.4: the greater of 1.2 times the price and Net CONE.</summary>
    public static decimal TransmissionDelayRate(decimal weightedPrice, decimal netCone) =>
        Math.Max(1.2m * weightedPrice, netCone);
}
