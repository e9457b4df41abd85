namespace Capsettle.Platform.Loading;

/// <summary>
/// Bounds the memory of the years' books in one process, whichever services and markets they are of. The book that a
/// service is working on is always kept, so the bound limits only what is kept besides.
/// </summary>
public sealed class BookBudget
{
    // A year of PJM's size in each of the five services, or three in one of them.
    private const long MostBytes = 200 << 20;

    // Less than this is not worth a collection of the whole heap.
    private const long BytesWorthCollecting = 32 << 20;

    private readonly List<Func<IEnumerable<LoadedBooks>>> holders = [];
    private readonly Lock gate = new();
    private long uncollectedBytes;

    /// <summary>A third of the heap that the process may have. Where nothing limits the heap, it is 200 MiB.</summary>
    public long Bytes { get; set; } = HasHeapLimit ? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3 : MostBytes;

    private static bool HasHeapLimit => GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is > 0L;

    /// <param name="markets">The books of each market that one service has in memory.</param>
    internal void Cover(Func<IEnumerable<LoadedBooks>> markets)
    {
        lock (gate)
        {
            holders.Add(markets);
        }
    }

    /// <summary>Lets go of the least wanted books until the rest fit. The caller holds no market's gate.</summary>
    internal void Enforce()
    {
        lock (gate)
        {
            var years = holders.SelectMany(markets => markets()).SelectMany(market => market.Years()).ToList();
            var excess = years.Sum(year => year.Bytes) - Bytes;
            foreach (
                var year in years.Where(year => year.MayGo).OrderBy(year => year.IsInUse).ThenBy(year => year.LastUsed)
            )
            {
                if (excess > 0 && year.Market.TryLetGo(year.Copy))
                {
                    excess -= year.Bytes;
                }
            }
        }
    }

    /// <summary>Notes that a book was let go.</summary>
    internal void Freed(long bytes) => Interlocked.Add(ref uncollectedBytes, bytes);

    /// <summary>
    /// Is called before a book is filled. Books are old when they go, and the collector would let the heap grow to twice
    /// its size before it looked for them.
    /// </summary>
    internal void MakeRoom()
    {
        Enforce();
        var freed = Interlocked.Read(ref uncollectedBytes);
        if (freed >= BytesWorthCollecting && Interlocked.CompareExchange(ref uncollectedBytes, 0, freed) == freed)
        {
            GC.Collect();
        }
    }
}

/// <summary>A copy of a year's book, as it stood when the budget asked.</summary>
internal sealed record LoadedYear(LoadedBooks Market, Copy Copy, long Bytes, bool MayGo, bool IsInUse, long LastUsed);
