using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Explaining;

/// <summary>A service's book as it stands, as it stood, or as it would stand.</summary>
public static class Views
{
    /// <summary>
    /// Reads the book as it stood at a journal entry; 0 is now. Nothing in it awaits recomputing, so it can be
    /// rehearsed on.
    /// </summary>
    public static async Task<T> ViewAsync<T>(
        this Node node,
        string market,
        long entry,
        Func<Book, T> read,
        CancellationToken cancel
    )
    {
        if (entry != 0)
        {
            var past = await PastAsync(node, market, Math.Max(0, entry), cancel);
            lock (past)
            {
                return read(past);
            }
        }

        while (true)
        {
            var (isRead, answer) = await node.ReadAsync(
                market,
                replica => replica.NeedsFullRecompute ? (false, default!) : (true, read(replica.Book)),
                cancel
            );
            if (isRead)
            {
                return answer;
            }

            // A replica that has just started must first recompute its results. Asking for its progress does that.
            await node.ProgressAsync(market, cancel);
        }
    }

    /// <summary>What a rehearsal would record. A fact that says what stands already is left out.</summary>
    public static (List<Entry> Inputs, List<FactDifference> Differences) InputsFor(
        this Book book,
        RehearseRequest request
    )
    {
        var inputs = request.Results.Select(Entry.Of).ToList();
        var differences = new List<FactDifference>();
        foreach (var fact in request.Facts)
        {
            var table = FactTable.Of(fact)!;
            var key = table.KeyOf(fact);
            var standing = book.Current(table.Name, key)?.Body as Fact;
            var next = new Fact(fact) { Revision = (standing?.Revision ?? 0) + 1 };
            if (FactDifference.Of(standing, next) is { } difference)
            {
                inputs.Add(new Entry(table.Name, key, next.Revision, next));
                differences.Add(difference);
            }
        }

        return (inputs, differences);
    }

    /// <summary>
    /// The book as it stood at an entry. The journal is read again outside the market's lock, so that commits do not
    /// wait for it.
    /// </summary>
    private static async Task<Book> PastAsync(Node node, string market, long entry, CancellationToken cancel)
    {
        var known = await node.ReadAsync(market, replica => KeptBook(node, replica, entry), cancel);
        if (known is not null)
        {
            return known;
        }

        var past = node.NewBook();
        await using (var session = await node.Database.OpenAsync(node.Name, cancel))
        {
            await new Journal(node.Database, session, Markets.OrLive(market)).ReadAsync(0, entry, (line, _) =>
                past.Replay(line)
            );
        }

        past.ForgetTouches();
        await node.ReadAsync(market, replica => replica.Past[entry] = new(past), cancel);
        return past;
    }

    /// <summary>The book at an earlier entry, if the replica still has it.</summary>
    private static Book? KeptBook(Node node, Replica replica, long entry)
    {
        if (entry > replica.Seq)
        {
            throw Refusal.NotNow($"The journal of {node.Name} ends at entry {replica.Seq}, before {entry}.");
        }

        return replica.Past.TryGetValue(entry, out var kept) && kept.TryGetTarget(out var book) ? book : null;
    }
}
