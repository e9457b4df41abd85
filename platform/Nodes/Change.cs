using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Loading;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// One commit to one market: its inputs, the results that they change, and the outbox messages that carry those on.
/// </summary>
public sealed class Change
{
    private readonly Lines lines = new();
    private readonly List<(string Receiver, long Number, string Topic, byte[] Body)> messages = [];
    private readonly Service service;
    private readonly Database database;
    private readonly bool hasBroker;
    private bool beginsRecovery;

    internal Change(Node node, Replica replica, Session session, Stamp stamp, bool hasBroker)
    {
        service = node.Service;
        database = node.Database;
        Replica = replica;
        OpenBooks = new OpenBooks(node, replica, session);
        Session = session;
        Stamp = stamp;
        this.hasBroker = hasBroker;
    }

    public string Market => Replica.Market;

    /// <summary>The books, with all that this commit has recorded so far.</summary>
    public MarketBooks Books => OpenBooks;

    /// <summary>For a service's own tables, in the same transaction.</summary>
    public Session Session { get; }

    public Stamp Stamp { get; }

    internal Replica Replica { get; }

    internal OpenBooks OpenBooks { get; }

    /// <summary>Whether what is in memory is ahead of the database.</summary>
    internal bool HasBegun { get; private set; }

    /// <summary>Whether there are outbox messages to relay.</summary>
    internal bool HasMessages => messages.Count > 0;

    /// <summary>What stands for the key of a fact in canonical form, even a withdrawal.</summary>
    public async Task<Fact?> StandingAsync(Fact like)
    {
        var table = FactTable.Of(like)!;
        var entry = new Entry(table.Name, table.KeyOf(like), like.Revision, like);
        var home = Reach.HomeOf(like);
        if (home is null)
        {
            await OpenBooks.LookUpAsync([entry]);
        }

        return (await OpenBooks.CurrentAsync(entry, home))?.Body as Fact;
    }

    /// <summary>Stores those of another service's results that are newer than the ones held.</summary>
    public async Task RecordAsync(IEnumerable<Result> results)
    {
        // A year at a time, so that each book is loaded once.
        foreach (var home in results.Select(Entry.Of).GroupBy(Reach.HomeOf))
        {
            foreach (var entry in home)
            {
                var current = await OpenBooks.CurrentAsync(entry, home.Key);
                if (current is null || entry.Version > current.Version)
                {
                    Record(entry, current);
                }
            }
        }
    }

    /// <summary>
    /// Publishes an event for the outside world, under the market's name and then the topic. A scratch market has no
    /// audience.
    /// </summary>
    public void Announce(string topic, IMessage data)
    {
        if (hasBroker && !Market.StartsWith(Markets.Scratch, StringComparison.Ordinal))
        {
            // The time keeps ids apart if a restore from backup makes numbers come round again.
            Post(Services.Public, $"{Market}.{topic}", link =>
                CloudEvent.Write(
                    service.Name,
                    $"{Market}-{link.Number}-{Stamp.At}",
                    link.Number,
                    Market,
                    Stamp.At,
                    data
                )
            );
        }
    }

    /// <summary>Stores an input, given what stands for its key. A fact is stored even if it is already superseded.</summary>
    internal void Record(Entry entry, Entry? current)
    {
        var move = Move.Of(entry, current);
        var stands = current is null || entry.Version > current.Version;
        var concernsOneBook = !stands || (move.To.IsOneYear && move.From is null or { IsOneYear: true });
        HasBegun = true;
        Replica.Summary.Count(entry);
        if (entry.Body is Fact fact && FactTable.Of(fact)!.Rule.Dense && concernsOneBook)
        {
            lines.AddToBlock(fact, move.To.FirstYear);
        }
        else
        {
            lines.Add(entry);
        }

        if (stands)
        {
            OpenBooks.Add(move);
        }
    }

    /// <summary>Is called before a book is changed directly, so that the book is thrown away if the commit fails.</summary>
    internal void Begin() => HasBegun = true;

    /// <summary>Stores a block whose facts the book that was last held has taken in already.</summary>
    internal void RecordTaken(Entry block)
    {
        Append(block);
        OpenBooks.AddTaken(Move.Of(block, before: null));
    }

