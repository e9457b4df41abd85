using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Loading;

/// <summary>Reads one market's books from its catalogue.</summary>
/// <param name="locked">The session of the commit in hand. Without one, each read opens its own.</param>
internal sealed class BookLoader(Node node, string market, Session? locked = null)
{
    public Book NewBook(DeliveryYear? year)
    {
        var book = node.Service.NewBook();
        book.Year = year;
        return book;
    }

    /// <summary>The book of a year that has no entries of its own. All that it holds is touched.</summary>
    public Book NewBook(DeliveryYear year, Book common)
    {
        var book = NewBook(year);
        book.CopyFrom(common);
        return book;
    }

    /// <summary>
    /// Brings a copy up to some contents, by reading only what it lacks. What was read is left touched. If this fails
    /// the copy has no book, since it may hold half of a commit.
    /// </summary>
    public async Task<Book> BringUpAsync(Copy copy, Contents contents)
    {
        var book = copy.Seq < contents.RecoveryEntry ? null : copy.Book;
        var after = book is null ? 0 : copy.Seq;
        copy.Book = null;
        if (book is null)
        {
            node.BookBudget.MakeRoom();
            book = NewBook(Reach.YearOf(copy.Number));
        }

        if (after < contents.LastEntryOf(copy.Number))
        {
            try
            {
                await ReadAsync(book, after, contents);
            }
            catch (Exception error) when (Node.MeansUnreadable(error))
            {
                throw node.Unreadable(market, error);
            }
        }

        copy.Seq = contents.Seq;
        copy.Book = book;
        return book;
    }

    /// <summary>Asks the catalogue about the market at some contents. It is not cancelled: others may need the answer.</summary>
    public async Task<T> AskAsync<T>(Contents contents, Func<Catalogue, Task<T>> ask)
    {
        await using var own = locked is null ? await node.Database.OpenAsync(node.Name, CancellationToken.None) : null;
        var session = locked ?? own!;
        if (!node.Database.IsDurable)
        {
            await CatalogueAsync(session, contents.Seq);
        }

        var answer = await ask(new Catalogue(node.Database, session, market));
        if (locked is null)
        {
            // Nothing holds the journal still for a read, so it may have been rewound or deleted since the read began.
            var head = await new Journal(node.Database, session, market).HeadAsync(contents.Commit);
            if (!head.HasSeenCommit || head.Catalogued < contents.Seq)
            {
                throw Refusal.Overtaken(
                    $"Market '{market}' was rewound or deleted while it was being read. Ask again."
                );
            }
        }

        return answer;
    }

    /// <summary>What stood for the keys of some entries, none of a dense table.</summary>
    public Task<List<Entry>> FindAsync(Contents contents, List<Entry> likes) => AskAsync(contents, async catalogue =>
        {
            var found = new List<Entry>();
            foreach (var kind in likes.GroupBy(like => like.Kind, like => like.Key))
            {
                found.AddRange((await catalogue.StandingAsync(kind.Key, kind, contents.Seq)).Select(one => one.Entry));
            }

            return found;
        });

    /// <summary>What stood for a kind in some years and the common book. It is not for dense tables.</summary>
    public async Task<List<Entry>> StandingAsync(Contents contents, Selection selection)
    {
        var (kind, days) = selection;
        var books = new Reach(DeliveryYear.Of(days.Start).StartYear, DeliveryYear.Of(days.End).StartYear);
        var stored = await AskAsync(contents, catalogue =>
            catalogue.StandingAsync(kind, selection.KeyPrefix, books, contents.Seq)
        );
        var entries = stored.Select(one => one.Entry);
        return FactTable.Named(kind)?.Rule.ShowsRevisions == true
            ? [.. entries.GroupBy(entry => entry.Key).Select(revisions => revisions.MaxBy(entry => entry.Version)!)]
            : [.. entries];
    }

    private async Task ReadAsync(Book book, long after, Contents contents)
    {
        var number = Reach.NumberOf(book.Year);
        var (replaced, added) = await AskAsync(contents, async catalogue =>
            (
                after == 0 ? [] : await catalogue.ReplacedAsync(number, after, contents.Seq),
                await catalogue.AddedAsync(number, after, contents.Seq)
            )
        );
        foreach (var (kind, key) in replaced)
        {
            book.Unload(kind, key);
        }

        foreach (var (seq, entry) in added)
        {
            book.Load(entry, isBeforeRecovery: seq < contents.RecoveryEntry);
        }
    }

    /// <summary>A single run's commits leave the catalogue alone, since it is seldom read.</summary>
    private async Task CatalogueAsync(Session session, long upTo)
    {
        if (locked is null)
        {
            await session.BeginAsync();
        }

        var cataloguer = new Cataloguer(node.Database, session, market);
        var reached = 0L;
        while (reached < upTo)
        {
            reached = await cataloguer.CatchUpAsync(upTo);
        }

        if (locked is null)
        {
            await session.CommitAsync();
        }
    }
}
