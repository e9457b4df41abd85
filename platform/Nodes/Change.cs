using Capsettle.Contracts;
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

    /// <summary>
    /// Stores a fact, even one that is already superseded, or a result that is newer than the one held.
    /// </summary>
    public void Record(Entry entry)
    {
        HasBegun = true;
        if (entry.Body is null)
        {
            Replica.Channels.Apply(entry);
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
            Post(Services.Public, $"{Market}.{topic}", number =>
                CloudEvent.Write(service.Name, $"{Market}-{number}-{Stamp.At}", number, Market, Stamp.At, data)
            );
        }
    }

    /// <summary>
    /// Recomputes, and writes the entries and outbox messages in the session's transaction. True if there are messages
    /// to relay.
    /// </summary>
    internal async Task<bool> WriteAsync(Journal journal, long head)
    {
        if (!HasBegun && !Replica.NeedsFullRecompute)
        {
            return false;
        }

        HasBegun = true;
        var results = Replica.Book.Recompute(Replica.Seq);
        Replica.NeedsFullRecompute = false;
        foreach (var result in results)
        {
            Append(Entry.Of(result));
            service.Announce(result, this);
        }

        PostParcels(results);
        await journal.AppendAsync(head, entries, Stamp);
        foreach (var (receiver, number, topic, body) in messages)
        {
            await Outbox.AddAsync(Session, Market, receiver, number, topic, body, Stamp.At);
        }

        return messages.Count > 0;
    }

    private void PostParcels(List<Result> results)
    {
        var byReceiver = results
            .SelectMany(result => Services.ReceiversOf(result.Kind), (result, receiver) => (result, receiver))
            .GroupBy(pair => pair.receiver, pair => pair.result);
        foreach (var batch in byReceiver)
        {
            foreach (var chunk in Packing.InParcels(batch))
            {
                Post(batch.Key, topic: "", number => ParcelOf(number, chunk).ToByteArray());
            }
        }
    }

    private Parcel ParcelOf(long number, Result[] results) =>
        new()
        {
            Market = Market,
            Sender = service.Name,
            Number = number,
            Results = { results },
        };

    /// <summary>
    /// Adds an outbox message. <paramref name="write"/> makes its body from its number, the next for its receiver.
    /// </summary>
    private void Post(string receiver, string topic, Func<long, byte[]> write)
    {
        var number = Replica.Channels.LastSentTo(receiver) + 1;
        Record(new Entry(Entry.Sent, receiver, number, null));
        messages.Add((receiver, number, topic, write(number)));
    }

    private void Append(Entry entry)
    {
        entries.Add(entry);
        Replica.Count(entry, Stamp.At);
    }
}
