using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Nodes;

namespace Capsettle.Platform.Loading;

/// <summary>The books as they stood at an earlier entry of the journal. Each is read from the catalogue when asked for.</summary>
internal sealed class PastBooks : MarketBooks
{
    private readonly Replica replica;
    private readonly BookLoader loader;
    private readonly Contents contents;
    private readonly CancellationToken cancel;

    public PastBooks(Node node, Replica replica, long entry, CancellationToken cancel)
    {
        this.replica = replica;
        this.cancel = cancel;
        loader = new BookLoader(node, replica.Market);

        // A year that came later has a book here too, which holds only the common entries.
        var now = replica.LoadedBooks.Latest;
        contents = now with { Seq = entry, RecoveryEntry = now.RecoveryEntry <= entry ? now.RecoveryEntry : 0 };
    }

    public override long Seq => contents.Seq;

    public override IReadOnlyList<DeliveryYear> Years => contents.Years;

    /// <summary>One at a time, so that many questions about the past cannot fill the memory.</summary>
    internal override async Task<T> LendAsync<T>(DeliveryYear? year, Func<Book, T> read)
    {
        await replica.PastLock.WaitAsync(cancel);
        try
        {
            var key = (contents.Seq, Reach.NumberOf(year));

            // It is put back only after a read that ended well.
            if (!replica.Past.Remove(key, out var kept) || !kept.TryGetTarget(out var book))
            {
                book = await loader.BringUpAsync(new Copy(Reach.NumberOf(year)), contents);
                book.ForgetTouches();
            }

            var answer = read(book);
            replica.Past[key] = new WeakReference<Book>(book);
            return answer;
        }
        finally
        {
            replica.PastLock.Release();
        }
    }

    internal override Task<List<Entry>> StandingAsync(Selection selection) =>
        FactTable.Named(selection.Kind)?.Rule.Dense == true
            ? base.StandingAsync(selection)
            : loader.StandingAsync(contents, selection);

    internal override Task<List<Entry>> FindAsync(List<Entry> likes) => loader.FindAsync(contents, likes);
}
