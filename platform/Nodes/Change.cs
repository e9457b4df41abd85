using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// One commit to one market: its inputs, the results that they change, and the outbox messages that carry those on.
/// </summary>
public sealed class Change
{
    private readonly List<Entry> entries = [];
    private readonly List<(string Receiver, long Number, string Topic, byte[] Body)> messages = [];
    private readonly Service service;
    private readonly bool hasBroker;
    private bool beginsRecovery;

    internal Change(Service service, string market, Replica replica, Session session, Stamp stamp, bool hasBroker)
    {
        this.service = service;
        Market = market;
        Replica = replica;
        Session = session;
        Stamp = stamp;
        this.hasBroker = hasBroker;
    }

    public string Market { get; }

    public Replica Replica { get; }

    /// <summary>For a service's own tables, in the same transaction.</summary>
    public Session Session { get; }

    public Stamp Stamp { get; }

    /// <summary>Whether the book in memory is ahead of the database.</summary>
    internal bool HasBegun { get; private set; }

    /// <summary>Whether there are outbox messages to relay.</summary>
    internal bool HasMessages => messages.Count > 0;

    /// <summary>
    /// Stores a fact, even one that is already superseded, or a result that is newer than the one held.
    /// </summary>
    public void Record(Entry entry)
    {
        HasBegun = true;
        if (entry.IsAboutChannels)
        {
            Replica.Replay(entry);
        }
        else if (!Replica.Book.Apply(entry) && entry.Body is not Fact)
        {
            return;
        }

        Append(entry);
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

    /// <summary>
    /// Starts the parcels afresh, unless this recovery or a later one has begun. The commit then sends every result
    /// again, and the parcels from before are no longer applied.
    /// </summary>
    internal void BeginRecovery(long recovery)
    {
        if (recovery > Replica.Channels.Recovery)
        {
            Record(new Entry(Entry.RecoveryBegun, "", recovery, null));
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
        var changed = Replica.Book.Recompute(Replica.Seq);
        Replica.NeedsFullRecompute = false;
        changed.ForEach(result => Append(Entry.Of(result)));

        var toSend = beginsRecovery ? Replica.Book.OwnResults() : changed;
        toSend.ForEach(result => service.Announce(result, this));
        PostParcels(toSend);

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
        Record(new Entry(Entry.Sent, receiver, link.Number, link));
        messages.Add((receiver, link.Number, topic, write(link)));
    }

    private void Append(Entry entry)
    {
        entries.Add(entry);
        Replica.Count(entry, Stamp.At);
    }
}
