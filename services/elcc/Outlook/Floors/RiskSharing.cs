namespace Capsettle.Elcc.Outlook;

/// <summary>Who pays for the floors that bind in a year.</summary>
public enum Sharing
{
    /// <summary>No floor binds.</summary>
    None,
    Group,

    /// <summary>A group's floors are more than its whole UCAP.</summary>
    Portfolio,

    /// <summary>The floors alone are more than the Portfolio UCAP. Everything above its floor is rated at nothing.</summary>
    FloorsExceedPortfolio,
}

/// <summary>Modelled MW that take one class's rating, and their floor if they have one.</summary>
public sealed record RatedMw(string Class, double NameplateMw, double Adjustment, double? Floor);

/// <summary>RAA Schedule 9.1 J(3)(e): what resources on their floors are accredited above their rating comes out of the ratings of the rest.</summary>
public static class RiskSharing
{
    private const double NoiseMw = 1e-9;

    /// <summary>The class ratings for the MW that stay above their floors.</summary>
    public static (Dictionary<string, double> Ratings, Sharing Sharing) Share(
        IReadOnlyDictionary<string, double> ratings,
        IReadOnlyDictionary<string, string> groups,
        IReadOnlyList<RatedMw> holdings
    )
    {
        var shared = ratings.ToDictionary();
        if (holdings.GroupBy(mw => groups[mw.Class]).All(group => Pool(ratings, [.. group], shared)))
        {
            return (shared, holdings.Any(mw => mw.Floor > ratings[mw.Class]) ? Sharing.Group : Sharing.None);
        }

        // From the start again, since MW that one group's burden drove to their floors may stay above them when all share it.
        shared = ratings.ToDictionary();
        return (shared, Pool(ratings, holdings, shared) ? Sharing.Portfolio : Sharing.FloorsExceedPortfolio);
    }

    /// <summary>Lowers <paramref name="shared"/> until no further MW fall under their floor. False if the pool's UCAP cannot pay for its floors.</summary>
    private static bool Pool(
        IReadOnlyDictionary<string, double> ratings,
        IReadOnlyList<RatedMw> pool,
        Dictionary<string, double> shared
    )
    {
        var ucapMw = pool.Sum(mw => ratings[mw.Class] * mw.NameplateMw);
        var leftMw = ucapMw;
        var counted = 0;
        while (pool.ToLookup(mw => mw.Floor > shared[mw.Class]) is var onFloor && onFloor[true].Count() > counted)
        {
            counted = onFloor[true].Count();
            leftMw = ucapMw - onFloor[true].Sum(mw => mw.Floor!.Value * mw.NameplateMw * mw.Adjustment);

            // What is left goes to the classes in proportion to the UCAP that C gave the MW still above their floors.
            var claimedMw = onFloor[false].Sum(mw => ratings[mw.Class] * mw.NameplateMw);
            var share =
                leftMw < -NoiseMw ? 0
                : claimedMw > 0 ? Math.Max(0, leftMw) / claimedMw
                : 1;
            foreach (var name in pool.Select(mw => mw.Class).Distinct())
            {
                // Members that perform above their class would otherwise be accredited more than it was given.
                var rest = onFloor[false].Where(mw => mw.Class == name && mw.NameplateMw > 0).ToList();
                var adjustment =
                    rest.Count > 0
                        ? rest.Sum(mw => mw.NameplateMw * mw.Adjustment) / rest.Sum(mw => mw.NameplateMw)
                        : 1;
                shared[name] = Math.Min(shared[name], ratings[name] * share / Math.Max(1, adjustment));
            }
        }

        return leftMw >= -NoiseMw;
    }
}
