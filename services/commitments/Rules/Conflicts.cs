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
                yield return Problem.At(row.Fact, "start", message, row.Days.Intersect(first.Days));
            }
        }

        if (account.Amendments.Count > 0 && Oversold(account, day) is { } oversold)
        {
            yield return oversold;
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
    private static Problem? Oversold(Account account, DateOnly day) =>
        0m.Exceeds(
            account.Capacity.Where(row => row.Days.Contains(day)).Sum(row => row.IcapMw) + account.TransferredMw(day)
        )
        && account.Amendments.FindLast(filing =>
            filing is UnitTransfer { SenderUnknown: false }
            && filing.Seller == account.Seller
            && filing.Days!.Value.Contains(day)
        )
            is { } sale
            ? Problem.At(
                sale.Fact,
                "icap_mw",
                $"this approved transfer takes {account.Seller} past the ICAP that it owns of {sale.Resource}{(account.Capacity.Count == 0 ? SenderHint : "")}",
                sale.Days
            )
            : null;

    private static Problem? Of(Movement lowering, Resource resource, Account account, DateOnly day)
    {
        var (mw, seller, product) = ((-lowering.Mw).InWords(), account.Seller, lowering.Product.Name());
        return lowering.Kind switch
        {
            MovementKind.TransferOut
                when !lowering.IsUnchecked && IsNegative(other => other.Auction == lowering.Auction) => At(
                "ucap_mw",
                $"this transfer of {mw} MW takes {seller} past what it holds of {resource.Id} as {product} from auction {lowering.Auction}"
                    + (account.Movements.Exists(other => other.Kind == MovementKind.Cleared) ? "" : SenderHint)
            ),
            MovementKind.Relief when !resource.Type.ReducesLoad => At(
                "resource",
                $"{resource.Id} is of type {resource.Type.Name()}; only demand and energy efficiency get relief (Attachment DD 8.4)"
            ),
            MovementKind.Relief when IsNegative(other => other.Kind != MovementKind.ReplacedAway) => At(
                    "ucap_mw",
                    $"this relief of {mw} MW takes {seller} past its {product} commitment on {resource.Id} on some days, when only what it holds is relieved"
                )
                .AsWarning(),
            MovementKind.ReplacedAway
                when IsNegative(_ => true) && !IsNegative(other => other.Kind != MovementKind.ReplacedAway) => At(
                    "ucap_mw",
                    $"this approved replacement takes {seller} past its {product} commitment on {resource.Id}, which counts as zero"
                )
                .AsWarning(),
            _ => null,
        };

        Problem At(string column, string message) => Problem.At(lowering.Fact, column, message, lowering.Days);

        bool IsNegative(Func<Movement, bool> counts) =>
            0m.Exceeds(
                account
                    .Movements.Where(other =>
                        other.Product == lowering.Product && other.IsInForce(day) && counts(other)
                    )
                    .Sum(other => other.Mw)
            );
    }
}
