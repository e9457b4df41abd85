using Capsettle.Platform.Books;

namespace Capsettle.Platform.Loading;

internal enum Borrower
{
    /// <summary>A read of the years in use. It keeps its book in memory for a while.</summary>
    Reader,

    /// <summary>A read that goes through many years. What it loads is the first to be let go.</summary>
    Passer,

    Commit,
}

/// <summary>One copy of a book in memory. Only its borrower may touch the book.</summary>
internal sealed class Copy(int number)
{
    /// <summary>A starting year, or 0 for the common book.</summary>
    public int Number => number;

    /// <summary>Null until a borrower has loaded it. A copy that comes back without a book is thrown away.</summary>
    public Book? Book { get; set; }

    /// <summary>The journal entry up to which the book is current.</summary>
    public long Seq { get; set; }

    public Borrower? LentTo { get; set; }

    public bool IsInUse { get; set; }

    public long LastUsed { get; set; }

    /// <summary>Roughly what the book took of the heap when it was last given back.</summary>
    public long Bytes { get; set; }
}

/// <summary>
/// The books of one market that are in memory. Readers take turns at a book. A commit does not wait long for one that
/// is being read: it loads a second copy, and from then on the two take whichever copy is free.
/// </summary>
/// <param name="letsGo">False for a single run, which has no use for the memory and no quick way to load a book.</param>
internal sealed class LoadedBooks(Contents latest, TimeProvider clock, BookBudget budget, bool letsGo)
{
    /// <summary>Enough for the year being billed, the one before it, and one that is being sold.</summary>
    public const int MostYears = 3;

    private static readonly TimeSpan IdleLimit = TimeSpan.FromMinutes(2);
    private static readonly TimeSpan PasserIdleLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan WorkLimit = TimeSpan.FromSeconds(10);

    // Most reads end sooner than a book loads.
    private readonly TimeSpan commitPatience = TimeSpan.FromMilliseconds(letsGo ? 50 : 5000);
    private readonly List<Copy> copies = [];
    private readonly Lock gate = new();
    private TaskCompletionSource returned = new(TaskCreationOptions.RunContinuationsAsynchronously);

    // What a year's book is expected to take before it is loaded: as much as the last one.
    private long usualBytes;
    private int lastUsedYear;
    private long lastUsedAt;

    /// <summary>The market at its last commit. No copy that is free is ahead of it.</summary>
    public Contents Latest { get; set; } = latest;

    public async Task<Copy> BorrowAsync(int number, Borrower borrower, CancellationToken cancel)
    {
        Task? patience = null;
        while (true)
        {
            Task nextReturn;
            lock (gate)
            {
                if (TryLend(number, borrower, mayAddSecond: patience?.IsCompleted == true) is { } copy)
                {
                    return copy;
                }

                nextReturn = returned.Task;
            }

            if (borrower == Borrower.Commit)
            {
                patience ??= Task.Delay(commitPatience, CancellationToken.None);
                await Task.WhenAny(nextReturn, patience);
            }
            else
            {
                await nextReturn.WaitAsync(cancel);
            }
        }
    }

    public void Return(Copy copy)
    {
        var bytesBefore = copy.Bytes;
        var bytes = copy.Book?.EstimatedBytes ?? bytesBefore;
        lock (gate)
        {
            if (copy.LentTo != Borrower.Passer || !copy.IsInUse)
            {
                copy.IsInUse = copy.LentTo != Borrower.Passer;
                copy.LastUsed = clock.GetTimestamp();
            }

            copy.LentTo = null;
            copy.Bytes = bytes;
            if (copy.Number != Reach.CommonBook)
            {
                usualBytes = bytes;
                lastUsedYear = copy.Number;
                lastUsedAt = clock.GetTimestamp();
            }

            LetGo(one => one == copy && copy.Book is null);
            MakeRoom();
            returned.SetResult();
            returned = new(TaskCreationOptions.RunContinuationsAsynchronously);
        }

        if (letsGo && bytes > bytesBefore)
        {
            budget.Enforce();
        }
    }

