using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Loading;

/// <summary>
/// The books as one commit is changing them. A book is borrowed when it is first needed, and takes the commit's moves
/// then. So one that had to be let go, to bound the memory, can be loaded again and come to the same state.
/// </summary>
internal sealed class OpenBooks(Node node, Replica replica, Session session) : MarketBooks
{
    // Room for one year is left to readers.
    private const int MostYearsHeld = LoadedBooks.MostYears - 1;

    private readonly BookLoader loader = new(node, replica.Market, session);
    private readonly Contents contents = replica.LoadedBooks.Latest;
    private readonly bool recomputesAll = replica.NeedsFullRecompute;
    private readonly Moves moves = new();

    // The one that was used last comes last.
    private readonly List<Held> held = [];

    // What stands for the keys that were looked up in all years, null where nothing does.
    private readonly Dictionary<(string Kind, string Key), Entry?> found = [];

    public override long Seq => replica.Summary.Seq;

    public override IReadOnlyList<DeliveryYear> Years =>
        [.. contents.Years.Union(moves.Books.Select(Reach.YearOf).OfType<DeliveryYear>()).Order()];

    /// <summary>The book with this number, with every move so far.</summary>
    public async ValueTask<Book> HoldAsync(int number)
    {
        var one = held.Count > 0 && held[^1].Copy.Number == number ? held[^1] : await BringForwardAsync(number);
        for (; one.MovesTaken < moves.All.Count; one.MovesTaken++)
        {
            one.Copy.Book!.Take(moves.All[one.MovesTaken]);
        }

        return one.Copy.Book!;
    }

    /// <summary>Looks up, in one go, facts whose year cannot be told from their keys.</summary>
    public async Task LookUpAsync(IEnumerable<Entry> facts)
    {
        var unknown = facts.Where(fact => found.TryAdd((fact.Kind, fact.Key), null)).ToList();
        if (unknown.Count == 0 || contents.Seq == 0)
        {
            return;
        }

        foreach (
            var entry in node.Database.IsDurable ? await loader.FindAsync(contents, unknown) : await FindAsync(unknown)
        )
        {
            found[(entry.Kind, entry.Key)] = entry;
        }
    }

    /// <summary>What stands for an entry's key. One without a home must have been looked up.</summary>
    public async ValueTask<Entry?> CurrentAsync(Entry like, int? home) =>
        home is { } number ? (await HoldAsync(number)).Current(like) : found[(like.Kind, like.Key)];

    /// <summary>The revisions of these facts' keys that earlier commits stored. The facts are of one table.</summary>
    public Task<List<Entry>> RevisionsAsync(IReadOnlyList<Entry> facts) =>
        loader.AskAsync(contents, catalogue => catalogue.RevisionsAsync(facts));

    public void Add(Move move)
    {
        moves.AddInput(move);
        if (found.Count > 0 && found.ContainsKey((move.Entry.Kind, move.Entry.Key)))
        {
            found[(move.Entry.Kind, move.Entry.Key)] = move.Entry;
        }
    }

    /// <summary>Adds a move that the book last held has made already.</summary>
    public void AddTaken(Move move)
    {
        moves.AddInput(move);
        held[^1].MovesTaken = moves.All.Count;
    }

    /// <summary>Recomputes the common book and then each year that may have changed, and says which those were.</summary>
    public async Task<(List<Entry> Results, List<int> ChangedBooks)> RecomputeAsync(long version)
    {
        var common = moves.ChangesCommonBook || recomputesAll ? await HoldAsync(Reach.CommonBook) : null;
        var years = recomputesAll ? Years : moves.YearsAffected(common, contents.Years);
        List<int> changed = [.. years.Select(year => year.StartYear)];
        if (common is not null)
        {
            changed.Insert(0, Reach.CommonBook);
        }

        foreach (var number in changed)
        {
            moves.AddResults((await HoldAsync(number)).Recompute(version));
            held[^1].MovesTaken = moves.All.Count;
        }

        return ([.. moves.Results.Select(move => move.Entry)], [.. changed.Union(moves.Books)]);
    }

    /// <summary>Brings the books that will stay in memory up to the last move.</summary>
    public async Task FinishAsync()
    {
        var numbers = held.ConvertAll(one => one.Copy.Number);
        if (moves.ChangesCommonBook)
        {
            // A book that is left behind catches up from the catalogue, which a single run does not keep.
            numbers.AddRange(node.Database.IsDurable ? [] : Years.Select(year => year.StartYear));
            numbers.Add(Reach.CommonBook);
        }

        foreach (var number in numbers)
        {
            await HoldAsync(number);
        }
    }

    /// <summary>Gives the books back. They are thrown away unless they hold just what the latest commit does.</summary>
    public void Return(bool areSound)
    {
        var latest = replica.LoadedBooks.Latest;
        foreach (var copy in held.Select(one => one.Copy))
        {
            copy.Book = areSound && latest.Has(copy.Number) ? copy.Book : null;
            copy.Book?.ForgetTouches();
            copy.Seq = latest.Seq;
            replica.LoadedBooks.Return(copy);
        }

        held.Clear();
    }

    internal override async Task<T> LendAsync<T>(DeliveryYear? year, Func<Book, T> read) =>
        read(await HoldAsync(Reach.NumberOf(year)));

    private async Task<Held> BringForwardAsync(int number)
    {
        if (held.Find(one => one.Copy.Number == number) is { } known)
        {
            held.Remove(known);
            held.Add(known);
            return known;
        }

        var newBook = contents.Has(number) ? null : loader.NewBook(new(number), await HoldAsync(Reach.CommonBook));
        if (number != Reach.CommonBook)
        {
            MakeRoom();
        }

        var copy = await replica.LoadedBooks.BorrowAsync(number, Borrower.Commit, CancellationToken.None);
        held.Add(new Held(copy));
        if (newBook is not null)
        {
            copy.Book = newBook;
            node.BookBudget.MakeRoom();
        }
        else if (recomputesAll)
        {
            // A book that is loaded afresh has every unit of work touched.
            copy.Book = null;
            await loader.BringUpAsync(copy, contents);
        }
        else
        {
            (await loader.BringUpAsync(copy, contents)).ForgetTouches();
        }

        return held[^1];
    }

    private void MakeRoom()
    {
        var years = held.FindAll(one => one.Copy.Number != Reach.CommonBook);
        if (node.Database.IsDurable && years.Count == MostYearsHeld)
        {
            held.Remove(years[0]);
            years[0].Copy.Book = null;
            replica.LoadedBooks.Return(years[0].Copy);
        }
    }

    private sealed class Held(Copy copy)
    {
        public Copy Copy => copy;

        public int MovesTaken { get; set; }
    }
}
