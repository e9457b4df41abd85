using System.Diagnostics.Metrics;
using Capsettle.Contracts;

namespace Capsettle.Platform.Monitoring;

/// <summary>What this process has done since it started. No label names a party or a market.</summary>
public sealed class Counters
{
    private static readonly InstrumentAdvice<double> Seconds = new()
    {
        HistogramBucketBoundaries = [0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60],
    };

    private readonly Counter<long> facts;
    private readonly Counter<long> parcels;
    private readonly Counter<long> lookups;
    private readonly Counter<long> calls;
    private readonly Histogram<double> commits;

    internal Counters(Meter meter)
    {
        facts = meter.CreateCounter<long>("capsettle.facts", "{fact}", "Facts offered to this service, by outcome.");
        parcels = meter.CreateCounter<long>(
            "capsettle.parcels",
            "{parcel}",
            "Parcels of results from other services, by outcome."
        );
        lookups = meter.CreateCounter<long>(
            "capsettle.cache.lookups",
            "{lookup}",
            "Lookups of prices and obligations, by outcome."
        );
        calls = meter.CreateCounter<long>(
            "capsettle.calls",
            "{call}",
            "API calls that were answered, refused as the caller's mistake, or failed."
        );
        commits = meter.CreateHistogram(
            "capsettle.commit.duration",
            "s",
            "From taking a market's lock to committing a change and its results.",
            null,
            Seconds
        );

        // A series that first appears at 1 shows no increase, so the first failure would raise no alert.
        Start(facts, Outcome.Accepted, Outcome.AlreadyHad, Outcome.Refused);
        Start(parcels, "applied", "failed");
        Start(lookups, "hit", "miss");
        Start(calls, "answered", "refused", "failed");
    }

    internal void Facts(IEnumerable<Outcome> outcomes)
    {
        foreach (var (status, count) in outcomes.CountBy(outcome => outcome.Status))
        {
            Add(facts, status, count);
        }
    }

    internal void Facts(SeriesOutcome series)
    {
        Add(facts, Outcome.Accepted, series.Accepted);
        Add(facts, Outcome.AlreadyHad, series.AlreadyHad);
        Add(facts, Outcome.Refused, series.Refused.Count);
    }

    internal void Parcel(bool isApplied) => Add(parcels, isApplied ? "applied" : "failed");

    internal void Lookup(bool isHit) => Add(lookups, isHit ? "hit" : "miss");

    internal void Call(string outcome) => Add(calls, outcome);

    internal void Commit(TimeSpan took) => commits.Record(took.TotalSeconds);

    private static void Start(Counter<long> counter, params string[] outcomes) =>
        Array.ForEach(outcomes, outcome => Add(counter, outcome, 0));

    private static void Add(Counter<long> counter, string outcome, long count = 1) =>
        counter.Add(count, new KeyValuePair<string, object?>("outcome", outcome));
}
