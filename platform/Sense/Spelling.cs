namespace Capsettle.Platform.Sense;

/// <summary>A name as its letters and digits alone, in capitals, for finding another that it may be a slip for.</summary>
public sealed class Spelling
{
    private readonly List<bool> isLabel = [];

    public Spelling(string name)
    {
        var kept = new List<char>(name.Length);
        for (var i = 0; i < name.Length; i++)
        {
            if (char.IsLetterOrDigit(name[i]))
            {
                kept.Add(char.ToUpperInvariant(name[i]));
                isLabel.Add(IsLabel(name, i));
            }
        }

        Letters = new string([.. kept]);
    }

    public string Letters { get; }

    /// <summary>Whether the names differ only by case, punctuation, or one letter that is no mere label.</summary>
    public bool IsSlipFor(Spelling other) => IsWithinOneEdit(other, out var onlyLabels) && !onlyLabels;

    /// <summary>Whether they differ only by one label, as S001 and S002 or LSE-A and LSE-B do.</summary>
    public bool IsSiblingOf(Spelling other) => IsWithinOneEdit(other, out var onlyLabels) && onlyLabels;

    /// <summary>The letters, and those less any one. Two names that are one edit apart share one of these.</summary>
    internal HashSet<string> Shortenings()
    {
        HashSet<string> all = [Letters];
        for (var i = 0; i < Letters.Length; i++)
        {
            all.Add(Letters.Remove(i, 1));
        }

        return all;
    }

    /// <summary>A digit, or a letter that stands alone as in LSE-A or SellerA, is there to tell names apart.</summary>
    private static bool IsLabel(string name, int i)
    {
        var startsWord = i == 0 || !char.IsLetter(name[i - 1]) || (char.IsLower(name[i - 1]) && char.IsUpper(name[i]));
        var endsWord = i == name.Length - 1 || !char.IsLetter(name[i + 1]);
        return char.IsDigit(name[i]) || (startsWord && endsWord);
    }

    /// <summary>An edit adds, drops or changes a character, or swaps two neighbours.</summary>
    private bool IsWithinOneEdit(Spelling other, out bool onlyLabels)
    {
        var start = Letters.AsSpan().CommonPrefixLength(other.Letters);
        var mine = Letters.AsSpan(start);
        var theirs = other.Letters.AsSpan(start);
        while (mine.Length > 0 && theirs.Length > 0 && mine[^1] == theirs[^1])
        {
            mine = mine[..^1];
            theirs = theirs[..^1];
        }

        var isSwap = mine.Length == 2 && theirs.Length == 2 && mine[0] == theirs[1] && mine[1] == theirs[0];
        var isOneEdit = isSwap || (mine.Length <= 1 && theirs.Length <= 1);
        onlyLabels =
            isOneEdit
            && mine.Length + theirs.Length > 0
            && AreLabels(start, mine.Length)
            && other.AreLabels(start, theirs.Length);
        return isOneEdit;
    }

    private bool AreLabels(int start, int count) => isLabel.IndexOf(false, start, count) < 0;
}
