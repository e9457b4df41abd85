namespace Capsettle.Market;

/// <summary>Finds what a mistyped name was probably meant to be.</summary>
public static class NearestName
{
    private const int LongestName = 100;

    /// <summary>The known name that is fewest edits away, ignoring case; null when none is close.</summary>
    public static string? Of(string name, IEnumerable<string> known) => Ranked(name, known).FirstOrDefault();

    /// <summary>Every known name that is close, the nearest first.</summary>
    public static IEnumerable<string> Ranked(string name, IEnumerable<string> known)
    {
        if (name.Length is 0 or > LongestName)
        {
            return [];
        }

        var typed = name.ToLowerInvariant();
        return known
            .Select(candidate => (Name: candidate, Lower: candidate.ToLowerInvariant()))
            .Select(c => (c.Name, c.Lower, Edits: Edits(typed, c.Lower)))
            .Where(c =>
                c.Edits <= Math.Max(1, Math.Max(typed.Length, c.Lower.Length) / 3)
                || Contains(c.Lower, typed)
                || Contains(typed, c.Lower)
            )
            .OrderBy(c => c.Edits)
            .ThenBy(c => c.Name, StringComparer.Ordinal)
            .Select(c => c.Name);
    }

    private static bool Contains(string whole, string part) =>
        part.Length >= 3 && whole.Contains(part, StringComparison.Ordinal);

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
