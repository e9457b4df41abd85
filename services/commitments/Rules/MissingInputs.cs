using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>What must be known before a filing can be judged. A rule that cannot tell says so here, and counts as not broken.</summary>
public sealed class MissingInputs
{
    /// <summary>The first thing found missing.</summary>
    public string? WaitsFor { get; private set; }

    public static List<Reason> Broken(params IEnumerable<(string Code, string? Breach)> rules) =>
        [
            .. rules
                .Where(rule => rule.Breach is not null)
                .Select(rule => new Reason { Code = rule.Code, Message = rule.Breach }),
        ];

    /// <summary>Returns no breach, so that a rule can end with it.</summary>
    public string? Wait(string cause)
    {
        WaitsFor ??= cause;
        return null;
    }

    public string? WaitForThirdAuction(DeliveryYear year) =>
        Wait($"It depends on the date of the Third Incremental Auction for {year}. Supply third_auction in schedule.");

    public bool IsDecided(string? undecidedBy)
    {
        WaitsFor ??= undecidedBy is null ? null : $"Request {undecidedBy} comes first, and cannot be judged yet.";
        return undecidedBy is null;
    }

    /// <summary>Null, and waited for, where it is missing.</summary>
    public decimal? FactorOf(Ledger ledger, DateOnly day)
    {
        var year = DeliveryYear.Of(day);
        var factor = ledger.File.FactorOf(year)!;
        WaitsFor ??= factor.Final is null
            ? $"{ledger.File.Id} has no UCAP factor for {year}. Supply {factor.FinalLacks}."
            : null;
        return factor.Final?.Number;
    }

    /// <summary>Position - C, which is negative when short. Null where it cannot be known yet, and <paramref name="withoutRow"/> without a capacity row.</summary>
    public decimal? AvailableMw(Ledger ledger, string seller, DateOnly day, decimal? withoutRow = 0)
    {
        var account = ledger[seller];
        var owned = account.CapacityOn(day);
        if (owned.Count == 0)
        {
            WaitsFor ??= withoutRow is null ? $"{seller} has no capacity row for {ledger.File.Id} on {day:O}." : null;
            return account.Awaited.Exists(days => days.Contains(day)) && !IsDecided(account.UndecidedBy(day))
                ? null
                : withoutRow;
        }

        WaitsFor ??= owned.Count > 1 ? $"The capacity rows of {ledger.File.Id} overlap on {day:O}." : null;
        return owned.Count == 1 && FactorOf(ledger, day) is { } factor && IsDecided(account.UndecidedBy(day))
            ? account.AvailableMw(day, owned[0], factor)
            : null;
    }
}
