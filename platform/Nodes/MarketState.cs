using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Nodes;

/// <summary>
/// What a node holds in memory for one market, and the lock that commits take in turn. A read takes it only to
/// learn where the journal ends.
/// </summary>
internal sealed class MarketState(string market, Service service)
{
    public string Market => market;

    public SemaphoreSlim Lock { get; } = new(1);

    /// <summary>
    /// Null until the journal is first read, and again whenever the replica may differ from the database.
    /// </summary>
    public Replica? Replica { get; private set; }

    /// <summary>
    /// The latest commit that this process knows the database to have made. It outlives the replica, since a failover
    /// that loses commits can also fail the commit in hand.
    /// </summary>
    public Commit Seen { get; set; } = Commit.None;

    /// <summary>The latest parcel that could not be applied. It may have been applied since.</summary>
    public ParcelFailure? Failure { get; set; }

    /// <summary>When this state was last asked for, as a timestamp of the node's clock.</summary>
    public long LastUsed { get; set; }

    /// <summary>When work on this market last ran out of memory, as a timestamp of the node's clock.</summary>
    public long? RanOutOfMemory { get; set; }

    /// <summary>Makes the next read or commit start again from the stored summary.</summary>
    public void DiscardReplica() => Replica = null;

    /// <summary>What shows that the journal was rewound, unless that is on record or was recovered from.</summary>
    public string? NewEvidenceOfRewind(Head head)
    {
        if (head.Seq == Journal.Dropped || head.Rewind.Length > 0)
        {
            return null;
        }

        if (head.IsRestored)
        {
            return $"The journal of {service.Name} was restored from a dump, and ended at {CloudEvent.Timestamp(head.Last.At)}.";
        }

        var isRecoveredSince = head.Last.Recovery > Seen.Recovery;
        return head.HasSeenCommit || isRecoveredSince
            ? null
            : $"The journal of {service.Name} has lost its commit of {CloudEvent.Timestamp(Seen.At)}, and perhaps earlier ones.";
    }

    /// <summary>Brings the replica up to the journal's head. The caller holds <see cref="Lock"/>.</summary>
    public Replica CatchUp(Node node, Head head)
    {
        var replica = Replica ?? new Replica(node, market, head);
        replica.CatchUp(head);
        Seen = head.Last;
        Replica = replica;
        return replica;
    }

    /// <summary>Throws unless this build may work on the journal, and forgets a replica of a history that it has lost.</summary>
    public void RequireUsable(Head head)
    {
        var isNewer = head.Last.RulesVersion > RulesVersion.Current;
        if (isNewer || !head.HasSeenCommit || head.Seq < Replica?.Summary.Seq || head.Seq == Journal.Dropped)
        {
            DiscardReplica();
        }

        if (head.Seq == Journal.Dropped)
        {
            throw Refusal.NotFound($"Market '{market}' was deleted.");
        }

        if (isNewer)
        {
            throw UnfitReplicaException.StoreIsNewer(
                $"release {head.Last.Release} wrote market '{market}' under rules version {head.Last.RulesVersion}"
            );
        }
    }
}

internal sealed record ParcelFailure(string Sender, long Recovery, long Number, string Cause);
