using Capsettle.Contracts;

namespace Capsettle.Charges.Rules;

/// <summary>
/// The service that finds a gap says what it could withhold. Only here is it known what was withheld in the end: a missing
/// price withholds nothing from a seller that is not short.
/// </summary>
public static class WithheldLines
{
    /// <summary>Leaves each gap with those of the withheld lines that it accounts for, and the LSEs' shares of them.</summary>
    public static List<Gap> Assign(List<Withheld> withheld, List<Gap> gaps)
    {
        if (withheld.Count + gaps.Count == 0)
        {
            return gaps;
        }

        var lines = Withheld.Fold(withheld);
        var assigned = gaps.ConvertAll(gap =>
            gap.WithheldLines.SelectMany(could => lines.Select(could.Intersect)).OfType<Withheld>().ToList()
        );

        // A line that no gap accounts for must not pass for a zero. It can come of a rule that reports too few days.
        var unexplained = Withheld.Beyond(lines, [.. assigned.SelectMany(own => own)]);
        if (unexplained.Count > 0 && gaps.Count == 0)
        {
            throw new InvalidOperationException($"A rule withheld {unexplained[0]} and reported no gap.");
        }

        return [.. gaps.Zip(assigned, (gap, own) => gap.Withholding(Withheld.WithShares([.. own, .. unexplained])))];
    }
}
