using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// Stores the rows of a series. Most are sound and have a new key, or say what stands, and those are dealt with as
/// arrays. Every other row is made a fact and goes through <see cref="Intake"/>, which would decide the same for all.
/// </summary>
internal sealed class SeriesIntake
{
    private readonly FactSeries sent;
    private readonly FactTable table;
    private readonly SentSeries rows;
    private readonly SeriesOutcome outcome = new();

    /// <summary>Refuses a series that cannot be read. It needs no book, so it holds up no commit.</summary>
    public SeriesIntake(SubmitRequest request, string service)
    {
        sent = request.Series;
        table = FanOut.TableOfSeries(request);
        if (table.Rule.Owner != service)
        {
            throw Refusal.Invalid($"series: {table.Name} belongs to {table.Rule.Owner}, not {service}.");
        }

        rows = new SentSeries(table, sent);
        if (rows.RepeatedKey is { } key)
        {
            throw Refusal.Invalid($"series: two of its rows have the key {key}.");
        }
    }

    public async Task<SeriesOutcome> TakeAsync(Change change)
    {
        var others = new List<int>(rows.Others);
        foreach (var (year, facts) in rows.ByYear)
        {
            var book = await change.OpenBooks.HoldAsync(year);
            var left = book.MayObject ? facts : TakeInBulk(change, book, facts);
            others.AddRange(left.Select(rows.SentRowOf));
        }

        others.Sort();
        var outcomes = await Intake.TakeAsync(change, table.Rule.Owner, others.ConvertAll(sent.FactAt), revise: true);
        outcome.Add(others.Zip(outcomes));
        return outcome;
    }

    /// <summary>Returns the facts that would correct one that the book has.</summary>
    private List<int> TakeInBulk(Change change, Book book, List<int> facts)
    {
        var block = rows.Facts.ToBlock(facts);
        change.Begin();
        var known = book.SeriesOf(table.Name)!.TakeNewKeys(block);
        var added = facts.Count - known.Count;
        if (added > 0)
        {
            var key = Entry.KeyOfBlock(table.Name, book.Year!.Value.StartYear);
            var ofAdded =
                known.Count == 0
                    ? block
                    : rows.Facts.ToBlock([.. facts.Where((_, place) => !known.ContainsKey(place))]);
            change.RecordTaken(new Entry(Entry.Block, key, added, ofAdded));
        }

        List<int> corrections = [.. known.Where(isSame => !isSame.Value).Select(place => facts[place.Key])];
        outcome.Accepted += added;
        outcome.AlreadyHad += known.Count - corrections.Count;
        return corrections;
    }
}
