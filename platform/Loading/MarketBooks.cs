using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Google.Protobuf;

namespace Capsettle.Platform.Loading;

/// <summary>
/// One service's books of one market: as they stand, as they stood, as a commit is changing them, or as a what-if
/// would leave them. A book is lent for one call of a function, which must not keep it or anything lazy over it.
/// </summary>
/// <remarks>Outside a commit, each book is at least as new as <see cref="Seq"/>, and may be newer than the one before.</remarks>
public abstract class MarketBooks
{
    /// <summary>The number of the journal's last entry.</summary>
    public abstract long Seq { get; }

    /// <summary>The version of a list, for its page token. It must be asked for after the rows have been read.</summary>
    public virtual long ListVersion => Seq;

    /// <summary>The years that have a book, in order.</summary>
    public abstract IReadOnlyList<DeliveryYear> Years { get; }

    /// <summary>The same books for a read that only passes through, and so should keep none in memory.</summary>
    public virtual MarketBooks InPassing => this;

    public List<DeliveryYear> YearsIn(DateSpan days) => [.. Years.Where(year => year.Days.Overlaps(days))];

    /// <summary>For a read of these days. One of more years than memory holds is made in passing.</summary>
    public MarketBooks Over(DateSpan days) => YearsIn(days).Count > LoadedBooks.MostYears ? InPassing : this;

    /// <summary>Reads the book of a year, or with null the common book.</summary>
    public Task<T> ReadAsync<TBook, T>(DeliveryYear? year, Func<TBook, T> read)
        where TBook : Book => LendAsync(year, book => read((TBook)book));

    /// <summary>The rows that the books of these days give, a year after another.</summary>
    public async Task<List<T>> RowsAsync<TBook, T>(DateSpan days, Func<TBook, IEnumerable<T>> rowsOf)
        where TBook : Book
    {
        var books = Over(days);
        var rows = new List<T>();
        foreach (var year in YearsIn(days))
        {
            rows.AddRange(await books.ReadAsync(year, (TBook book) => rowsOf(book).ToList()));
        }

        return rows;
    }

    /// <summary>The states of one kind of result in the years of these days, in no fixed order.</summary>
    public async Task<IEnumerable<T>> ResultsAsync<T>(string kind, DateSpan days, Func<Result, T?> stateOf)
        where T : class =>
        (await StandingAsync(new Selection(kind, days))).Select(entry => stateOf((Result)entry.Body!)).OfType<T>();

    /// <summary>
    /// Works something out from the books of some years, or gives the answer of last time if they have not changed. A
    /// null year is the common book. The answer is shared, so it must not be changed.
    /// </summary>
    /// <param name="name">One answer is kept under each name, so names must be few.</param>
    /// <param name="otherInputs">Whatever else the answer depends on.</param>
    public virtual Task<T> RememberAsync<T>(
        string name,
        IReadOnlyList<DeliveryYear?> years,
        string otherInputs,
        Func<Task<T>> work
    )
        where T : IMessage<T>, new() => work();

    /// <summary>The same for one book.</summary>
    public Task<T> RememberAsync<TBook, T>(string name, DeliveryYear? year, Func<TBook, T> read)
        where TBook : Book
        where T : IMessage<T>, new() => RememberAsync($"{name} {year}", [year], "", () => ReadAsync(year, read));

    /// <summary>
    /// Reads a year's book, unless the answer of last time is still good and the garbage collector has left it. It suits
    /// an answer that is too large to remember. The answer is shared, so it must not be changed.
    /// </summary>
    public virtual Task<T> ReuseAsync<TBook, T>(string name, DeliveryYear year, Func<TBook, T> read)
        where TBook : Book
        where T : class => ReadAsync(year, read);

    /// <summary>Reads a year's book, unless the cache that replicas share has the answer for its present version.</summary>
    public virtual Task<T> CachedAsync<TBook, T>(string name, DeliveryYear year, Func<TBook, T> read)
        where TBook : Book
        where T : IMessage<T>, new() => ReadAsync(year, read);

    internal abstract Task<T> LendAsync<T>(DeliveryYear? year, Func<Book, T> read);

    /// <summary>In no fixed order. Withdrawals may be among them.</summary>
    internal virtual async Task<List<Entry>> StandingAsync(Selection selection)
    {
        var entries = await LendAsync(null, book => book.Selected(selection).ToList());
        if (Reach.IsCommonKind(selection.Kind))
        {
            return entries;
        }

        entries.AddRange(await RowsAsync(selection.Days, (Book book) => book.Selected(selection)));
        return [.. entries.DistinctBy(entry => entry.Key)];
    }

    /// <summary>What stands for the keys of facts that a correction can move to any year.</summary>
    internal virtual async Task<List<Entry>> FindAsync(List<Entry> likes)
    {
        var withdrawn = await LendAsync(null, book => FoundIn(book).ToList());
        return [.. withdrawn, .. await RowsAsync<Book, Entry>(Spans.Always, FoundIn)];

        IEnumerable<Entry> FoundIn(Book book) => likes.Select(book.Current).OfType<Entry>();
    }
}
