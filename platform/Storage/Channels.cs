using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Storage;

/// <summary>
/// The inbox and the send counters: which parcels have been applied from each sender, and the last one sent to each
/// receiver, since the latest recovery.
/// </summary>
internal sealed class Channels
{
    private readonly Dictionary<string, ParcelLink> sent = [];
    private readonly Dictionary<string, ParcelLink> applied = [];

    // Parcels that were applied ahead of one with a lower number. Up to the one in `applied`, none is missing.
    private readonly Dictionary<(string Sender, long Number), ParcelLink> early = [];

    /// <summary>The latest recovery that has begun; 0 before any.</summary>
    public long Recovery { get; private set; }

    public bool IsRecovering { get; private set; }

    /// <summary>A sender whose parcels do not form one chain, because its journal was rewound between two.</summary>
    public string? ForkedSender { get; private set; }

    public static Channels From(ChannelState stored)
    {
        var channels = new Channels
        {
            Recovery = stored.Recovery,
            IsRecovering = stored.IsRecovering,
            ForkedSender = stored.ForkedSender.Length > 0 ? stored.ForkedSender : null,
        };
        foreach (var (receiver, link) in stored.Sent)
        {
            channels.sent[receiver] = link;
        }

        foreach (var (sender, link) in stored.Applied)
        {
            channels.applied[sender] = link;
        }

        foreach (var parcel in stored.Early)
        {
            channels.early[(parcel.Sender, parcel.Link.Number)] = parcel.Link;
        }

        return channels;
    }

    public ChannelState ToStored() =>
        new()
        {
            Recovery = Recovery,
            IsRecovering = IsRecovering,
            ForkedSender = ForkedSender ?? "",
            Sent = { sent },
            Applied = { applied },
            Early = { early.Select(parcel => new EarlyParcel { Sender = parcel.Key.Sender, Link = parcel.Value }) },
        };

    public ParcelLink LastSentTo(string receiver) => sent.GetValueOrDefault(receiver) ?? new ParcelLink();

    public bool Has(string sender, long number) =>
        number <= LastInOrderFrom(sender).Number || early.ContainsKey((sender, number));

    /// <summary>Parcels that release 0.1.0 sent or applied have no id, and are taken on trust.</summary>
    public static bool AreDifferent(long id, long otherId) => id != 0 && otherId != 0 && id != otherId;

    public void Apply(Entry entry)
    {
        switch (entry.Kind)
        {
            case Entry.Sent:
                sent[entry.Key] = LinkOf(entry);
                break;
            case Entry.Received:
                Receive(entry.Key, LinkOf(entry));
                break;
            case Entry.RecoveryBegun:
                BeginRecovery(entry.Version);
                break;
            case Entry.RecoveryEnded:
                IsRecovering = false;
                break;
        }
    }

    public Progress Report(string service, long version)
    {
        var report = new Progress
        {
            Service = service,
            Version = version,
            Recovery = Recovery,
            Sent = { sent.ToDictionary(last => last.Key, last => last.Value.Number) },
            Applied = { applied.ToDictionary(last => last.Key, last => last.Value.Number) },
            LastSent = { sent },
            LastApplied = { applied },
        };
        foreach (var (parcel, link) in early.OrderBy(parcel => parcel.Key.Number))
        {
            report.LastApplied[parcel.Sender] = link;
        }

        return report;
    }

    // An entry of release 0.1.0 has an empty body, and its number is its version.
    private static ParcelLink LinkOf(Entry entry) => new((ParcelLink)entry.Body!) { Number = entry.Version };

    private ParcelLink LastInOrderFrom(string sender) => applied.GetValueOrDefault(sender) ?? new ParcelLink();

    private void Receive(string sender, ParcelLink link)
    {
        early[(sender, link.Number)] = link;
        var last = LastInOrderFrom(sender);
        while (early.Remove((sender, last.Number + 1), out var next))
        {
            if (AreDifferent(next.PreviousId, last.Id))
            {
                ForkedSender = sender;
            }

            last = next;
            applied[sender] = next;
        }
    }

    private void BeginRecovery(long recovery)
    {
        // Subscribers order events by their numbers, and may hold higher ones than the journal does. A recovery is
        // named by its time in milliseconds, which is higher than any count of events.
        var lastEvent = Math.Max(LastSentTo(Services.Public).Number, recovery);
        sent.Clear();
        sent[Services.Public] = new ParcelLink { Number = lastEvent };
        applied.Clear();
        early.Clear();
        ForkedSender = null;
        Recovery = recovery;
        IsRecovering = true;
    }
}
