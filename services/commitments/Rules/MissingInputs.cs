using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// What must be known before a filing can be judged. A rule that cannot tell says so here, and counts as not broken.
/// </summary>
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

    /// <summary>
    /// Notes that the filing must wait, and why. It returns no breach, so that a rule can end with it.
    /// </summary>
    public string? Wait(string cause)
    {
        WaitsFor ??= cause;
        return null;
    }

    public string? WaitForThirdAuction(DeliveryYear year) =>
        Wait($"It depends on the date of the Third Incremental Auction for {year}. Supply third_auction in schedule.");

    /// <summary>Whether no earlier request leaves a day undecided. If one does, the filing waits for it.</summary>
    public bool IsDecided(string? undecidedBy)
    {
        if (undecidedBy is not null)
        {
            Wait($"Request {undecidedBy} comes first, and cannot be judged yet.");
        }

        return undecidedBy is null;
    }

    /// <summary>A resource's final UCAP factor. Where it is missing this is null, and the filing waits.</summary>
    public decimal? FactorOf(Ledger ledger, DateOnly day)
    {
        var year = DeliveryYear.Of(day);
        var factor = ledger.File.FactorOf(year)!;
        if (factor.Final is null)
        {
            Wait($"{ledger.File.Id} has no UCAP factor for {year}. Supply {factor.FinalLacks}.");
        }

        return factor.Final?.Number;
    }

    /// <summary>
    /// A seller's position less its commitment, which is negative when it is short. Null where that cannot be known
    /// yet.
    /// </summary>
    /// <param name="withoutRow">The answer for a day without a capacity row. If null, the filing waits for one.</param>
    public decimal? AvailableMw(Ledger ledger, string seller, DateOnly day, decimal? withoutRow = 0)
    {
        var account = ledger[seller];
        var owned = account.CapacityOn(day);
        if (owned.Count == 0)
        {
            // A committed day without a row is a gap, and must not count as a day on which nothing is owned.
            if (withoutRow is null || account.Commitments(day).Any())
            {
                Wait($"{seller} has no capacity row for {ledger.File.Id} on {day:O}.");
                return null;
            }

            var mayReceiveIcap = account.Awaited.Exists(days => days.Contains(day));
            return mayReceiveIcap && !IsDecided(account.UndecidedBy(day)) ? null : withoutRow;
        }

        if (owned.Count > 1)
        {
            Wait($"The capacity rows of {ledger.File.Id} overlap on {day:O}.");
            return null;
        }

        if (FactorOf(ledger, day) is not { } factor || !IsDecided(account.UndecidedBy(day)))
        {
            return null;
        }

        return account.AvailableMw(day, owned[0], factor);
    }
}
