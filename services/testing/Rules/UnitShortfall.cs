using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules;

/// <summary>ICAP that one seller has committed from a unit, through the auctions or an FRR plan.</summary>
public sealed record Stake(string Seller, Basis Basis, decimal IcapMw, string FrrZone = "")
{
    public Shortfall Fails(Charge charge, DateSpan days, decimal? ucap) =>
        new()
        {
            Charge = charge.Name(),
            Seller = Seller,
            Basis = Basis.Name(),
            Days = days,
            Mw = ucap,
            FrrZone = FrrZone,
        };
}

public static class UnitShortfall
{
    /// <summary>Attachment DD 7.1(b-1): a unit's shortfall falls on its sellers pro rata, and is converted to UCAP.</summary>
    public static IEnumerable<Shortfall> Split(
        decimal icapShort,
        IReadOnlyList<Stake> stakes,
        decimal factor,
        DateSpan days
    )
    {
        var committed = stakes.Sum(stake => stake.IcapMw);
        return stakes
            .Where(stake => icapShort > 0 && stake.IcapMw > 0)
            .Select(stake => stake.Fails(Charge.RatingTest, days, icapShort * (stake.IcapMw / committed) * factor));
    }

    /// <summary>Marks days whose shortfall a gap hides, so that charges does not take them for days without one.</summary>
    public static IEnumerable<Shortfall> Hidden(Charge charge, IEnumerable<Holding> holdings, DateSpan days) =>
        holdings
            .Where(holding => holding.IsCommitted)
            .Select(holding => holding.Seller)
            .Distinct()
            .Select(seller => new Stake(seller, Basis.Rpm, 0).Fails(charge, days, null));
}
