using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>The SQL of one service's journal for one market.</summary>
internal sealed class Journal(Database database, Session session, string market)
{
    /// <summary>
    /// The head of a market that was deleted. It stays, so that a late parcel cannot bring the market back.
    /// </summary>
    public const long Dropped = -1;

    public async Task<long> HeadAsync() =>
        await session.ScalarAsync<long?>("select seq from $.head where market = @market", new { market }) ?? 0;

    /// <summary>Begins a transaction in which no other replica can write to this market.</summary>
    public async Task<long> LockAsync()
    {
        await session.BeginAsync();
        return await session.ScalarAsync<long>(
            "insert into $.head as head values (@market, 0) on conflict (market) do update set seq = head.seq returning seq",
            new { market }
        );
    }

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

    public async Task AppendAsync(long head, IReadOnlyList<Entry> entries, Stamp stamp)
    {
        await database.AppendAsync(session, market, head + 1, entries, stamp);
        await SetHeadAsync(head + entries.Count);
    }

    public async Task DropAsync()
    {
        await session.ExecuteAsync(
            "delete from $.journal where market = @market; delete from $.outbox where market = @market",
            new { market }
        );
        await SetHeadAsync(Dropped);
    }

    private Task<int> SetHeadAsync(long seq) =>
        session.ExecuteAsync("update $.head set seq = @seq where market = @market", new { market, seq });
}
