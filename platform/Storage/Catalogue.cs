using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>An entry with its number in the journal.</summary>
internal readonly record struct Numbered(long Seq, Entry Entry);

/// <summary>
/// Reads the catalogue of one market. It lists the journal's entries by book, each with the entry that took its place.
/// So a book can be read as it stands, or as it stood, without the rest of the journal.
/// </summary>
internal sealed class Catalogue(Database database, Session session, string market)
{
    private const string StandsAt = "seq <= @at and (until is null or until > @at)";

    /// <summary>The keys of a book that stood at one entry, and had been replaced by a later one.</summary>
    public Task<List<(string Kind, string Key)>> ReplacedAsync(int book, long after, long at) =>
        session.QueryAsync<(string, string)>(
            """
            select kind, key from $.catalogue
            where market = @market and book in (0, @book) and until > @after and until <= @at and seq + 0 <= @after
            """,
            new
            {
                market,
                book,
                after,
                at,
            }
        );

    /// <summary>A book's entries that came after one entry and stood at another. They are parsed as they are read.</summary>
    public Task<IEnumerable<Numbered>> AddedAsync(int book, long after, long at) =>
        EntriesAsync(
            $"book in (0, @book) and seq > @after and {StandsAt}",
            new
            {
                market,
                book,
                after,
                at,
            }
        );

    /// <summary>What stood for some keys at an entry. It is not for dense tables, whose blocks hide their keys.</summary>
    public Task<IEnumerable<Numbered>> StandingAsync(string kind, IEnumerable<string> keys, long at) =>
        EntriesAsync(
            $"kind = @kind and {database.KeyIsAmongSql} and {StandsAt}",
            new
            {
                market,
                kind,
                keys = database.ListOf(keys),
                at,
            }
        );

    /// <summary>What stood for a kind, in some books and the common one. It is not for dense tables.</summary>
    public Task<IEnumerable<Numbered>> StandingAsync(string kind, string keyPrefix, Reach books, long at) =>
        EntriesAsync(
            $"""
            kind = @kind and substr(key, 1, length(@keyPrefix)) = @keyPrefix
              and (book + 0 = 0 or book + 0 between @FirstYear and @LastYear) and {StandsAt}
            """,
            new
            {
                market,
                kind,
                keyPrefix,
                books.FirstYear,
                books.LastYear,
                at,
            }
        );

    /// <summary>Every stored revision of these facts' keys, which are of one table.</summary>
    public async Task<List<Entry>> RevisionsAsync(IReadOnlyList<Entry> facts)
    {
        var table = FactTable.Of((Fact)facts[0].Body!)!;
        var keys = facts.Select(fact => fact.Key).ToHashSet();
        var revisions = (await EveryVersionAsync(table.Name, keys)).ToList();
        if (!table.Rule.Dense)
        {
            return revisions;
        }

        var blockKeys = facts.Select(fact => Entry.KeyOfBlock(table.Name, Reach.Of(fact).FirstYear)).Distinct();
        foreach (var block in await EveryVersionAsync(Entry.Block, blockKeys))
        {
            var packed = PackedFacts.Of(table, (FactBlock)block.Body!);
            foreach (var row in Enumerable.Range(0, packed.Count).Where(row => keys.Contains(packed.KeyOf(row))))
            {
                revisions.Add(new Entry(table.Name, packed.KeyOf(row), packed.RevisionOf(row), packed.FactAt(row)));
            }
        }

        return revisions;
    }

    private async Task<IEnumerable<Entry>> EveryVersionAsync(string kind, IEnumerable<string> keys)
    {
        var values = new
        {
            market,
            kind,
            keys = database.ListOf(keys),
        };
        return (await EntriesAsync($"kind = @kind and {database.KeyIsAmongSql}", values)).Select(one => one.Entry);
    }

    /// <summary>
    /// In the journal's order, each once. The bytes are fetched first and parsed later, so that a caller can give up
    /// the connection in between. A subquery fetches them, since a join may be planned badly on a new market.
    /// </summary>
    private async Task<IEnumerable<Numbered>> EntriesAsync(string condition, object values)
    {
        var stored = new List<StoredEntry>();
        await using var rows = await session.ReadAsync(
            $"""
            select seq, kind, key, version,
              (select body from $.journal as journal where journal.market = @market and journal.seq = listed.seq)
            from $.catalogue as listed where market = @market and {condition}
            """,
            values
        );
        while (await rows.ReadAsync(session.Cancel))
        {
            var seq = rows.GetInt64(0);
            var body = rows.IsDBNull(4)
                ? throw new InvalidDataException($"The journal of market '{market}' lacks its entry {seq}.")
                : rows.GetFieldValue<byte[]>(4);
            stored.Add(
                new StoredEntry(seq, string.Intern(rows.GetString(1)), rows.GetString(2), rows.GetInt64(3), body)
            );
        }

        return stored
            .OrderBy(one => one.Seq)
            .DistinctBy(one => one.Seq)
            .Select(one => new Numbered(one.Seq, Entry.Parse(one.Kind, one.Key, one.Version, one.Body)));
    }

    private sealed record StoredEntry(long Seq, string Kind, string Key, long Version, byte[] Body);
}
