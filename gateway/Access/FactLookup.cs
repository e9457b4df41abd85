using Capsettle.Contracts;
using Capsettle.Platform.Calls;

namespace Capsettle.Gateway.Access;

/// <summary>Reads the facts that say whose something is. It lasts for one call.</summary>
internal sealed class FactLookup(Party party)
{
    // Beyond this many keys of one table, reading it whole is quicker, unless it has millions of rows.
    private const int MostSingleKeys = 8;

    private readonly Dictionary<string, Dictionary<string, List<Fact>>> read = [];
    private readonly HashSet<string> readWhole = [];

    /// <summary>Every revision of a key, lowest first.</summary>
    public async ValueTask<List<Fact>> RevisionsAsync(string table, string key)
    {
        var known = read.TryGetValue(table, out var held) ? held : read[table] = [];
        if (!known.ContainsKey(key) && !readWhole.Contains(table))
        {
            var isQuickerWhole = known.Count >= MostSingleKeys && FactTable.Named(table)?.Rule.Dense != true;
            var whole = (key.Length == 0 || isQuickerWhole) && readWhole.Add(table);
            known[key] = [];
            foreach (
                var revisions in (await ListAsync(table, whole ? "" : key)).GroupBy(row => row.Key, row => row.Fact)
            )
            {
                known[revisions.Key] = [.. revisions.OrderBy(fact => fact.Revision)];
            }
        }

        return known.GetValueOrDefault(key) ?? [];
    }

    /// <summary>The last revision that says something: a withdrawal holds only its key.</summary>
    public async ValueTask<Fact?> LastAsync(string table, string key) =>
        (await RevisionsAsync(table, key)).FindLast(fact => !fact.Withdrawn);

    private async Task<List<RecordedFact>> ListAsync(string table, string key)
    {
        var all = new List<RecordedFact>();
        var request = new ListFactsRequest
        {
            Market = party.Market,
            Table = table,
            Key = key,
            PageSize = Page.Largest,
        };
        while (FactTable.Named(table) is { Rule.Owner: var owner })
        {
            var page = (await party.Peers.Node(owner).ListFactsAsync(request, cancellationToken: party.Cancel)).Facts;
            all.AddRange(page);
            if (page.Count < request.PageSize)
            {
                break;
            }

            request.After = page[^1].Entry;
        }

        return all;
    }
}
