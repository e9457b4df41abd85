using Capsettle.Contracts;

namespace Capsettle.Platform.Storage;

/// <summary>The SQL that says which markets a service stores, and how large and old they are. It loads no book.</summary>
internal static class StoredMarkets
{
    public static async Task<List<StoredMarketRow>> ListAsync(Session session, string prefix)
    {
        const string OfTheMarket = "where market = head.market";
        var bytes =
            prefix.Length > 0 ? $"(select coalesce(sum(length(body)), 0) from $.journal {OfTheMarket})" : "null";
        await using var rows = await session.ReadAsync(
            $"""
            select market, seq, {bytes},
              (select min(created_at) from $.outbox {OfTheMarket}),
              (select committed_at from $.commits {OfTheMarket} order by number desc limit 1),
              coalesce((select recorded_by from $.journal {OfTheMarket} order by seq limit 1), '')
            from $.head as head
            where seq <> {Journal.Dropped} and substr(market, 1, @Length) = @prefix
            """,
            new { prefix, prefix.Length }
        );
        var markets = new List<StoredMarketRow>();
        while (await rows.ReadAsync(session.Cancel))
        {
            var market = new StoredMarketRow
            {
                Market = rows.GetString(0),
                Entries = rows.GetInt64(1),
                FirstSender = rows.GetString(5),
            };
            ReadUnlessNull(2, size => market.Bytes = size);
            ReadUnlessNull(3, oldest => market.OldestInOutbox = oldest);
            ReadUnlessNull(4, latest => market.ChangedAt = latest);
            markets.Add(market);
        }

        return markets;

        void ReadUnlessNull(int column, Action<long> set)
        {
            if (!rows.IsDBNull(column))
            {
                set(rows.GetInt64(column));
            }
        }
    }
}
