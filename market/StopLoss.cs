namespace Capsettle.Market;

/// <summary>
/// Attachment DD 10A(f): one seller's charges on one resource in one year, taken in order of time, never pass a limit.
/// Our reading: what was cut is not charged later, when the limit rises.
/// </summary>
public sealed class StopLoss
{
    public const string Citation = "Attachment DD 10A(f)";

    /// <summary>How many years of the price a seller can lose.</summary>
    public const decimal Multiple = 1.5m;

    /// <summary>All that counts toward the limit so far.</summary>
    public MoneyRange Used { get; private set; }

    /// <summary>1.5 x price x days x the highest daily K, rounded to the cent.</summary>
    public static Money LimitOf(decimal price, int days, decimal highestMw) =>
        Money.Of(highestMw, Multiple * price * days);

    /// <summary>Counts what was charged elsewhere or earlier. It may pass the limit.</summary>
    public void Count(MoneyRange amount) => Used += amount;

    /// <summary>
    /// Charges the next interval, and gives what the limit leaves of its gross. The answer is known wherever it is the
    /// same whatever the gaps hide.
    /// </summary>
    public MoneyRange Charge(MoneyRange gross, MoneyRange limit)
    {
        var amount = new MoneyRange(
            Within(gross.Least, limit.Least, Used.Most),
            Within(gross.Most, limit.Most, Used.Least)
        );
        Used += new MoneyRange(Within(gross.Least, limit.Least, Used.Least), Within(gross.Most, limit.Most, Used.Most));
        return amount;
    }

    /// <summary>What a limit leaves of a gross amount, after what has been used.</summary>
    public static Money Within(Money gross, Money limit, Money used) =>
        new(Math.Clamp(limit.Cents - used.Cents, 0, gross.Cents));
}
