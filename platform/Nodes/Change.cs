using Capsettle.Contracts;
using Capsettle.Platform.Books;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Google.Protobuf;

namespace Capsettle.Platform.Nodes;

/// <summary>One commit to one market: its inputs, the results that they change, and the letters that carry those on.</summary>
public sealed class Change
{
    private readonly List<Entry> entries = [];
    private readonly List<(string Receiver, long Number, string Topic, byte[] Body)> letters = [];
    private readonly Service service;
    private readonly bool hasBroker;

    internal Change(Service service, string market, Replica replica, Session session, Stamp stamp, bool hasBroker) =>
        (this.service, Market, Replica, Session, Stamp, this.hasBroker) = (
            service,
            market,
            replica,
            session,
            stamp,
            hasBroker
        );

    public string Market { get; }

    public Replica Replica { get; }

    /// <summary>For a service's own tables, in the same transaction.</summary>
    public Session Session { get; }

    public Stamp Stamp { get; }

    /// <summary>Whether the book in memory is ahead of the database.</summary>
    internal bool HasBegun { get; private set; }

    /// <summary>Stores a fact, even one that is already superseded, or a result that is newer than the one held.</summary>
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

    /// <summary>Publishes an event for the outside world, under the market's name and then the topic. A scratch market has no audience.</summary>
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

    internal async Task<bool> WriteAsync(Journal journal, long head)
    {
        if (!HasBegun && !Replica.HasUnchecked)
        {
            return false;
        }

        HasBegun = true;
        var results = Replica.Book.Recompute(Replica.Seq);
        Replica.HasUnchecked = false;
        foreach (var result in results)
        {
            Append(Entry.Of(result));
            service.Announce(result, this);
        }

        foreach (
            var batch in results
                .SelectMany(result => Services.ReceiversOf(result.Kind), (result, receiver) => (result, receiver))
                .GroupBy(pair => pair.receiver, pair => pair.result)
        )
        {
            foreach (var chunk in Packing.InParcels(batch))
            {
                Post(batch.Key, "", number => new Parcel
                    {
                        Market = Market,
                        Sender = service.Name,
                        Number = number,
                        Results = { chunk },
                    }.ToByteArray());
            }
        }

        await journal.AppendAsync(head, entries, Stamp);
        foreach (var (receiver, number, topic, body) in letters)
        {
            await Outbox.AddAsync(Session, Market, receiver, number, topic, body, Stamp.At);
        }

        return letters.Count > 0;
    }

    private void Post(string receiver, string topic, Func<long, byte[]> write)
    {
        var number = Replica.Channels.LastSentTo(receiver) + 1;
        Record(new Entry(Entry.Sent, receiver, number, null));
        letters.Add((receiver, number, topic, write(number)));
    }

    private void Append(Entry entry)
    {
        entries.Add(entry);
        Replica.Count(entry, Stamp.At);
    }
}
