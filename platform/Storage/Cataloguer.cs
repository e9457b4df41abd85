using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Google.Protobuf;

namespace Capsettle.Platform.Storage;

/// <summary>Adds entries of the journal to a market's catalogue, in the caller's transaction.</summary>
internal sealed class Cataloguer(Database database, Session session, string market)
{
    private const int UpdatesInCommand = 200;

    /// <summary>
    /// Catalogues the next batch of a journal that is ahead of its catalogue, as one of an earlier release is. Returns
    /// the entry that it has reached. Each batch is whole, so the work can be cut short and taken up again.
    /// </summary>
    public async Task<long> CatchUpAsync(long head)
    {
        var stored = await session.ScalarAsync<byte[]>(
            "select body from $.summaries where market = @market",
            new { market }
        );
        var summary = Summary.Parse(stored);
        if (summary.Seq >= head)
        {
            return summary.Seq;
        }

        var after = summary.Seq;
        var batch = await new Journal(database, session, market).ReadBatchAsync(after, head);
        foreach (var (entry, at) in batch)
        {
            summary.Count(entry);
            summary.MarkWhateverItMayChange(entry, at);
        }

        await AddAsync(after, batch.ConvertAll(line => line.Entry), summary);
        return summary.Seq;
    }

    /// <summary>Lists the entries that follow the one numbered <paramref name="after"/>, and stores their summary.</summary>
    public async Task AddAsync(long after, List<Entry> entries, Summary summary)
    {
        var standing = await StandingAsync(entries);
        var added = new List<Listed>();
        var replaced = new List<Listed>();
        var seq = after;
        foreach (var entry in entries)
        {
            seq += entry.Length;
            if (entry.IsAboutChannels)
            {
                continue;
            }

            var listed = new Listed(seq, entry.Version, Reach.Of(entry)) { Entry = entry };
            added.Add(listed);
            if (!CanBeReplaced(entry))
            {
                continue;
            }

            // A result is recorded only if it stands. A fact is recorded even if a higher revision came first.
            var before = standing.GetValueOrDefault((entry.Kind, entry.Key));
            if (entry.Body is Fact && before?.Version >= entry.Version)
            {
                listed.Until = seq;
                continue;
            }

            standing[(entry.Kind, entry.Key)] = listed;
            before?.Until = seq;
            if (before is { Entry: null })
            {
                replaced.Add(before);
            }
        }

        await MarkReplacedAsync(replaced);
        await InsertAsync(added);
        await session.ExecuteAsync(
            """
            insert into $.summaries values (@market, @Seq, @body)
            on conflict (market) do update set seq = excluded.seq, body = excluded.body
            """,
            new
            {
                market,
                summary.Seq,
                body = summary.ToStored().ToByteArray(),
            }
        );
    }

    /// <summary>A book reads all the blocks of its year, and all the revisions of a table that shows them.</summary>
    private static bool CanBeReplaced(Entry entry) =>
        entry.Body is Result || (entry.Body is Fact fact && !FactTable.Of(fact)!.Rule.ShowsRevisions);

    private async Task<Dictionary<(string Kind, string Key), Listed>> StandingAsync(List<Entry> entries)
    {
        var standing = new Dictionary<(string Kind, string Key), Listed>();
        foreach (var kind in entries.Where(CanBeReplaced).GroupBy(entry => entry.Kind, entry => entry.Key))
        {
            var rows = await session.QueryAsync<(string Key, long Seq, long Version, long First, long Last)>(
                $"""
                select key, seq, version, min(book), max(book) from $.catalogue
                where kind = @kind and {database.KeyIsAmongSql} and market = @market and until is null
                group by key, seq, version
                """,
                new
                {
                    market,
                    kind = kind.Key,
                    keys = database.ListOf(kind),
                }
            );
            foreach (var row in rows)
            {
                standing[(kind.Key, row.Key)] = new Listed(row.Seq, row.Version, new((int)row.First, (int)row.Last));
            }
        }

        return standing;
    }

    private async Task MarkReplacedAsync(List<Listed> replaced)
    {
        var updates =
            from one in replaced
            from book in one.Reach.Books
            select $"update $.catalogue set until = {one.Until} where market = @market and book = {book} and seq = {one.Seq};";
        foreach (var some in updates.Chunk(UpdatesInCommand))
        {
            await session.ExecuteOnceAsync(string.Concat(some), new { market });
        }
    }

    private Task InsertAsync(List<Listed> added)
    {
        var rows =
            from one in added
            from book in one.Reach.Books
            select new object?[]
            {
                market,
                (long)book,
                one.Seq,
                one.Until,
                one.Entry!.Kind,
                one.Entry.Key,
                one.Version,
            };
        return added.Count == 0 ? Task.CompletedTask : database.InsertAsync(session, "catalogue", rows);
    }

    private sealed record Listed(long Seq, long Version, Reach Reach)
    {
        /// <summary>Null for one that the catalogue has already.</summary>
        public Entry? Entry { get; init; }

        public long? Until { get; set; }
    }
}
