using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Loading;

/// <summary>The books as they stand, for a read. It holds no lock that a commit needs.</summary>
internal sealed class StandingBooks(
    Node node,
    Replica replica,
    Contents contents,
    Borrower borrower,
    CancellationToken cancel
) : MarketBooks
{
    private readonly BookLoader loader = new(node, replica.Market);

    public override long Seq => contents.Seq;

    /// <summary>Rows that were read while a commit came are of no one state, so they get a version of their own.</summary>
    public override long ListVersion =>
        replica.LoadedBooks.Latest.Seq == Seq ? Seq : Random.Shared.NextInt64(long.MaxValue / 2, long.MaxValue);

    public override IReadOnlyList<DeliveryYear> Years => contents.Years;

    public override MarketBooks InPassing => new StandingBooks(node, replica, contents, Borrower.Passer, cancel);

    /// <summary>Whether some years must be out of memory.</summary>
    private bool HasManyYears => node.Database.IsDurable && Years.Count > LoadedBooks.MostYears;

    public override async Task<T> RememberAsync<T>(
        string name,
        IReadOnlyList<DeliveryYear?> years,
        string otherInputs,
        Func<Task<T>> work
    )
    {
        var version = $"{contents.VersionOf(years)}:{otherInputs}:{node.Build}";
        var isStored = HasManyYears && borrower == Borrower.Passer;
        if (await replica.Memos.FindAsync<T>(name, version, mayBeStored: HasManyYears, isStored, cancel) is { } known)
        {
            return known;
        }

        var answer = await work();
        if (IsStillCurrent(years))
        {
            await replica.Memos.KeepAsync(name, version, answer, isStored, cancel);
        }

        return answer;
    }

    public override async Task<T> ReuseAsync<TBook, T>(string name, DeliveryYear year, Func<TBook, T> read)
    {
        var version = contents.VersionOf([year]);
        if (replica.Memos.FindLarge($"{name} {year}", version) is T known)
        {
            return known;
        }

        var answer = await ReadAsync(year, read);
        if (IsStillCurrent([year]))
        {
            replica.Memos.KeepLarge($"{name} {year}", version, answer);
        }

        return answer;
    }

    public override async Task<T> CachedAsync<TBook, T>(string name, DeliveryYear year, Func<TBook, T> read)
    {
        var key = $"{replica.Market}:{name}:{year}:{contents.VersionOf([year])}-{node.Build}";
        return await node.Cache.GetAsync(key, () => ReadAsync(year, read), () => IsStillCurrent([year]), cancel);
    }

    internal override async Task<T> LendAsync<T>(DeliveryYear? year, Func<Book, T> read)
    {
        var loaded = replica.LoadedBooks;
        if (year is { } unknown && !loaded.Latest.Has(unknown.StartYear))
        {
            var empty = await LendAsync(null, common => loader.NewBook(unknown, common));
            empty.ForgetTouches();
            return read(empty);
        }

        var copy = await loaded.BorrowAsync(Reach.NumberOf(year), borrower, cancel);
        try
        {
            var book = await loader.BringUpAsync(copy, loaded.Latest);
            book.ForgetTouches();
            return read(book);
        }
        catch (Exception error) when (Outage.IsOutOfMemory(error))
        {
            // Even a read may have left the book half changed, as a rehearsal does until it is undone.
            copy.Book = null;
            throw;
        }
        finally
        {
            loaded.Return(copy);
        }
    }

    /// <summary>One kind of many years is read more cheaply from the database than by loading each year's book.</summary>
    internal override Task<List<Entry>> StandingAsync(Selection selection)
    {
        var isInBooksAtHand =
            !HasManyYears
            || YearsIn(selection.Days).Count <= LoadedBooks.MostYears
            || Reach.IsCommonKind(selection.Kind);
        return isInBooksAtHand || FactTable.Named(selection.Kind)?.Rule.Dense == true
            ? base.StandingAsync(selection)
            : loader.StandingAsync(contents, selection);
    }

    internal override Task<List<Entry>> FindAsync(List<Entry> likes) =>
        node.Database.IsDurable ? loader.FindAsync(contents, likes) : base.FindAsync(likes);

    /// <summary>An answer from books that changed meanwhile is sound, but must not be kept under the older version.</summary>
    private bool IsStillCurrent(IReadOnlyList<DeliveryYear?> years) =>
        replica.LoadedBooks.Latest.VersionOf(years) == contents.VersionOf(years);
}
