using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Grpc.Core;

namespace Capsettle.Cli.Cases;

/// <summary>Submits a case's facts, in the order that costs the services least, and counts what became of them.</summary>
/// <param name="refused">Is told of each fact that a service refuses.</param>
internal sealed class CaseSender(Case input, MarketClient market, Action<Fact, Outcome> refused)
{
    // A service keeps no more years than this in memory.
    private const int MostYearsTogether = 3;

    // A service checks one series while it stores the one before.
    private const int MostSeriesInFlight = 2;

    private readonly Dictionary<string, int> counts = [];

    // Calls end on any thread.
    private readonly Lock gate = new();

    /// <summary>How many facts have had an outcome with this status.</summary>
    public int CountOf(string status) => counts.GetValueOrDefault(status);

    /// <param name="asCopies">Services in this process keep the facts that they are sent, and give them revisions.</param>
    public async Task SendAsync(bool asCopies = false)
    {
        if (market.IsInMemory && LeastBytes() > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        {
            throw new InsufficientMemoryException();
        }

        var listed = input
            .Listed.Select(fact => asCopies ? fact.Clone() : fact)
            .Concat(input.Series.SelectMany(table => table.Sums))
            .ToList();
        var dated = listed.ToLookup(fact => Reach.YearsNamedBy(fact).Cast<DeliveryYear?>().FirstOrDefault());
        var years = dated
            .Select(year => year.Key)
            .OfType<DeliveryYear>()
            .Union(input.Series.SelectMany(table => table.Years))
            .Order()
            .ToList();
        if (years.Count <= MostYearsTogether)
        {
            await SendAsync(listed, years);
            return;
        }

        // A year at a time, so that a service loads each once, and no commit holds the results of them all.
        await SendAsync(dated[null], years: []);
        var isFlowing = true;
        foreach (var year in years)
        {
            await SendAsync(dated[year], [year]);
            isFlowing = isFlowing && await TryCatchUpAsync();
        }
    }

    /// <summary>Submits facts as they are, without series, so that each has an outcome to pass on.</summary>
    public Task SendEachAsync(IEnumerable<Fact> facts, Action<Outcome>? answered = null) =>
        market.SubmitAsync(facts, (fact, outcome) =>
        {
            lock (gate)
            {
                Count(outcome.Status, 1);
                answered?.Invoke(outcome);
                if (outcome.Status == Outcome.Refused)
                {
                    refused(fact, outcome);
                }
            }
        });

    /// <summary>
    /// Facts that ran years ahead of their results would have each service go back and forth between books. Where a
    /// service is down the others still take their facts, and the caller's own catch-up then reports it.
    /// </summary>
    private async Task<bool> TryCatchUpAsync()
    {
        try
        {
            await market.CatchUpAsync();
            return true;
        }
        catch (RpcException) when (!market.Options.CancellationToken.IsCancellationRequested)
        {
            return false;
        }
    }

    /// <summary>Less than settling the case in memory takes. One that cannot fit is refused before minutes go into it.</summary>
    private long LeastBytes()
    {
        const long BytesForFact = 2800;
        const long BytesForDenseRow = 100;
        const long BytesForName = 1500;
        var ofSeries = input.Series.Sum(table => (table.Count * BytesForDenseRow) + (table.NameCount * BytesForName));
        return (input.Listed.Count * BytesForFact) + ofSeries;
    }

    /// <summary>No result waits for obligations, so allocation takes them while the others work out the charges.</summary>
    private async Task SendAsync(IEnumerable<Fact> listed, List<DeliveryYear> years)
    {
        var areObligations = input.Series.ToLookup(table => table.Schema.Rule.Owner == Services.Allocation);
        await SendSeriesAsync(areObligations[false], years);
        await Task.WhenAll(SendEachAsync(listed), SendSeriesAsync(areObligations[true], years));
    }

    private async Task SendSeriesAsync(IEnumerable<TableFacts> tables, List<DeliveryYear> years)
    {
        var inFlight = new Queue<Task>();
        foreach (var series in years.SelectMany(year => tables.SelectMany(table => table.SeriesIn(year))))
        {
            if (inFlight.Count == MostSeriesInFlight)
            {
                await inFlight.Dequeue();
            }

            inFlight.Enqueue(StoreAsync(series));
        }

        await Task.WhenAll(inFlight);
    }

    private async Task StoreAsync(FactSeries series)
    {
        var request = new SubmitRequest
        {
            Market = market.Name,
            Revise = true,
            Series = series,
        };
        var reply = await market.Market.SubmitAsync(request, market.Options);
        if (reply.Series is not { } outcome)
        {
            // A server of release 0.1.0 sees no series in the request, and stores nothing.
            await SendEachAsync(Enumerable.Range(0, series.RowCount).Select(series.FactAt));
            return;
        }

        lock (gate)
        {
            Count(Outcome.Accepted, outcome.Accepted);
            Count(Outcome.AlreadyHad, outcome.AlreadyHad);
            Count(Outcome.Refused, outcome.Refused.Count);
            foreach (var row in outcome.Refused)
            {
                refused(series.FactAt(row.Row), row.Outcome);
            }
        }
    }

    private void Count(string status, int facts) => counts[status] = CountOf(status) + facts;
}
