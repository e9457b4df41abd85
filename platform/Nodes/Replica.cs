using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Nodes;

/// <summary>This process's copy of one market's journal, up to some entry.</summary>
public sealed class Replica(string market, Book book)
{
    private readonly Dictionary<string, (long Seq, long At)> lastChanges = [];
    private List<Problem>? problems;
    private List<Problem>? problemsAndSlips;

    public Book Book => book;

    /// <summary>The number of the last entry.</summary>
    public long Seq { get; private set; }

    /// <summary>The number of the last entry that did more than count a message as sent.</summary>
    internal long LastChange { get; private set; }

    /// <summary>The stored evidence that this journal was rewound since the latest recovery, or blank.</summary>
    internal string Rewind { get; set; } = "";

    /// <summary>
    /// The book's problems. They are kept until the next entry, since finding them reads the whole book and every page
    /// of the console asks.
    /// </summary>
    internal List<Problem> Problems => problems ??= Listed(book.FindProblems());

    /// <summary>The problems with the warnings of the checks of sense, which run only when somebody asks.</summary>
    internal List<Problem> ProblemsAndSlips => problemsAndSlips ??= Listed(Problems.Concat(book.FindSlips()));

    internal Channels Channels { get; } = new();

    /// <summary>The book as it stood at earlier entries, until the garbage collector wants the memory.</summary>
    internal Dictionary<long, WeakReference<Book>> Past { get; } = [];

    /// <summary>
    /// True from start-up until the first commit has recomputed every result with this build's rules.
    /// </summary>
    internal bool NeedsFullRecompute { get; set; }

    /// <summary>
    /// A cache key that changes whenever an entry of one of these kinds is recorded. It holds the entry's time, because
    /// numbers come round again after a restore from backup, and the build's id, because an upgrade may correct a rule.
    /// </summary>
    public string CacheKey(string name, params string[] kinds)
    {
        var (seq, at) = kinds.Select(kind => lastChanges.GetValueOrDefault(kind)).DefaultIfEmpty().Max();
        return $"{market}:{name}:{seq}-{at}-{RulesVersion.Current}-{book.GetType().Module.ModuleVersionId:N}";
    }

    /// <summary>Counts an entry that has been applied.</summary>
    internal void Count(Entry entry, long at)
    {
        Seq++;
        lastChanges[entry.Kind] = (Seq, at);
        problems = null;
        problemsAndSlips = null;
        if (entry.Kind != Entry.Sent)
        {
            LastChange = Seq;
        }
    }

    /// <summary>Applies an entry, without counting it.</summary>
    internal void Replay(Entry entry)
    {
        if (entry.IsAboutChannels)
        {
            Channels.Apply(entry);
        }

        book.Replay(entry);
    }

    internal async Task CatchUpAsync(Journal journal, long head)
    {
        if (head <= Seq)
        {
            return;
        }

        var isFirstRead = Seq == 0;
        await journal.ReadAsync(Seq, head, (entry, at) =>
        {
            Replay(entry);
            Count(entry, at);
        });

        // After a start everything stays touched, so a rule that an upgrade corrected reaches stored results.
        NeedsFullRecompute |= isFirstRead;
        if (!NeedsFullRecompute)
        {
            book.ForgetTouches();
        }
    }

    private static List<Problem> Listed(IEnumerable<Problem> found) =>
        [.. found.Distinct().InOrder(row => [row.Table, row.Key, row.Column, row.Message, row.Start])];
}
