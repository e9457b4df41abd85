using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Facts that cannot all be true. Unless it is a warning, a conflict withholds the days that it touches.</summary>
public static class Conflicts
{
    private const string SenderHint = ". If the sender's own rows are not yours to give, set sender_unknown";

    /// <summary>The conflicts in one account on one day. The day is no part of the message, so a long conflict is reported once.</summary>
    public static IEnumerable<Problem> On(Resource resource, Account account, DateOnly day)
    {
        if (account.Capacity.Count > 1 && account.CapacityOn(day) is [var first, .. var others])
        {
            foreach (var row in others)
            {
                var message = $"{row.Days} overlaps {account.Seller}'s row for {first.Days} ({first.Fact.Origin})";
                var shared = row.Days.Intersect(first.Days);
                yield return Problem
                    .At(row.Fact, "start", message, shared)
                    .Withholding(InDoubt.Position(resource.Id, shared, account.Seller));
            }
        }

        if (account.Amendments.Count > 0 && Oversold(account, day) is { } oversold)
        {
            yield return oversold;
        }

        foreach (var refused in Exclusions.On(resource, account, day))
        {
            yield return refused;
        }

        foreach (var movement in account.Movements)
        {
            if (movement.Mw < 0 && movement.IsInForce(day) && Of(movement, resource, account, day) is { } problem)
            {
                yield return problem;
            }
        }
    }

    /// <summary>Only an approved transfer can do this: the others are held to what is available.</summary>
    private static Problem? Oversold(Account account, DateOnly day)
    {
        var ownedMw = account.Capacity.Where(row => row.Days.Contains(day)).Sum(row => row.IcapMw);
        var sale = account.Amendments.FindLast(filing =>
            filing is UnitTransfer { SenderUnknown: false }
            && filing.Seller == account.Seller
            && filing.Days!.Value.Contains(day)
        );
        if (sale is null || account.LacksIcap || (ownedMw + account.TransferredMw(day)).IsAtLeast(0))
        {
            return null;
        }

        var hint = account.Capacity.Count == 0 ? SenderHint : "";
        var message =
            $"this approved transfer takes {account.Seller} past the ICAP that it owns of {sale.Resource}{hint}";
        return Problem
            .At(sale.Fact, "icap_mw", message, sale.Days)
            .Withholding(InDoubt.Position(sale.Resource, sale.Days, account.Seller));
    }

    private static Problem? Of(Movement lowering, Resource resource, Account account, DateOnly day)
    {
        var mw = (-lowering.Mw).InWords();
        var seller = account.Seller;
        var product = lowering.Product.Name();
        switch (lowering.Kind)
        {
            case MovementKind.TransferOut
                when !lowering.IsUnchecked && IsNegative(other => other.Auction == lowering.Auction):
            {
                var hint = account.Movements.Exists(other => other.Kind == MovementKind.Cleared) ? "" : SenderHint;
                var message =
                    $"this transfer of {mw} MW takes {seller} past what it holds of {resource.Id} "
                    + $"as {product} from auction {lowering.Auction}{hint}";

                // Without any clearing behind the transfer, the likely fault is a missing one, and that lasts all year.
                var hasClearing = account.Movements.Exists(other =>
                    other.Kind == MovementKind.Cleared && other.Auction == lowering.Auction && other.Days.Contains(day)
                );
                var days = hasClearing ? lowering.Days : DeliveryYear.Of(day).Days;
                return At("ucap_mw", message).Withholding(InDoubt.Position(resource.Id, days, seller));
            }

            case MovementKind.TransferOut when !lowering.IsUnchecked && IsNegative(IsAtSamePrice):
            {
                var price = lowering.OwnPrice is { } own ? $"${own.ToText()}" : "the auction's price";
                var message =
                    $"{seller} does not hold {mw} MW of {resource.Id} at {price}, so this transfer changes the "
                    + "weighted price of what it keeps; give the price of the MW that move";
                return At("price", message).AsWarning();
            }

            case MovementKind.Relief when !resource.Type.ReducesLoad:
            {
                var message =
                    $"{resource.Id} is of type {resource.Type.Name()}; "
                    + "only demand and energy efficiency get relief (Attachment DD 8.4)";
                return At("resource", message).Withholding(InDoubt.Position(resource.Id, lowering.Days, seller));
            }

            case MovementKind.Relief when IsNegative(IsNotReplacedAway):
            {
                var message =
                    $"this relief of {mw} MW takes {seller} past its {product} commitment on {resource.Id} "
                    + "on some days, when only what it holds is relieved";
                return At("ucap_mw", message).AsWarning();
            }

            case MovementKind.ReplacedAway when IsNegative(_ => true) && !IsNegative(IsNotReplacedAway):
            {
                var message =
                    $"this approved replacement takes {seller} past its {product} commitment on {resource.Id}, "
                    + "which counts as zero";
                return At("ucap_mw", message).AsWarning();
            }

            default:
                return null;
        }

        static bool IsNotReplacedAway(Movement movement) => movement.Kind != MovementKind.ReplacedAway;

        bool IsAtSamePrice(Movement other) => other.Auction == lowering.Auction && other.OwnPrice == lowering.OwnPrice;

        Problem At(string column, string message) => Problem.At(lowering.Fact, column, message, lowering.Days);

        bool IsNegative(Func<Movement, bool> counts)
        {
            var inForce = account.Movements.Where(other => other.Product == lowering.Product && other.IsInForce(day));
            return inForce.Where(counts).Sum(other => other.Mw).IsBelow(0);
        }
    }
}
