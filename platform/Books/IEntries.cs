namespace Capsettle.Platform.Books;

/// <summary>The entries of one kind that stand in a book, withdrawals among them.</summary>
internal interface IEntries
{
    IEnumerable<Entry> Standing { get; }

    /// <summary>Roughly what they take of the heap, with the rows and indexes that are made of them.</summary>
    long EstimatedBytes { get; }

    IEnumerable<Entry> Selected(Selection selection) => Standing.Where(entry => selection.Admits(entry.Key));

    Entry? Current(string key);

    /// <summary>What stands for the key of another entry.</summary>
    Entry? Current(Entry like) => Current(like.Key);

    /// <summary>Null takes the key out of the book.</summary>
    void Set(string key, Entry? entry);
}

/// <summary>Entries by key, each of which is passed on to the table that the rules read.</summary>
internal sealed class KeyedEntries(int bytesInEntry, Action<string, Entry?> updateTable) : IEntries
{
    // Averages over a year of PJM's size.
    public const int BytesInFact = 1000;
    public const int BytesInResult = 2500;

    private readonly Dictionary<string, Entry> entries = [];

    public IEnumerable<Entry> Standing => entries.Values;

    public long EstimatedBytes => (long)entries.Count * bytesInEntry;

    public Entry? Current(string key) => entries.GetValueOrDefault(key);

    public void Set(string key, Entry? entry)
    {
        updateTable(key, entry);
        if (entry is null)
        {
            entries.Remove(key);
        }
        else
        {
            entries[key] = entry;
        }
    }
}
