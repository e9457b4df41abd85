using Capsettle.Contracts;
using Capsettle.Platform.Books;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// The inbox and the send counters: which parcels have been applied from each sender, and the last one sent to each
/// receiver.
/// </summary>
internal sealed class Channels
{
    private readonly Dictionary<string, long> sent = [];
    private readonly Dictionary<string, long> applied = [];

    // Parcels that were applied ahead of one with a lower number. Up to the number in `applied`, none is missing.
    private readonly HashSet<(string Sender, long Number)> early = [];

    public long LastSentTo(string receiver) => sent.GetValueOrDefault(receiver);

    public bool Has(string sender, long number) =>
        number <= applied.GetValueOrDefault(sender) || early.Contains((sender, number));

    public void Apply(Entry entry)
    {
        if (entry.Kind == Entry.Sent)
        {
            sent[entry.Key] = entry.Version;
            return;
        }

        early.Add((entry.Key, entry.Version));
        while (early.Remove((entry.Key, applied.GetValueOrDefault(entry.Key) + 1)))
        {
            applied[entry.Key] = applied.GetValueOrDefault(entry.Key) + 1;
        }
    }

    public Progress Report(string service, long version) =>
        new()
        {
            Service = service,
            Version = version,
            Sent = { sent },
            Applied = { applied },
        };
}
