namespace Capsettle.Platform.Storage;

/// <summary>One commit to a journal. Numbers come round again when a database is rewound, and ids do not.</summary>
/// <param name="Recovery">The market's latest recovery at that commit; 0 before any.</param>
internal sealed record Commit(long Number, long Id, long At, long RulesVersion, string Release, long Recovery)
{
    /// <summary>Stands for all that release 0.1.0 committed, and for an empty journal.</summary>
    public static Commit None { get; } = new(0, 0, 0, 0, "0.1.0", 0);
}

/// <summary>Where a market's journal ends in the database.</summary>
/// <param name="IsRestored">Whether the last commit was copied here from a dump.</param>
/// <param name="HasSeenCommit">Whether the journal still has the commit that the reader last saw.</param>
/// <param name="Rewind">The stored evidence of a rewind since the latest recovery, or blank.</param>
internal sealed record Head(long Seq, Commit Last, bool IsRestored, bool HasSeenCommit, string Rewind)
{
    /// <summary>The last entry that the catalogue has.</summary>
    public long Catalogued { get; init; }

    /// <summary>The stored summary at that entry. Null where the catalogue is empty.</summary>
    public byte[]? Summary { get; init; }
}
