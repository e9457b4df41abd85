using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Platform.Calls;

namespace Capsettle.Cli.Cases;

/// <summary>The facts that stand in a market, to be held against the files that it began from.</summary>
internal sealed class StoredMarket(Dictionary<(string Table, string Key), Fact> standing)
{
    private const int MostShown = 20;

    public bool IsEmpty => standing.Count == 0;

    public static async Task<StoredMarket> ReadAsync(MarketClient market)
    {
        var standing = new Dictionary<(string Table, string Key), Fact>();
        foreach (var table in FactTable.All)
        {
            var request = new ListFactsRequest
            {
                Market = market.Name,
                Table = table.Name,
                PageSize = Page.Largest,
            };
            while (await market.Market.ListFactsAsync(request, market.Options) is { Facts.Count: > 0 } page)
            {
                foreach (var recorded in page.Facts)
                {
                    var key = (table.Name, recorded.Key);
                    if (!standing.TryGetValue(key, out var held) || held.Revision < recorded.Fact.Revision)
                    {
                        standing[key] = recorded.Fact;
                    }
                }

                request.After = page.Facts[^1].Entry;
            }
        }

        return new StoredMarket(standing);
    }

    /// <summary>Says nothing where the files and the market agree.</summary>
    public void ReportDifferences(Case input, TextWriter stderr)
    {
        var differences = Differences(input);
        if (differences.Count == 0)
        {
            return;
        }

        foreach (var difference in differences.Take(MostShown))
        {
            stderr.WriteLine($"warning: {TextTable.Printable(difference)}");
        }

        var shown = differences.Count > MostShown ? $", of which the first {MostShown} are above" : "";
        stderr.WriteLine(
            $"The stored market and the files have {Summary.Count(differences.Count, "difference")}{shown}. "
                + "The stored market stands, and the files were not loaded. "
                + "To make their rows stand instead, send them with capsettle load."
        );
    }

    private static string? DifferenceOf(FactTable table, Fact inFile, Fact? stored)
    {
        if (stored is null)
        {
            return "this row is not in the stored market";
        }

        if (stored.Withdrawn)
        {
            return $"this row was withdrawn, by revision {stored.Revision}";
        }

        var changes = (
            from column in table.Columns
            let filed = column.Get(table.RowOf(inFile))
            let kept = column.Get(table.RowOf(stored))
            where filed != kept
            select $"{column.Name} is '{filed}' here and '{kept}' in stored revision {stored.Revision}"
        ).ToList();
        return changes.Count > 0 ? string.Join("; ", changes) : null;
    }

    private List<string> Differences(Case input)
    {
        var differences = new List<string>();
        var unmatched = new Dictionary<(string Table, string Key), Fact>(standing);
        foreach (var fact in input.Facts)
        {
            var table = FactTable.Of(fact)!;
            unmatched.Remove((table.Name, table.KeyOf(fact)), out var stored);
            if (DifferenceOf(table, fact, stored) is { } difference)
            {
                differences.Add($"{fact.Origin}: {difference}.");
            }
        }

        differences.AddRange(
            from stored in unmatched
            where !stored.Value.Withdrawn
            select $"{stored.Key.Table} {stored.Key.Key}: this stored fact is not in the files."
        );
        return differences;
    }
}
