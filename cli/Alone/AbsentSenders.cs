using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Market;

namespace Capsettle.Cli.Alone;

/// <summary>A seller knows what it received, but not what the sender held. Where the case does hold that, the transfer is still checked.</summary>
internal static class AbsentSenders
{
    public static void Mark(string seller, List<Fact> facts, Findings findings)
    {
        var cleared = facts
            .Select(fact => fact.Commitments)
            .OfType<CommitmentFact>()
            .Select(row => (row.Resource, row.Seller, DeliveryYear.Parse(row.DeliveryYear)))
            .ToHashSet();
        foreach (
            var row in facts
                .Select(fact => fact.Transfers)
                .OfType<TransferFact>()
                .Where(row => row.FromSeller != seller)
        )
        {
            row.SenderUnknown |= new DateSpan(row.Start.ToDate(), row.End.ToDate())
                .Years()
                .Any(year => !cleared.Contains((row.Resource, row.FromSeller, year)));
        }

        var sales = facts.FindAll(fact => fact.UnitTransfers is not null);
        var owners = facts
            .Select(fact => fact.Capacity)
            .OfType<CapacityFact>()
            .Select(row => (row.Resource, row.Seller))
            .Concat(sales.Select(fact => (fact.UnitTransfers.Resource, fact.UnitTransfers.ToSeller)))
            .ToHashSet();
        var approvals = facts.Select(fact => fact.Approvals?.Id).ToHashSet();
        foreach (var (origin, row) in sales.Select(fact => (fact.Origin, fact.UnitTransfers)))
        {
            row.SenderUnknown |= row.FromSeller != seller && !owners.Contains((row.Resource, row.FromSeller));
            if (row.SenderUnknown && row.ToSeller == seller && !row.Approved && !approvals.Contains(row.Id))
            {
                findings.Warn(
                    TableFacts.At(
                        origin,
                        "approved",
                        $"the case lacks {row.FromSeller}'s capacity in {row.Resource}, so this transfer is rejected. Mark it approved if PJM approved it."
                    )
                );
            }
        }
    }
}
