using Capsettle.Platform.Calls;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// What a node holds in memory for one market, and the lock that lets one read or commit use it at a time.
/// </summary>
internal sealed class MarketState(string market, Service service)
{
    public string Market => market;

    public SemaphoreSlim Lock { get; } = new(1);

    /// <summary>
    /// Null until the journal is first read, and again whenever the replica may differ from the database.
    /// </summary>
    public Replica? Replica { get; private set; }

    /// <summary>The latest parcel that could not be applied. It may have been applied since.</summary>
    public ParcelFailure? Failure { get; set; }

    /// <summary>When this state was last asked for, as a timestamp of the node's clock.</summary>
    public long LastUsed { get; set; }

    /// <summary>Makes the next read or commit read the journal from its start.</summary>
    public void DiscardReplica() => Replica = null;

    /// <summary>Brings the replica up to the journal's head. The caller holds <see cref="Lock"/>.</summary>
    public async Task<Replica> CatchUpAsync(Journal journal, long head)
    {
        // The replica is put back only at the end, so that one which fails half-way through is discarded.
        var replica = Replica;
        Replica = null;
        if (head == Journal.Dropped)
        {
            throw Refusal.NotFound($"Market '{market}' was deleted.");
        }

        // A head behind the replica means that the database was restored from a backup.
        if (replica is null || head < replica.Seq)
        {
            replica = new Replica(market, service.NewBook());
        }

        await replica.CatchUpAsync(journal, head);
        Replica = replica;
        return replica;
    }
}

internal sealed record ParcelFailure(string Sender, long Number, string Cause);
