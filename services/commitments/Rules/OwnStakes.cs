using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// A test is of the whole resource, so one owner's rows alone can pass a test that all the owners together fail.
/// In a market of one seller's own facts, each of its tested resources is therefore watched for signs of a co-owner.
/// </summary>
public static class OwnStakes
{
    /// <summary>A warning at the first transfer from an absent sender, who may still own a part.</summary>
    public static Problem? SignOfCoOwner(ResourceFile file)
    {
        if (WatchedFor(file) is not { } own)
        {
            return null;
        }

        if (file.Transfers.FirstOrDefault(file.LacksSenderOf) is { } transfer)
        {
            var sign = $"the case lacks what {transfer.FromSeller} cleared on {file.Id}";
            return own.SignOfCoOwner(transfer.Fact, "from_seller", sign);
        }

        if (file.Amendments.OfType<UnitTransfer>().FirstOrDefault(file.LacksSenderOf) is { } sale)
        {
            return own.SignOfCoOwner(sale.Fact, "from_seller", $"the case lacks what {sale.Seller} owns of {file.Id}");
        }

        return null;
    }

    /// <summary>What other services' facts are held against. Null where a transfer is already a sign: one is enough.</summary>
    public static OwnStake? Of(ResourceFile file)
    {
        if (WatchedFor(file) is not { } own || SignOfCoOwner(file) is not null)
        {
            return null;
        }

        var stake = new OwnStake { Resource = file.Id, Seller = own.Seller };
        if (file.Capacity.Count > 0)
        {
            stake.MostOwnedMw[file.Year.StartYear] = MostOwnedMw(file.Capacity, file.Year);
        }

        return stake;
    }

    private static OwnSeller? WatchedFor(ResourceFile file)
    {
        if (file is not { OwnSeller: { } own, Resource.Type: var type })
        {
            return null;
        }

        var sharesTest = type.IsTested || type == ResourceType.Demand;
        return sharesTest && file.IsOwnedBy(own.Seller) ? own : null;
    }

    /// <summary>On the year's best day, so that a derate is no sign. The sum can rise only where a row starts.</summary>
    private static decimal MostOwnedMw(IReadOnlyList<Capacity> capacity, DeliveryYear year) =>
        capacity
            .Select(row => row.Days.Intersect(year.Days))
            .OfType<DateSpan>()
            .Max(days => capacity.Where(row => row.Days.Contains(days.Start)).Sum(row => row.IcapMw));
}
