using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>The definitions that commitments, testing and charges must read alike.</summary>
public partial class Holding
{
    /// <summary>C, summed over products.</summary>
    public decimal CommitmentMw => Commitments.Sum(commitment => commitment.Mw.Number);

    public decimal FrrMw => Owned is null ? 0 : Owned.FrrMw.Number;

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

    public decimal PositionMw(decimal factor) => PositionOf(Owned.IcapMw, Owned.FrrMw, Owned.UnofferedMw, factor);

    /// <summary>Attachment DD 8.1: S = max(0, C - position).</summary>
    public decimal ShortageMw(decimal factor) =>
        CommitmentMw.Exceeds(0) ? CommitmentMw.ExcessOver(PositionMw(factor)) : 0;
}
