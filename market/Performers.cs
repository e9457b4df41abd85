namespace Capsettle.Market;

/// <summary>Manual 18, 8.4A: the ways in which a resource's performance is assessed.</summary>
public enum Performer
{
    Generator,
    Demand,
    PriceResponsiveDemand,
    EnergyEfficiency,
    TransmissionUpgrade,
}

public static class Performers
{
    /// <summary>Our reading: a distributed energy resource is assessed as demand, its generation included.</summary>
    public static Performer AssessedAs(this ResourceType type) =>
        type switch
        {
            { IsGenerator: true } => Performer.Generator,
            ResourceType.PriceResponsiveDemand => Performer.PriceResponsiveDemand,
            ResourceType.EnergyEfficiency => Performer.EnergyEfficiency,
            ResourceType.TransmissionUpgrade => Performer.TransmissionUpgrade,
            _ => Performer.Demand,
        };

    /// <summary>
    /// Manual 18, 4.3.1: a demand resource answers only in its product's season. Through 2026/2027 it answers only from
    /// 10:00 to 22:00 in summer months, and from 06:00 to 21:00 in winter months.
    /// </summary>
    public static bool IsDemandAvailable(Product product, TimeMark interval)
    {
        var day = interval.Day;
        if (!product.IsInForce(day))
        {
            return false;
        }

        if (DeliveryYear.Of(day).HasDemandAtAllHours)
        {
            return true;
        }

        var hour = interval.Clock.Hour;
        return Seasons.Of(day) == Season.Summer ? hour is >= 10 and < 22 : hour is >= 6 and < 21;
    }
}
