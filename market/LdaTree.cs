namespace Capsettle.Market;

/// <summary>Locational Deliverability Areas, each inside its parent. Every zone is one.</summary>
public sealed class LdaTree
{
    private static readonly Dictionary<string, string> OtherSpellings = Invert(
        ("AE", ["AECO"]),
        ("PS", ["PSEG"]),
        ("PL", ["PPL", "UGI", "PL (INCL. UGI)"]),
        ("PENLC", ["PENELEC", "PN"]),
        ("DLCO", ["DUQ"]),
        ("DAYTON", ["DAY"]),
        ("PSNORTH", ["PS NORTH"]),
        ("DPLSOUTH", ["DPL SOUTH"]),
        ("BGE", ["BC"]),
        ("COMED", ["CE"]),
        ("APS", ["AP"]),
        ("JCPL", ["JC"]),
        ("METED", ["ME"]),
        ("PECO", ["PE"]),
        ("PEPCO", ["PEP"])
    );

    private readonly Dictionary<string, string> parents;
    private readonly SortedSet<string> names;

    /// <summary>A root's parent is blank.</summary>
    private LdaTree(Dictionary<string, string> parents)
    {
        this.parents = parents;
        names = new SortedSet<string>(parents.Keys, StringComparer.Ordinal);
    }

    public static LdaTree Pjm { get; } =
        new(
            Invert(
                ("", ["RTO"]),
                ("RTO", ["WEST", "DOM", "MAAC"]),
                ("WEST", ["COMED", "AEP", "DAYTON", "DLCO", "APS", "ATSI", "DEOK", "EKPC", "OVEC"]),
                ("ATSI", ["ATSI-CLEVELAND"]),
                ("MAAC", ["WMAAC", "EMAAC", "SWMAAC"]),
                ("WMAAC", ["METED", "PL", "PENLC"]),
                ("EMAAC", ["AE", "PS", "PECO", "JCPL", "DPL", "RECO"]),
                ("PS", ["PSNORTH"]),
                ("DPL", ["DPLSOUTH"]),
                ("SWMAAC", ["BGE", "PEPCO"])
            )
        );

    public IReadOnlyCollection<string> Names => names;

    /// <summary>Rows with a root among them are a whole tree. Without one they add to PJM's, or move its LDAs.</summary>
    public static LdaTree Of(IReadOnlyCollection<(string Lda, string Parent)> rows)
    {
        if (rows.Count == 0)
        {
            return Pjm;
        }

        Dictionary<string, string> parents = rows.Any(row => row.Parent.Length == 0) ? [] : new(Pjm.parents);
        foreach (var (lda, parent) in rows)
        {
            parents[lda] = parent;
        }

        return new LdaTree(parents);
    }

    /// <summary>The one spelling of a name, so that PSEG and ps are the same key.</summary>
    public static string Spell(string name)
    {
        var upper = name.ToUpperInvariant();
        return OtherSpellings.GetValueOrDefault(upper, upper);
    }

    public bool Contains(string lda) => names.Contains(lda);

    /// <summary>The LDA, then each one around it. The bound keeps a tree with a loop from hanging.</summary>
    public IEnumerable<string> Ancestry(string lda)
    {
        string? next = lda;
        for (
            var depth = 0;
            next is { Length: > 0 } && depth <= parents.Count;
            depth++, next = parents.GetValueOrDefault(next)
        )
        {
            yield return next;
        }
    }

    public bool IsWithin(string lda, string outer) => Ancestry(lda).Contains(outer);

    private static Dictionary<string, string> Invert(params (string Name, string[] Members)[] groups) =>
        groups.SelectMany(group => group.Members, (group, member) => (member, group.Name)).ToDictionary();
}
