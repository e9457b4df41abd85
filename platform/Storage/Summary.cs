using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>
/// All that a service must know of a market's journal to start work: where it ends, which years it has, and how far
/// the parcels have got. It is stored with each commit.
/// </summary>
internal sealed class Summary
{
    private readonly SortedDictionary<int, BookVersion> books = [];

    /// <summary>The number of the last entry.</summary>
    public long Seq { get; private set; }

    /// <summary>The number of the last entry that did more than count a message as sent.</summary>
    public long LastChange { get; private set; }

    /// <summary>The entry that began the latest recovery; 0 before any.</summary>
    public long RecoveryEntry { get; private set; }

    public Channels Channels { get; private init; } = new();

    /// <summary>The last change to each book, by its number.</summary>
    public IReadOnlyDictionary<int, BookVersion> Books => books;

    /// <summary>Null gives the summary of an empty journal.</summary>
    public static Summary Parse(byte[]? body)
    {
        if (body is null)
        {
            return new Summary();
        }

        var stored = JournalSummary.Parser.ParseFrom(body);
        var summary = new Summary
        {
            Seq = stored.Seq,
            LastChange = stored.LastChange,
            RecoveryEntry = stored.RecoveryEntry,
            Channels = Channels.From(stored.Channels),
        };
        foreach (var (book, version) in stored.Books)
        {
            summary.books[book] = version;
        }

        return summary;
    }

    public JournalSummary ToStored() =>
        new()
        {
            Seq = Seq,
            LastChange = LastChange,
            RecoveryEntry = RecoveryEntry,
            Books = { books },
            Channels = Channels.ToStored(),
        };

    public void Count(Entry entry)
    {
        Seq += entry.Length;
        if (entry.Kind != Entry.Sent)
        {
            LastChange = Seq;
        }

        if (entry.Kind == Entry.RecoveryBegun)
        {
            RecoveryEntry = Seq;
        }

        if (entry.IsAboutChannels)
        {
            Channels.Apply(entry);
        }
    }

    /// <summary>Notes that these books changed with the last entry. A year that had no book has one from now on.</summary>
    public void Mark(IEnumerable<int> changed, long at)
    {
        var version = new BookVersion { Seq = Seq, At = at };
        foreach (var book in changed)
        {
            books[book] = version;
        }
    }

    /// <summary>For an entry that is read from the journal, where no book can say what it changed.</summary>
    public void MarkWhateverItMayChange(Entry entry, long at)
    {
        if (entry.IsAboutChannels)
        {
            return;
        }

        var reach = Reach.Of(entry);
        var staysInItsYear = reach.IsOneYear && entry.Body is not Fact;
        var named = Reach.YearsNamedBy(entry).Select(year => year.StartYear);
        Mark(staysInItsYear ? reach.Books : [.. books.Keys, .. reach.Books, .. named], at);
    }
}
