using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// Decides what becomes of a fact: the same key and revision again is nothing new, and with other content it is
/// refused.
/// </summary>
public static class Intake
{
    private const int LongestOrigin = 1000;

    public static Outcome Take(Change change, string service, Fact fact, bool revise)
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
            return outcome;
        }

        var book = change.Replica.Book;
        if (fact.Revision == 0)
        {
            var current = book.Current(table.Name, outcome.Key)?.Body as Fact;
            fact.Revision = NextRevision(table, current, fact);
            outcome.Revision = fact.Revision;
        }

        if (book.Revision(table.Name, outcome.Key, fact.Revision) is { } held)
        {
            outcome.Status = Outcome.AlreadyHad;
            return SaysTheSame(table, held, fact)
                ? outcome
                : outcome.Refuse(
                    "revision",
                    $"revision {fact.Revision} was received with other content; send a higher one"
                );
        }

        var now = DateTimeOffset.FromUnixTimeMilliseconds(change.Stamp.At);
        var objections = book.Objections(fact, outcome.Key, now).ToList();
        if (objections.Count > 0)
        {
            objections.ForEach(objection => outcome.Refuse(objection.Column, objection.Cause));
            return outcome;
        }

        change.Record(new Entry(table.Name, outcome.Key, fact.Revision, fact));
        outcome.Status = Outcome.Accepted;
        return outcome;
    }

    /// <summary>
    /// The revision of a fact that came without one. A fact that says what stands already keeps that revision.
    /// </summary>
    private static long NextRevision(FactTable table, Fact? current, Fact fact)
    {
        if (current is null)
        {
            return 1;
        }

        return SaysTheSame(table, current, fact) ? current.Revision : current.Revision + 1;
    }

    private static bool SaysTheSame(FactTable table, Fact one, Fact other) =>
        one.Withdrawn == other.Withdrawn && table.RowOf(one).Equals(table.RowOf(other));
}
