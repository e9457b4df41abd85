using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>Attachment DD 10A(g): what an interval's shortfalls are charged goes to its bonus MW.</summary>
public static class BonusCredits
{
    public static SettledHour Of(PricedHour hour) =>
        new() { Priced = hour, Intervals = { hour.Assessed.Intervals.Zip(hour.Intervals, Of) } };

    /// <summary>The lines are by party and then resource, so a tie for a cent goes to the lower.</summary>
    public static SettledInterval Of(AssessedInterval assessed, PricedInterval priced)
    {
        var bonuses = new List<long>();
        foreach (var shortfall in assessed.Shortfall.Where(shortfall => shortfall < 0))
        {
            bonuses.Add(-shortfall);
        }

        var settled = new SettledInterval { Credits = { Capacity = assessed.Shortfall.Count } };
        var credits = CreditsFor(bonuses, assessed, priced);
        var next = 0;
        foreach (var shortfall in assessed.Shortfall)
        {
            settled.Credits.Add(shortfall < 0 ? Columns.OfAmount(credits?[next++]) : 0);
        }

        // Our reading: with no bonus MW the money is reported, and goes to nobody.
        if (bonuses.Count == 0 && priced.IsPoolKnown)
        {
            settled.Undistributed = priced.Amounts.Sum();
        }

        return settled;
    }

    /// <summary>Null where a gap hides the pool, and no rate is posted.</summary>
    private static Money[]? CreditsFor(List<long> bonuses, AssessedInterval assessed, PricedInterval priced)
    {
        if (assessed.BonusRate.ToOptionalDecimal() is { } rate)
        {
            return [.. bonuses.Select(bonus => Money.Of(Columns.ExactMw(bonus), rate))];
        }

        var canBeSplit = priced.IsPoolKnown && bonuses.Count > 0;
        return canBeSplit ? Proportions.Split(new Money(priced.Amounts.Sum()), bonuses) : null;
    }
}
