using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>What a type of resource may not do, or what is not settled here. Each is refused by name.</summary>
public static class Exclusions
{
    public static IEnumerable<Problem> On(Resource resource, Account account, DateOnly day)
    {
        if (resource.Type == ResourceType.PriceResponsiveDemand)
        {
            return OfPrd(resource, account, day);
        }

        var isTooEarly = resource.Type == ResourceType.Der && !DeliveryYear.Of(day).HasDerAggregations;
        return isTooEarly ? OfEarlyDer(resource, account, day) : [];
    }

    private static IEnumerable<Problem> OfPrd(Resource resource, Account account, DateOnly day)
    {
        var what = $"{resource.Id} is price responsive demand";
        foreach (var row in account.CapacityOn(day).Where(row => row.FrrMw > 0))
        {
            yield return Refused(
                resource,
                row.Fact,
                row.Days,
                "frr_mw",
                $"{what}, which is not settled in an FRR plan"
            );
        }

        var received = account.Movements.Where(movement => movement.Kind == MovementKind.TransferIn);
        foreach (var transfer in received.Where(movement => movement.Days.Contains(day)))
        {
            yield return Refused(
                resource,
                transfer.Fact,
                transfer.Days,
                "resource",
                $"{what}, and a transfer of that is not settled. Give each seller its own row in commitments"
            );
        }
    }

    private static IEnumerable<Problem> OfEarlyDer(Resource resource, Account account, DateOnly day)
    {
        var message = $"{resource.Id} is of type der, which may be committed only from 2028/2029";
        var inPlan = account.CapacityOn(day).Where(row => row.FrrMw > 0).Select(row => (row.Fact, row.Days));
        var committed = account
            .Movements.Where(movement => movement.Mw > 0 && movement.Days.Contains(day))
            .Select(movement => (movement.Fact, movement.Days));
        return committed.Concat(inPlan).Select(row => Refused(resource, row.Fact, row.Days, "resource", message));
    }

    private static Problem Refused(Resource resource, Source fact, DateSpan days, string column, string message) =>
        Problem.At(fact, column, message, days).Withholding(InDoubt.Position(resource.Id, days));
}
