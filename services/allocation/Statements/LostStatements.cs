using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation.Statements;

/// <summary>
/// Stores billing's copies of the statements that a rewind took from the database. The next close then goes on from
/// their numbers, and bills only the difference from them.
/// </summary>
internal sealed class LostStatements(StatementStore store, string market)
{
    /// <summary>Returns the number of the last statement.</summary>
    public async Task<long> PutBackAsync(RecoverRequest request)
    {
        foreach (var copy in request.Statements.OrderBy(copy => copy.Number))
        {
            // The API can add this to a statement, of which it is no part.
            copy.SupersededBy = 0;
            if (await store.GetAsync(copy.Number) is not { } stored)
            {
                await RequireNextAsync(copy);
                await store.AddAsync([copy]);
            }
            else if (!stored.Equals(copy))
            {
                throw Refusal.NotNow($"Statement {copy.Number} is stored, and billing's copy differs from it.");
            }
        }

        var last = await store.LastNumberAsync();
        return request.BilledThrough <= last ? last : throw Missing(last + 1, request.BilledThrough);
    }

    private static Grpc.Core.RpcException Missing(long first, long last) =>
        Refusal.NotNow(
            $"The database has lost statements {first} to {last}, and a close would bill them again. Give billing's copies, or have billing reverse all from {first} on."
        );

    private async Task RequireNextAsync(Statement copy)
    {
        if (copy.Market != market)
        {
            throw Refusal.Invalid($"Statement {copy.Number} is of market '{copy.Market}', not '{market}'.");
        }

        var next = await store.LastNumberAsync() + 1;
        if (copy.Number > next)
        {
            throw Missing(next, copy.Number - 1);
        }

        var before = copy.Supersedes == 0 ? null : await store.GetAsync(copy.Supersedes);
        var isSameParty =
            before is null || (before.Period == copy.Period && before.Role == copy.Role && before.Party == copy.Party);
        var follows =
            copy.Number == next
            && isSameParty
            && copy.Version == (before?.Version ?? 0) + 1
            && copy.BilledBefore == (before?.Total ?? $"{default(Money)}");
        if (!follows)
        {
            throw Refusal.Invalid($"Statement {copy.Number} does not follow from the statements that are stored.");
        }

        if (!IsWhole(copy))
        {
            throw Refusal.Invalid(
                $"Statement {copy.Number} does not add up. Give it as it was issued, with its lines."
            );
        }
    }

    /// <summary>
    /// Later closes bill against a statement's totals, so a copy that was cut or mistyped is refused.
    /// </summary>
    private static bool IsWhole(Statement copy)
    {
        try
        {
            var total = Money.Parse(copy.Total);
            var hasLines = copy.Lines.Count + copy.Credits.Count + copy.Instalments.Count > 0 || total == default;
            return hasLines
                && total == Money.Sum(copy.Charges.Select(charge => Money.Parse(charge.Total)))
                && total == Money.Parse(copy.BilledBefore) + Money.Parse(copy.Difference);
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return false;
        }
    }
}