    /// <summary>The copies of the years' books, for the budget.</summary>
    public List<LoadedYear> Years()
    {
        lock (gate)
        {
            return
            [
                .. from copy in copies
                where copy.Number != Reach.CommonBook
                select new LoadedYear(this, copy, copy.Bytes, MayGo(copy), copy.IsInUse, copy.LastUsed),
            ];
        }
    }

    /// <summary>False if the copy has been used since the budget chose it.</summary>
    public bool TryLetGo(Copy chosen)
    {
        lock (gate)
        {
            var mayGo = MayGo(chosen);
            LetGo(copy => mayGo && copy == chosen);
            return mayGo;
        }
    }

    /// <summary>The common book stays, and so does the year that was last in use, which the next fact will likely need.</summary>
    public void LetGoOfIdle()
    {
        lock (gate)
        {
            var common = copies.Where(copy => copy.Number == Reach.CommonBook).MaxBy(copy => copy.LastUsed);
            var year = copies
                .Where(copy => copy.Number != Reach.CommonBook && copy.IsInUse)
                .MaxBy(copy => copy.LastUsed);
            LetGo(copy => letsGo && copy.LentTo is null && copy != common && copy != year && IsIdle(copy));
        }

        bool IsIdle(Copy copy) => clock.GetElapsedTime(copy.LastUsed) > (copy.IsInUse ? IdleLimit : PasserIdleLimit);
    }

    /// <summary>The starting years of the books that are in memory, once for each copy.</summary>
    public List<int> LoadedYears()
    {
        lock (gate)
        {
            return [.. copies.Select(copy => copy.Number).Where(number => number != Reach.CommonBook).Order()];
        }
    }

    private Copy? TryLend(int number, Borrower borrower, bool mayAddSecond)
    {
        var ofBook = copies.FindAll(copy => copy.Number == number);
        var isBeingRead = ofBook.Exists(copy => copy.LentTo is Borrower.Reader or Borrower.Passer);
        if (borrower != Borrower.Commit && isBeingRead)
        {
            return null;
        }

        var lent = ofBook.Where(copy => copy.LentTo is null).MaxBy(copy => copy.Seq);
        if (lent is null)
        {
            // Several reads may be passing through different years. They load one at a time, to bound the memory.
            var mustWait = borrower == Borrower.Passer && copies.Exists(copy => copy.LentTo == Borrower.Passer);
            if (mustWait || (ofBook.Count > 0 && !mayAddSecond))
            {
                return null;
            }

            lent = new Copy(number) { Bytes = number == Reach.CommonBook ? 0 : usualBytes };
            copies.Add(lent);
        }

        lent.LentTo = borrower;
        lastUsedYear = number == Reach.CommonBook ? lastUsedYear : number;
        MakeRoom();
        return lent;
    }

    /// <summary>The year that is being worked on stays, or a service would load it again for each step.</summary>
    private bool MayGo(Copy copy) =>
        letsGo && copy.LentTo is null && (copy.Number != lastUsedYear || clock.GetElapsedTime(lastUsedAt) > WorkLimit);

    private void LetGo(Predicate<Copy> goes)
    {
        budget.Freed(copies.FindAll(goes).Sum(copy => copy.Bytes));
        copies.RemoveAll(goes);
    }

    private void MakeRoom()
    {
        if (!letsGo || copies.Count <= MostYears)
        {
            return;
        }

        var years = copies.Where(copy => copy.Number != Reach.CommonBook).GroupBy(copy => copy.Number).ToList();
        var leastWanted = years
            .Where(year => year.All(copy => copy.LentTo is null))
            .OrderBy(year => year.Any(copy => copy.IsInUse))
            .ThenBy(year => year.Max(copy => copy.LastUsed));
        foreach (var year in leastWanted.Take(years.Count - MostYears))
        {
            LetGo(copy => copy.Number == year.Key);
        }
    }
}
