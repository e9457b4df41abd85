using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// What this process knows of one market's journal, up to some entry. Only the holder of the market's lock may use the
/// summary. A read uses the loaded books and the memos without it.
/// </summary>
internal sealed class Replica
{
    public Replica(Node node, string market, Head head)
    {
        Market = market;
        Summary = Summary.Parse(head.Summary);
        LoadedBooks = new LoadedBooks(
            Contents.Of(Summary, head.Last),
            node.Clock,
            node.BookBudget,
            letsGo: node.Database.IsDurable
        );
        Memos = new Memos(node, market);
    }

    public string Market { get; }

    public Summary Summary { get; private set; }

    public Channels Channels => Summary.Channels;

    public LoadedBooks LoadedBooks { get; }

    public Memos Memos { get; }

    /// <summary>The stored evidence that this journal was rewound since the latest recovery, or blank.</summary>
    public string Rewind { get; set; } = "";

    /// <summary>Books as they stood at earlier entries, until the garbage collector wants the memory.</summary>
    public Dictionary<(long Entry, int Book), WeakReference<Book>> Past { get; } = [];

    public SemaphoreSlim PastLock { get; } = new(1);

    /// <summary>
    /// True while the last commit was made under older rules. The next one recomputes every result, so that a rule
    /// which an upgrade corrected reaches those that are stored.
    /// </summary>
    public bool NeedsFullRecompute =>
        LoadedBooks.Latest is { Seq: > 0 } latest && latest.Commit.RulesVersion < RulesVersion.Current;

    /// <summary>Learns of other replicas' commits. The books catch up when they are next used.</summary>
    public void CatchUp(Head head)
    {
        if (head.Seq != Summary.Seq || head.Last != LoadedBooks.Latest.Commit)
        {
            Summary = Summary.Parse(head.Summary);
            Committed(head.Last);
        }

        Rewind = head.Rewind;
    }

    public void Committed(Commit commit) => LoadedBooks.Latest = Contents.Of(Summary, commit);
}
