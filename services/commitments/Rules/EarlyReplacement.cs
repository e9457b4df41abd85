using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.8: replacement before the year's factors are locked.</summary>
public static class EarlyReplacement
{
    private static readonly string[] Reasons = ["deactivation", "withdrawal", "delay", "departed_load"];
    private static readonly string[] Manual18Reasons = [.. Reasons, "status_removal", "external_sale"];

    /// <summary>
    /// A request that is early for a reason bars its generator from being a source, or its departed sites from
    /// registering, for the year.
    /// </summary>
    public static bool IsEarlyForAReason(Request request, DeliveryYear year, Rulebook rulebook) =>
        request.Submitted.Day < rulebook.EarlyCutOff(year) && ReasonsOf(year, rulebook).Contains(request.EarlyReason);

    public static string? Breach(
        Request request,
        DeliveryYear year,
        Ledger ledger,
        Supply source,
        Rulebook rulebook,
        MissingInputs missingInputs
    )
    {
        var reasons = ReasonsOf(year, rulebook);
        if (reasons.Contains(request.EarlyReason))
        {
            return null;
        }

        var cutOff = rulebook.EarlyCutOff(year);
        var isManual18 = rulebook.Follows(year, RuleOption.EarlyReplacement);
        if (request.Submitted.Day < cutOff)
        {
            // A buy bid, demand and energy efficiency have no outage rate, so by default they need no reason.
            var hasOutageRate = source.Type is { ReducesLoad: false };
            if (!hasOutageRate && !isManual18)
            {
                return null;
            }

            var given = request.EarlyReason.Length > 0 ? $", not '{request.EarlyReason}'" : "";
            return $"Before {cutOff:O} a request needs an early_reason of {string.Join(", ", reasons)}{given}.";
        }

        var isAfterAuction = rulebook.IsAfterThirdAuction(year, request.Submitted.Day);
        var mayBeHeldToShortage = isManual18 && ledger.File.Resource!.Type.IsGenerator && isAfterAuction != true;
        if (!mayBeHeldToShortage || BeyondShortage(request, ledger, missingInputs) is not { } breach)
        {
            return null;
        }

        return isAfterAuction is null ? missingInputs.WaitForThirdAuction(year) : breach;
    }

    private static string[] ReasonsOf(DeliveryYear year, Rulebook rulebook) =>
        rulebook.Follows(year, RuleOption.EarlyReplacement) ? Manual18Reasons : Reasons;

    /// <summary>
    /// The early_replacement option: until the Third Incremental Auction a generator is replaced only up to its
    /// shortage, on every day.
    /// </summary>
    private static string? BeyondShortage(Request request, Ledger ledger, MissingInputs missingInputs)
    {
        if (request.Days is not { } days)
        {
            return null;
        }

        foreach (var day in request.DaysInForce(ledger[request.Seller].Stretches(days, bySeason: true)))
        {
            if (missingInputs.AvailableMw(ledger, request.Seller, day, withoutRow: null) is not { } availableMw)
            {
                continue;
            }

            var shortageMw = Math.Max(0, -availableMw);
            if (request.Mw.Exceeds(shortageMw))
            {
                return "Until the Third Incremental Auction a generator is replaced only up to its shortage, "
                    + "unless there is an early_reason. "
                    + $"On {day:O} {ledger.File.Id} is {shortageMw.InWords()} MW short.";
            }
        }

        return null;
    }
}
