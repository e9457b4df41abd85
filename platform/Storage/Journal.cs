using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>The SQL of one service's journal for one market.</summary>
internal sealed class Journal(Database database, Session session, string market)
{
    /// <summary>
    /// The head of a market that was deleted. It stays, so that a late parcel cannot bring the market back.
    /// </summary>
    public const long Dropped = -1;

    /// <summary>One statement reads all of it, so that it is of one moment.</summary>
    public async Task<Head> HeadAsync(Commit seen)
    {
        await using var row = await session.ReadAsync(
            $"""
            select coalesce(head.seq, 0), latest.number, latest.id, latest.committed_at, latest.rules_version,
              latest.release, latest.recovery, {database.IsRestoredSql("latest")},
              exists (select 1 from $.commits where market = @market and number = @Number and id = @Id),
              coalesce(rewind.evidence, '')
            from (select 1) as one
            left join $.head as head on head.market = @market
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
        );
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

    public async Task ReadAsync(long after, long upTo, Action<Entry, long> apply)
    {
        await using var rows = await session.ReadAsync(
            "select kind, key, version, body, recorded_at from $.journal where market = @market and seq > @after and seq <= @upTo order by seq",
            new
            {
                market,
                after,
                upTo,
            }
        );
        var read = 0L;
        for (; await rows.ReadAsync(session.Cancel); read++)
        {
            apply(
                Entry.Parse(
                    string.Intern(rows.GetString(0)),
                    rows.GetString(1),
                    rows.GetInt64(2),
                    rows.GetFieldValue<byte[]>(3)
                ),
                rows.GetInt64(4)
            );
        }

        if (read != upTo - after)
        {
            throw new InvalidDataException(
                $"The journal of market '{market}' lacks {upTo - after - read} of its entries from {after + 1} to {upTo}."
            );
        }
    }

    public async Task AppendAsync(long head, IReadOnlyList<Entry> entries, Stamp stamp, Commit commit)
    {
        var seq = head + entries.Count;
        if (entries.Count > 0)
        {
            await database.AppendAsync(session, market, head + 1, entries, stamp);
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
        await SetHeadAsync(Dropped);
    }

    private Task<int> SetHeadAsync(long seq) =>
        session.ExecuteAsync("update $.head set seq = @seq where market = @market", new { market, seq });
}
