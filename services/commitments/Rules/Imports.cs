using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// The location option: after the Third Incremental Auction a parent LDA may replace a child, while the posted import
/// capability lasts.
/// </summary>
public sealed class Imports(Rulebook rulebook)
{
    private readonly Dictionary<ImportCapability, Stock> stocks = [];

    /// <summary>Our reading: a request draws on every LDA that it enters and that has a posted capability.</summary>
    public IEnumerable<Stock> DrawnOn(DeliveryYear year, Supply source, Resource replaced)
    {
        if (rulebook.Imports.Count == 0)
        {
            return [];
        }

        return from lda in rulebook.LdasEntered(year, source.Lda, replaced.Lda)
            from posted in rulebook.Imports
            where posted.Year == year && posted.Lda == lda
            select StockOf(posted);
    }

    /// <summary>Why a source outside the replaced resource's LDA may not be used, or null if it may.</summary>
    public string? Breach(Request request, Supply source, Resource replaced, MissingInputs missingInputs)
    {
        var outside = $"{source.Name} is in {source.Lda}, which is not inside {replaced.Id}'s LDA, {replaced.Lda}";
        if (request.Days is not { } days)
        {
            return $"{outside}.";
        }

        var year = DeliveryYear.Of(days.Start);
        var mayImport = rulebook.LdasEntered(year, source.Lda, replaced.Lda).Count > 0;
        if (!mayImport)
        {
            return $"{outside}.";
        }

        var isAfterAuction = rulebook.IsAfterThirdAuction(year, request.Submitted.Day);
        if (isAfterAuction == false)
        {
            return $"{outside}, and a parent LDA may replace a child only after the Third Incremental Auction.";
        }

        var capabilities = DrawnOn(year, source, replaced).ToList();
        if (capabilities.Count == 0)
        {
            return missingInputs.Wait(
                $"It imports from {source.Lda} into {replaced.Lda}. "
                    + $"Supply the remaining capability for {year} in import_capability, 0 if there is none."
            );
        }

        foreach (var capability in capabilities)
        {
            if (BeyondCapability(request, days, capability, missingInputs) is { } excess)
            {
                return $"{outside}, and {excess}.";
            }
        }

        return isAfterAuction is null ? missingInputs.WaitForThirdAuction(year) : null;
    }

    /// <summary>
    /// Names the first day on which a request needs more than an LDA can still import, if there is one.
    /// </summary>
    private static string? BeyondCapability(
        Request request,
        DateSpan days,
        Stock capability,
        MissingInputs missingInputs
    )
    {
        foreach (var day in request.DaysInForce(capability.Stretches(days)))
        {
            if (!missingInputs.IsDecided(capability.UndecidedBy(day)))
            {
                continue;
            }

            var leftMw = capability.LeftMw(day);
            if (request.Mw.Exceeds(leftMw))
            {
                return $"on {day:O} {capability.Holder} can import {Math.Max(0, leftMw).InWords()} MW more, "
                    + $"less than the {request.Mw.InWords()} MW requested";
            }
        }

        return null;
    }

    private Stock StockOf(ImportCapability posted)
    {
        if (!stocks.TryGetValue(posted, out var stock))
        {
            stock = new Stock(posted.Lda, posted.Year.Days, posted.Mw);
            stocks.Add(posted, stock);
        }

        return stock;
    }
}
