using Capsettle.Contracts;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Emergencies;

/// <summary>
/// Finds the rows of performance that may differ between two closes. A storm has a million, and one of any day can move
/// a later stop-loss or an offset. So they are chosen by what the journal recorded in between, and not by date.
/// </summary>
internal static class ChangedReadings
{
    public const string Table = "performance";

    // For more resources than this, one read of the table is quicker.
    private const int MostReadSingly = 200;

    /// <summary>The resources with a row that was recorded between two closes. Null where there are too many to list.</summary>
    public static async Task<HashSet<string>?> ResourcesAsync(MarketView one, MarketView other)
    {
        long[] entries = [one.EntryOf(Services.Testing), other.EntryOf(Services.Testing)];
        var last = entries.Max();
        var request = new ListFactsRequest
        {
            Market = one.Market,
            Table = Table,
            PageSize = Page.Largest,
            After = Math.Max(0, entries.Min()),
        };
        var resources = new HashSet<string>();
        while (request.After < last && resources.Count <= MostReadSingly)
        {
            var page = (await one.Peers.Node(Services.Testing).ListFactsAsync(request, one.Options)).Facts;
            resources.UnionWith(page.Where(row => row.Entry <= last).Select(row => row.Fact.Performance.Resource));
            request.After = page.Count == 0 ? last : page[^1].Entry;
        }

        return resources.Count <= MostReadSingly ? resources : null;
    }

    /// <summary>Those resources' rows in the delivery years of a view's days; with null, every resource's.</summary>
    public static async Task<IReadOnlyList<Fact>> RowsAsync(MarketView view, HashSet<string>? resources)
    {
        if (view.Days is { } days)
        {
            var years = days.Years().ToList();
            view = view with { Days = new(years[0].FirstDay, years[^1].LastDay) };
        }

        if (resources is null)
        {
            return await view.FactsAsync(Table);
        }

        var rows = new List<Fact>();
        foreach (var resource in resources)
        {
            rows.AddRange(await view.FactsAsync(Table, resource));
        }

        return rows;
    }
}
