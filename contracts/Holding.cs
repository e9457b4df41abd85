using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>The definitions that commitments, testing and charges must read alike.</summary>
public partial class Holding
{
    /// <summary>C, summed over products.</summary>
    public decimal CommitmentMw => Commitments.Sum(commitment => commitment.Mw.Number);

    public decimal FrrMw => Owned is null ? 0 : Owned.FrrMw.Number;

    public decimal IcapMw => Owned is null ? 0 : Owned.IcapMw.Number;

    /// <summary>In an emergency, output counts only for a seller with ICAP or a commitment.</summary>
    public bool IsStake => IsCommitted || IcapMw > 0;

    /// <summary>Whether anything may be owed on these days, through the auctions or an FRR plan.</summary>
    public bool IsCommitted => Undecided || CommitmentMw.Exceeds(0) || FrrMw > 0;

    /// <summary>Whether the facts of these days say enough to settle them, given a factor.</summary>
    public bool IsKnown => !Undecided && (Owned is not null || !IsCommitted);

    /// <summary>The position: max(0, ICAP owned - FRR ICAP - unoffered ICAP) x f.</summary>
    public static decimal PositionOf(decimal icap, decimal frr, decimal unoffered, decimal factor) =>
        Math.Max(0, icap - frr - unoffered) * factor;

    /// <summary>
    /// Manual 18, 8.4A: K, what an emergency holds the seller to. It is C plus FRR ICAP x f, and null where a gap hides it.
    /// </summary>
    public decimal? CommittedMw(decimal? factor)
    {
        if (!IsKnown)
        {
            return null;
        }

        return FrrMw == 0 ? CommitmentMw : CommitmentMw + (FrrMw * factor);
    }

    /// <summary>K / f, which a resource that reduces load is expected to give. Null where a gap or a factor of 0 hides it.</summary>
    public decimal? CommittedIcapMw(decimal? factor)
    {
        var ucapMw = CommittedMw(factor);
        if (ucapMw == 0)
        {
            return 0;
        }

        return factor > 0 ? ucapMw / factor : null;
    }

    /// <summary>Owners share a resource's output by the ICAP that they own. Our reading: where that is zero in all, by K.</summary>
    /// <param name="stakes">Every stake in the resource on one day, this one among them.</param>
    public decimal? ShareAmong(List<Holding> stakes, decimal? factor)
    {
        if (!stakes.TrueForAll(other => other.IsKnown))
        {
            return null;
        }

        var icapMw = stakes.Sum(other => other.IcapMw);
        if (icapMw > 0)
        {
            return IcapMw / icapMw;
        }

        var committed = stakes.ConvertAll(other => other.CommittedMw(factor));
        if (committed.Contains(null))
        {
            return null;
        }

        return committed.Sum() > 0 ? CommittedMw(factor) / committed.Sum() : 0;
    }

    public decimal PositionMw(decimal factor) => PositionOf(Owned.IcapMw, Owned.FrrMw, Owned.UnofferedMw, factor);

    /// <summary>Attachment DD 8.1: S = max(0, C - position).</summary>
    public decimal ShortageMw(decimal factor) =>
        CommitmentMw.Exceeds(0) ? CommitmentMw.ExcessOver(PositionMw(factor)) : 0;
}
