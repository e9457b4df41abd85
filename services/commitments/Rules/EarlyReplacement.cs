using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>Manual 18, 8.9: replacement before the year's factors are locked.</summary>
public static class EarlyReplacement
{
    private static readonly string[] Reasons = ["deactivation", "withdrawal", "delay", "departed_load"];
    private static readonly string[] Manual18Reasons = [.. Reasons, "status_removal", "external_sale"];

    /// <summary>Such a request bars its generator from being a source, or its departed sites from registering, for the year.</summary>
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
        var (reasons, cutOff, isManual18) = (
            ReasonsOf(year, rulebook),
            rulebook.EarlyCutOff(year),
            rulebook.Follows(year, RuleOption.EarlyReplacement)
        );
        if (reasons.Contains(request.EarlyReason))
        {
            return null;
        }

        if (request.Submitted.Day < cutOff)
        {
            var hasOutageRate = source.Type is { ReducesLoad: false };
            return !hasOutageRate && !isManual18
                ? null
                : $"Before {cutOff:O} a request needs an early_reason of {string.Join(", ", reasons)}{(request.EarlyReason.Length > 0 ? $", not '{request.EarlyReason}'" : "")}.";
        }

        var isAfterAuction = rulebook.IsAfterThirdAuction(year, request.Submitted.Day);
        return !isManual18
            || isAfterAuction == true
            || !ledger.File.Resource!.Type.IsGenerator
            || BeyondShortage(request, ledger, missingInputs) is not { } breach
                ? null
            : isAfterAuction is null ? missingInputs.WaitForThirdAuction(year)
            : breach;
    }

    private static string[] ReasonsOf(DeliveryYear year, Rulebook rulebook) =>
        rulebook.Follows(year, RuleOption.EarlyReplacement) ? Manual18Reasons : Reasons;

    /// <summary>The early_replacement option: until the Third Incremental Auction a generator is replaced only up to its shortage, on every day.</summary>
    private static string? BeyondShortage(Request request, Ledger ledger, MissingInputs missingInputs)
    {
        foreach (
            var day in request.Days is { } days
                ? request.DaysInForce(ledger[request.Seller].Stretches(days, bySeason: true))
                : []
        )
        {
            if (
                -missingInputs.AvailableMw(ledger, request.Seller, day, withoutRow: null) is { } shortage
                && request.Mw.Exceeds(Math.Max(0, shortage))
            )
            {
                return $"Until the Third Incremental Auction a generator is replaced only up to its shortage, unless there is an early_reason. On {day:O} {ledger.File.Id} is {Math.Max(0, shortage).InWords()} MW short.";
            }
        }

        return null;
    }
}
