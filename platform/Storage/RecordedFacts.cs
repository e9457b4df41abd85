using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>Lists every revision that a journal has of one table, whether it was stored alone or in a block.</summary>
internal static class RecordedFacts
{
    public static async Task<List<RecordedFact>> PageAsync(Session session, ListFactsRequest request, int size)
    {
        var table = FactTable.Named(request.Table)!;
        var blocks = BlocksOf(table, request.Key);
        var page = new List<RecordedFact>();
        var after = request.After;

        // A block holds thousands of facts, so a dense table is read a few lines at a time until some prove single.
        var lines = table.Rule.Dense ? 4 : size;
        while (page.Count < size)
        {
            var rows = await session.QueryAsync<Line>(
                $"""
                select seq, kind, key, body, recorded_at as at, recorded_by as sender from $.journal
                where market = @market and seq > @after and (
                  (kind = @Table and @Key in ('', key))
                  or (kind = '{Entry.Block}' and substr(key, 1, length(@blocks)) = @blocks))
                order by seq limit @lines
                """,
                new
                {
                    market = Markets.OrLive(request.Market),
                    after,
                    request.Table,
                    request.Key,
                    blocks,
                    lines,
                }
            );
            page.AddRange(rows.SelectMany(row => FactsIn(row, table, request)).Take(size - page.Count));
            if (rows.Count < lines)
            {
                break;
            }

            after = rows[^1].Seq;
            lines = rows.Sum(row => row.Body.Length) < 1 << 20 ? Math.Min(2 * lines, 1000) : 4;
        }

        return page;
    }

    /// <summary>How the keys of the blocks start that may hold a key of a table, or any of its keys.</summary>
    private static string BlocksOf(FactTable table, string key)
    {
        var dated = table.KeyColumns.ToList().IndexOf(Placement.Of(table).Dated!);
        var date = Keys.PartsOf(key).ElementAtOrDefault(dated) ?? "";
        return date.Length >= 10 && DateOnly.TryParseExact(date[..10], "O", out _)
            ? Entry.KeyOfBlock(table.Name, Placement.YearIn(date))
            : $"{table.Name}|";
    }

    private static IEnumerable<RecordedFact> FactsIn(Line line, FactTable table, ListFactsRequest request)
    {
        if (line.Kind != Entry.Block)
        {
            return [Recorded(line.Seq, line.Key, Fact.Parser.ParseFrom(line.Body))];
        }

        // A dense table's key is made of texts, so a block that lacks one of them lacks the key.
        var block = FactBlock.Parser.ParseFrom(line.Body);
        if (request.Key.Length > 0 && !Keys.PartsOf(request.Key).TrueForAll(block.Texts.Contains))
        {
            return [];
        }

        var facts = PackedFacts.Of(table, block);
        return from row in Enumerable.Range(0, facts.Count)
            let entry = line.Seq - facts.Count + 1 + row
            where entry > request.After
            let key = facts.KeyOf(row)
            where request.Key.Length == 0 || request.Key == key
            select Recorded(entry, key, facts.FactAt(row));

        RecordedFact Recorded(long entry, string key, Fact fact) =>
            new()
            {
                Entry = entry,
                Key = key,
                Fact = fact,
                RecordedAt = CloudEvent.Timestamp(line.At),
                RecordedBy = line.Sender,
            };
    }

    private sealed record Line(long Seq, string Kind, string Key, byte[] Body, long At, string Sender);
}
