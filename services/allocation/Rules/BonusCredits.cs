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
        var shortfalls = assessed.Shortfall;
        var lines = new List<int>();
        var bonuses = new List<long>();
        for (var line = 0; line < shortfalls.Count; line++)
        {
            if (shortfalls[line] is < 0 and var shortfall)
            {
                lines.Add(line);
                bonuses.Add(-shortfall);
            }
        }

        var shares = CreditsFor(bonuses, assessed, priced);
        var credits = new long[shortfalls.Count];
        for (var i = 0; i < lines.Count; i++)
        {
            credits[lines[i]] = Columns.OfAmount(shares?[i]);
        }

        var settled = new SettledInterval { CreditColumn = WholeNumbers.Column(credits) };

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