    /// <summary>Stores an entry that no book takes from here: one about channels, or one that a book has published.</summary>
    internal void Append(Entry entry)
    {
        HasBegun = true;
        Replica.Summary.Count(entry);
        lines.Add(entry);
    }

    /// <summary>The results that the books list, from the common one and each year's.</summary>
    internal async Task<List<Result>> ResultsAsync(Func<Book, List<Result>> resultsOf) =>
        [.. await Books.ReadAsync(null, resultsOf), .. await Books.RowsAsync<Book, Result>(Spans.Always, resultsOf)];

    /// <summary>
    /// Starts the parcels afresh, unless this recovery or a later one has begun. The commit then sends every result
    /// again, and the parcels from before are no longer applied.
    /// </summary>
    internal void BeginRecovery(long recovery)
    {
        if (recovery > Replica.Channels.Recovery)
        {
            var begun = new Entry(Entry.RecoveryBegun, "", recovery, null);
            Append(begun);
            OpenBooks.Add(new Move(begun, Reach.Common, Before: null));
            Replica.Rewind = "";
            beginsRecovery = true;
        }
    }

    /// <summary>
    /// Recomputes, and writes the entries and outbox messages in the session's transaction. Returns the commit that the
    /// journal then ends with.
    /// </summary>
    internal async Task<Commit> WriteAsync(Journal journal, Head head)
    {
        if (!HasBegun && !Replica.NeedsFullRecompute)
        {
            return head.Last;
        }

        HasBegun = true;
        var (changed, changedBooks) = await OpenBooks.RecomputeAsync(Replica.Summary.Seq);
        changed.ForEach(Append);

        var toSend = beginsRecovery
            ? await ResultsAsync(book => book.OwnResults())
            : changed.ConvertAll(entry => (Result)entry.Body!);
        toSend.ForEach(result => service.Announce(result, this));
        PostParcels(toSend);
        await OpenBooks.FinishAsync();
        var entries = lines.Finish();

        // Newer rules are recorded even where they change no result, since that is what shuts the older ones out.
        if (entries.Count == 0 && head.Last.RulesVersion == RulesVersion.Current)
        {
            return head.Last;
        }

        var commit = new Commit(
            head.Last.Number + 1,
            NewId(),
            Stamp.At,
            RulesVersion.Current,
            Release.Name,
            Replica.Channels.Recovery
        );
        await journal.AppendAsync(head.Seq, entries, Stamp, commit);
        Replica.Summary.Mark(changedBooks, Stamp.At);
        if (database.IsDurable)
        {
            await new Cataloguer(database, Session, Market).AddAsync(head.Seq, entries, Replica.Summary);
        }

        if (beginsRecovery)
        {
            await Outbox.DeleteParcelsAsync(Session, Market);
        }

        foreach (var (receiver, number, topic, body) in messages)
        {
            await Outbox.AddAsync(Session, Market, receiver, number, topic, body, Stamp.At);
        }

        return commit;
    }

    private static long NewId() => Random.Shared.NextInt64(1, long.MaxValue);

    private void PostParcels(List<Result> results)
    {
        var byReceiver = results
            .SelectMany(result => Services.ReceiversOf(result.Kind), (result, receiver) => (result, receiver))
            .GroupBy(pair => pair.receiver, pair => pair.result);
        foreach (var batch in byReceiver)
        {
            foreach (var chunk in Packing.InParcels(batch))
            {
                Post(batch.Key, topic: "", link => ParcelOf(link, chunk).ToByteArray());
            }
        }
    }

    private Parcel ParcelOf(ParcelLink link, Result[] results) =>
        new()
        {
            Market = Market,
            Sender = service.Name,
            Number = link.Number,
            Link = link,
            Recovery = Replica.Channels.Recovery,
            Results = { results },
        };

    /// <summary>
    /// Adds an outbox message. <paramref name="write"/> makes its body from its link, the next for its receiver.
    /// </summary>
    private void Post(string receiver, string topic, Func<ParcelLink, byte[]> write)
    {
        var last = Replica.Channels.LastSentTo(receiver);
        var link = new ParcelLink
        {
            Number = last.Number + 1,
            Id = NewId(),
            PreviousId = last.Id,
        };
        Append(new Entry(Entry.Sent, receiver, link.Number, link));
        messages.Add((receiver, link.Number, topic, write(link)));
    }
}
