using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>The location option: after the Third Incremental Auction a parent LDA may replace a child, while the posted import capability lasts.</summary>
public sealed class Imports(Rulebook rulebook)
{
    private readonly Dictionary<ImportCapability, Stock> stocks = [];

    /// <summary>Our reading: a request draws on every LDA that it enters and that has a posted capability.</summary>
    public IEnumerable<Stock> DrawnOn(DeliveryYear year, Supply source, Resource replaced) =>
        rulebook.Imports.Count == 0
            ? []
            : from lda in rulebook.LdasEntered(year, source.Lda, replaced.Lda)
            from posted in rulebook.Imports
            where posted.Year == year && posted.Lda == lda
            select stocks.GetValueOrDefault(posted) ?? (stocks[posted] = new Stock(lda, year.Days, posted.Mw));

    /// <summary>For a source outside the replaced resource's LDA.</summary>
    public string? Breach(Request request, Supply source, Resource replaced, MissingInputs missingInputs)
    {
        var outside = $"{source.Name} is in {source.Lda}, which is not inside {replaced.Id}'s LDA, {replaced.Lda}";
        if (
            request.Days is not { } days
            || DeliveryYear.Of(days.Start) is var year
                && rulebook.LdasEntered(year, source.Lda, replaced.Lda).Count == 0
        )
        {
            return $"{outside}.";
        }

        var isAfterAuction = rulebook.IsAfterThirdAuction(year, request.Submitted.Day);
        if (isAfterAuction == false)
        {
            return $"{outside}, and a parent LDA may replace a child only after the Third Incremental Auction.";
        }

        var capabilities = DrawnOn(year, source, replaced).ToList();
        foreach (
            var (capability, day) in capabilities.SelectMany(
                capability => request.DaysInForce(capability.Stretches(days)),
                (capability, day) => (capability, day)
            )
        )
        {
            if (
                missingInputs.IsDecided(capability.UndecidedBy(day))
                && capability.LeftMw(day) is var left
                && request.Mw.Exceeds(left)
            )
            {
                return $"{outside}, and on {day:O} {capability.Holder} can import {Math.Max(0, left).InWords()} MW more, less than the {request.Mw.InWords()} MW requested.";
            }
        }

        return capabilities.Count == 0
                ? missingInputs.Wait(
                    $"It imports from {source.Lda} into {replaced.Lda}. Supply the remaining capability for {year} in import_capability, 0 if there is none."
                )
            : isAfterAuction is null ? missingInputs.WaitForThirdAuction(year)
            : null;
    }
}
