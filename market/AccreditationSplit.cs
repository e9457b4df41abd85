namespace Capsettle.Market;

/// <summary>
/// Attachment DD 8.2: from 2026/2027, the part of a shortage that a fall in accreditation caused is charged at the
/// clearing price, without the deficiency adder. The rest is an ordinary deficiency.
/// </summary>
/// <remarks>The adviser needs the split unrounded, and a charge line shows its MW to only six places.</remarks>
public static class AccreditationSplit
{
    public const string Citation = "Attachment DD 8.2";

    public static bool AppliesTo(ResourceType type, DeliveryYear year) =>
        year.HasAccreditationRate && type is not (ResourceType.EnergyEfficiency or ResourceType.TransmissionUpgrade);

    /// <summary>Our reading: MW that would be short even at the Base Residual Auction's factor are ordinary.</summary>
    public static decimal OrdinaryMw(decimal shortageMw, decimal shortageAtBraFactorMw) =>
        Math.Min(shortageMw, shortageAtBraFactorMw);
}
