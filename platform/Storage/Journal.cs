using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>The SQL of one service's journal for one market.</summary>
internal sealed class Journal(Database database, Session session, string market)
{
    /// <summary>
    /// The head of a market that was deleted. It stays, so that a late parcel cannot bring the market back.
    /// </summary>
    public const long Dropped = -1;

    private const int LinesInBatch = 10_000;
    private const int BytesInBatch = 8 << 20;

    /// <summary>One statement reads all of it, so that it is of one moment.</summary>
    public async Task<Head> HeadAsync(Commit seen)
    {
        await using var row = await session.ReadAsync(
            $"""
            select coalesce(head.seq, 0), latest.number, latest.id, latest.committed_at, latest.rules_version,
              latest.release, latest.recovery, {database.IsRestoredSql("latest")},
              exists (select 1 from $.commits where market = @market and number = @Number and id = @Id),
              coalesce(rewind.evidence, ''), coalesce(summary.seq, 0), summary.body
            from (select 1) as one
            left join $.head as head on head.market = @market
            left join $.summaries as summary on summary.market = @market
            left join $.commits as latest
              on latest.market = @market and latest.number = (select max(number) from $.commits where market = @market)
            left join $.rewinds as rewind on rewind.market = @market and rewind.recovery = coalesce(latest.recovery, 0)
            """,
            new
            {
                market,
                seen.Number,
                seen.Id,
            }
        );
        await row.ReadAsync(session.Cancel);
        var last = row.IsDBNull(1)
            ? Commit.None
            : new Commit(
                row.GetInt64(1),
                row.GetInt64(2),
                row.GetInt64(3),
                row.GetInt64(4),
                row.GetString(5),
                row.GetInt64(6)
            );
        return new Head(
            Seq: row.GetInt64(0),
            last,
            IsRestored: row.GetBoolean(7),
            HasSeenCommit: seen == Commit.None || row.GetBoolean(8),
            Rewind: row.GetString(9)
        )
        {
            Catalogued = row.GetInt64(10),
            Summary = row.IsDBNull(11) ? null : row.GetFieldValue<byte[]>(11),
        };
    }

    /// <summary>Begins a transaction in which no other replica can write to this market.</summary>
    public async Task LockAsync()
    {
        // The row is locked though the update is not made. Making it would set off the trigger that refuses 0.1.0.
        await session.BeginAsync();
        await session.ExecuteAsync(
            "insert into $.head as head values (@market, 0) on conflict (market) do update set seq = head.seq where false",
            new { market }
        );
    }

    public Task RecordRewindAsync(long recovery, string evidence) =>
        session.ExecuteAsync(
            "insert into $.rewinds values (@market, @recovery, @evidence) on conflict do nothing",
            new
            {
                market,
                recovery,
                evidence,
            }
        );

    /// <summary>The next lines after an entry, with their times: at least one, and no more than fit in memory.</summary>
    public async Task<List<(Entry Entry, long At)>> ReadBatchAsync(long after, long upTo)
    {
        await using var rows = await session.ReadAsync(
            $"""
            select kind, key, version, body, recorded_at, seq from $.journal
            where market = @market and seq > @after and seq <= @upTo order by seq limit {LinesInBatch}
            """,
            new
            {
                market,
                after,
                upTo,
            }
        );
        var batch = new List<(Entry, long)>();
        var bytes = 0L;
        while (bytes < BytesInBatch && await rows.ReadAsync(session.Cancel))
        {
            var body = rows.GetFieldValue<byte[]>(3);
            var entry = Entry.Parse(string.Intern(rows.GetString(0)), rows.GetString(1), rows.GetInt64(2), body);
            if (rows.GetInt64(5) != after + entry.Length)
            {
                throw Lacks(after + 1);
            }

            batch.Add((entry, rows.GetInt64(4)));
            after += entry.Length;
            bytes += body.Length;
        }

        return batch.Count > 0 ? batch : throw Lacks(after + 1);
    }

    public async Task AppendAsync(long head, IReadOnlyList<Entry> entries, Stamp stamp, Commit commit)
    {
        var seq = head + entries.Sum(entry => entry.Length);
        if (entries.Count > 0)
        {
            await database.AppendAsync(session, market, head, entries, stamp);
            await SetHeadAsync(seq);
        }

        await session.ExecuteAsync(
            """
            insert into $.commits (market, number, id, seq, committed_at, rules_version, release, recovery)
            values (@market, @Number, @Id, @seq, @At, @RulesVersion, @Release, @Recovery)
            """,
            new
            {
                market,
                commit.Number,
                commit.Id,
                seq,
                commit.At,
                commit.RulesVersion,
                commit.Release,
                commit.Recovery,
            }
        );
    }

    public async Task DropAsync()
    {
        await session.ExecuteAsync(
            """
            delete from $.journal where market = @market; delete from $.outbox where market = @market;
            delete from $.commits where market = @market; delete from $.rewinds where market = @market
            """,
            new { market }
        );
        await ClearCatalogueAsync();
        await SetHeadAsync(Dropped);
    }

    /// <summary>Deletes all that was worked out from the journal.</summary>
    public Task ClearCatalogueAsync() =>
        session.ExecuteAsync(
            """
            delete from $.catalogue where market = @market; delete from $.summaries where market = @market;
            delete from $.memos where market = @market
            """,
            new { market }
        );

    private InvalidDataException Lacks(long entry) => new($"The journal of market '{market}' lacks its entry {entry}.");

    private Task<int> SetHeadAsync(long seq) =>
        session.ExecuteAsync("update $.head set seq = @seq where market = @market", new { market, seq });
}
