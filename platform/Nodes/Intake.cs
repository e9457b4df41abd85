using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// Decides what becomes of a fact: the same key and revision again is nothing new, and with other content it is
/// refused.
/// </summary>
public sealed class Intake
{
    private const int LongestOrigin = 1000;

    private readonly Change change;
    private readonly DateTimeOffset now;

    // The revisions that do not stand, of the keys that came with a revision below the one that does.
    private readonly Dictionary<(string Table, string Key, long Revision), Fact> superseded = [];

    private Intake(Change change)
    {
        this.change = change;
        now = DateTimeOffset.FromUnixTimeMilliseconds(change.Stamp.At);
    }

    /// <summary>The outcomes are in the order of the facts.</summary>
    public static async Task<Outcome[]> TakeAsync(Change change, string service, IReadOnlyList<Fact> facts, bool revise)
    {
        var outcomes = new Outcome[facts.Count];
        var sound = new List<Arrival>(facts.Count);
        for (var i = 0; i < facts.Count; i++)
        {
            outcomes[i] = Check(facts[i], service, revise);
            if (outcomes[i].Status != Outcome.Refused)
            {
                sound.Add(new Arrival(facts[i], outcomes[i]));
            }
        }

        // A year at a time, so that each book is loaded once. The facts of one key keep their order.
        foreach (var home in sound.GroupBy(arrival => Reach.HomeOf(arrival.Fact)))
        {
            await new Intake(change).TakeAsync(home, home.Key);
        }

        return outcomes;
    }

    public static async Task<Outcome> TakeAsync(Change change, string service, Fact fact, bool revise) =>
        (await TakeAsync(change, service, [fact], revise))[0];

    /// <summary>What can be told of a fact by itself. It is left in canonical form.</summary>
    private static Outcome Check(Fact fact, string service, bool revise)
    {
        if (FactTable.Of(fact) is not { } table)
        {
            return new Outcome().Refuse("table", "the fact holds no row of a known table");
        }

        var faults = table.Normalise(fact);
        var outcome = new Outcome
        {
            Table = table.Name,
            Key = table.KeyOf(fact),
            Revision = fact.Revision,
            Faults = { faults },
        };
        if (table.Rule.Owner != service)
        {
            return outcome.Refuse("table", $"{table.Name} belongs to {table.Rule.Owner}, not {service}");
        }

        if (fact.Revision < (revise ? 0 : 1) || fact.Revision > Outcome.HighestRevision)
        {
            return outcome.Refuse("revision", $"a revision from 1 to {Outcome.HighestRevision} is needed");
        }

        if (fact.Origin.Length > LongestOrigin)
        {
            return outcome.Refuse("origin", $"it is longer than {LongestOrigin} characters");
        }

        if (faults.Count > 0)
        {
            outcome.Status = Outcome.Refused;
        }

        return outcome;
    }

    /// <summary>
    /// The revision of a fact that came without one. A fact that says what stands already keeps that revision.
    /// </summary>
    private static long NextRevision(Fact? current, Fact fact)
    {
        if (current is null)
        {
            return 1;
        }

        return SaysTheSame(current, fact) ? current.Revision : current.Revision + 1;
    }

    private static bool SaysTheSame(Fact one, Fact other)
    {
        var table = FactTable.Of(one)!;
        return one.Withdrawn == other.Withdrawn && table.RowOf(one).Equals(table.RowOf(other));
    }

    private async Task TakeAsync(IEnumerable<Arrival> arrivals, int? home)
    {
        if (home is null)
        {
            await change.OpenBooks.LookUpAsync(arrivals.Select(arrival => arrival.Entry));
        }

        await FetchSupersededAsync(arrivals, home);
        foreach (var arrival in arrivals)
        {
            var current = await change.OpenBooks.CurrentAsync(arrival.Entry, home);
            Take(arrival, current, await change.OpenBooks.HoldAsync(home ?? Reach.CommonBook));
        }
    }

    /// <summary>A book holds only what stands, so earlier revisions are read from the database, all in one go.</summary>
    private async Task FetchSupersededAsync(IEnumerable<Arrival> arrivals, int? home)
    {
        var late = new List<Entry>();
        foreach (var entry in arrivals.Where(arrival => arrival.Fact.Revision > 0).Select(arrival => arrival.Entry))
        {
            if (entry.Version < (await change.OpenBooks.CurrentAsync(entry, home))?.Version)
            {
                late.Add(entry);
            }
        }

        foreach (var table in late.GroupBy(entry => entry.Kind))
        {
            (await change.OpenBooks.RevisionsAsync([.. table])).ForEach(Remember);
        }
    }

    private void Take(Arrival arrival, Entry? current, Book book)
    {
        var (fact, outcome) = arrival;
        if (fact.Revision == 0)
        {
            fact.Revision = NextRevision(current?.Body as Fact, fact);
            outcome.Revision = fact.Revision;
        }

        if (SameRevisionAs(arrival, current) is { } held)
        {
            outcome.Status = Outcome.AlreadyHad;
            if (!SaysTheSame(held, fact))
            {
                outcome.Refuse(
                    "revision",
                    $"revision {fact.Revision} was received with other content; send a higher one"
                );
            }

            return;
        }

        foreach (var (column, cause) in book.Objections(fact, outcome.Key, now))
        {
            outcome.Refuse(column, cause);
        }

        if (outcome.Status == Outcome.Refused)
        {
            return;
        }

        var entry = arrival.Entry;
        change.Record(entry, current);
        outcome.Status = Outcome.Accepted;
        if (current is not null)
        {
            Remember(current.Version < entry.Version ? current : entry);
        }
    }

    private Fact? SameRevisionAs(Arrival arrival, Entry? current)
    {
        if (current is null || current.Version < arrival.Fact.Revision)
        {
            return null;
        }

        return current.Version == arrival.Fact.Revision
            ? (Fact)current.Body!
            : superseded.GetValueOrDefault((current.Kind, current.Key, arrival.Fact.Revision));
    }

    private void Remember(Entry entry) => superseded[(entry.Kind, entry.Key, entry.Version)] = (Fact)entry.Body!;

    private sealed record Arrival(Fact Fact, Outcome Outcome)
    {
        public Entry Entry => new(Outcome.Table, Outcome.Key, Fact.Revision, Fact);
    }
}
