using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// Manual 18, 8.8: holds one request against the rules of replacement, given those accepted before it.
/// </summary>
public sealed class ReplacementRules(
    Request request,
    Ledger ledger,
    Supply supply,
    IReadOnlyList<Request> accepted,
    Rulebook rulebook,
    Imports imports,
    MissingInputs missingInputs
)
{
    private readonly Resource replaced = ledger.File.Resource!;

    public static bool MayReplace(Product source, Product commitment) =>
        source == Product.Cp
        || source == commitment
        || (commitment, source) switch
        {
            (Product.ExtendedSummer, Product.Annual) => true,
            (Product.Limited, Product.ExtendedSummer or Product.Annual) => true,
            (Product.BaseDrEe, Product.BaseGeneration) => true,
            _ => false,
        };

    /// <summary>Every rule broken. A rule that needs a date is passed over where that date is missing.</summary>
    public List<Reason> BrokenRules() =>
        MissingInputs.Broken(
            ("dates", request.BadDates),
            ("price_responsive_demand", PriceResponsiveDemand()),
            ("late", FromStart(Late)),
            ("performance", OverDays(Performance)),
            ("early", FromStart(Early)),
            ("same_resource", SameResource()),
            ("sub_account", SubAccount()),
            ("location", Location()),
            ("product", ProductFits()),
            ("energy_efficiency", FromStart(EnergyEfficiency)),
            ("balance_of_year", OverDays(BalanceOfYear)),
            ("demand_window", FromStart(DemandWindow)),
            ("negative_commitment", OverDays(NegativeCommitment)),
            ("unavailable", OverDays(Unavailable)),
            ("recommitment", FromStart(Recommitment))
        );

    private string? FromStart(Func<DateOnly, string?> rule) => request.Start is { } start ? rule(start) : null;

    private string? OverDays(Func<DateSpan, string?> rule) => request.Days is { } days ? rule(days) : null;

    private string? PriceResponsiveDemand() =>
        replaced.Type == ResourceType.PriceResponsiveDemand
            ? $"{replaced.Id} is price responsive demand, which is never replaced."
            : null;

    private string? Late(DateOnly start) => Retroactive.Late(request, start, ledger.File, supply, rulebook.Calendar);

    private string? Performance(DateSpan days) =>
        rulebook.Follows(DeliveryYear.Of(days.Start), RuleOption.RetroactiveReplacement)
            ? Retroactive.Performance(request, days.Start, ledger.File, supply, missingInputs)
            : null;

    private string? Early(DateOnly start) =>
        EarlyReplacement.Breach(request, DeliveryYear.Of(start), ledger, supply, rulebook, missingInputs);

    private string? SameResource() =>
        request.SourceType == SourceType.Resource && request.Source == replaced.Id
            ? $"{replaced.Id} cannot replace itself."
            : null;

    private string? SubAccount()
    {
        if (supply.Stock is { } stock)
        {
            return stock.Holder == request.Seller ? null : $"{request.Seller} does not hold {supply.Name}.";
        }

        if (!supply.Behind!.ShowsOwnersFor(request))
        {
            return null;
        }

        // A seller that is committed on the source lacks a row, and is not a stranger to it. The request waits for that row.
        var account = supply.Behind[request.Seller];
        return account.OwnsAny(request.Days) || account.IsCommittedOnAny(request.Days)
            ? null
            : $"{request.Seller} has no capacity in {supply.Name} on any day of the request.";
    }

    private string? Location() =>
        rulebook.Tree.IsWithin(supply.Lda, replaced.Lda)
            ? null
            : imports.Breach(request, supply, replaced, missingInputs);

    private string? ProductFits()
    {
        if (supply.Type is ResourceType.TransmissionUpgrade or ResourceType.PriceResponsiveDemand)
        {
            return $"{supply.Name} is of type {supply.Type.Value.Name()}, which is no source.";
        }

        return MayReplace(supply.Product, request.Product)
            ? null
            : $"{supply.Name} is {supply.Product.Name()}, which cannot replace {request.Product.Name()}.";
    }

    private string? EnergyEfficiency(DateOnly start)
    {
        var replacesAnotherKind =
            supply.Type == ResourceType.EnergyEfficiency && replaced.Type != ResourceType.EnergyEfficiency;
        return DeliveryYear.Of(start).RestrictsEnergyEfficiency && replacesAnotherKind
            ? $"{supply.Name} is energy efficiency, which replaces only energy efficiency."
            : null;
    }

    private string? BalanceOfYear(DateSpan days)
    {
        var lastDay = DeliveryYear.Of(days.Start).LastDay;
        return replaced.Type.IsLikeDemand && days.End != lastDay
            ? $"{replaced.Id} is a demand resource, so it must be replaced to {lastDay:O}."
            : null;
    }

    private string? DemandWindow(DateOnly start)
    {
        var isDemandSource = supply is { Stock: null, Type.IsLikeDemand: true };
        var startsInWindow = DeliveryYear.Of(start).JuneToSeptember().Contains(start);
        if (!isDemandSource || startsInWindow || request.Demonstrated)
        {
            return null;
        }

        return $"{supply.Name} is a demand resource, "
            + "so it must start from 1 June to 30 September unless it is demonstrated.";
    }

    private string? NegativeCommitment(DateSpan days)
    {
        var account = ledger[request.Seller];
        foreach (var day in request.DaysInForce(account.Stretches(days, bySeason: true)))
        {
            if (!missingInputs.IsDecided(account.UndecidedBy(day)))
            {
                continue;
            }

            var committedMw = account.CommitmentMw(day, request.Product);
            if (request.Mw.Exceeds(committedMw))
            {
                return $"On {day:O} {request.Seller}'s {request.Product.Name()} commitment on {replaced.Id} "
                    + $"is {committedMw.InWords()} MW, less than the {request.Mw.InWords()} MW requested.";
            }
        }

        return null;
    }

    private string? Unavailable(DateSpan days)
    {
        var stretches = supply.Stock?.Stretches(days) ?? supply.Behind![request.Seller].Stretches(days, bySeason: true);
        foreach (var day in request.DaysInForce(stretches))
        {
            if (AvailableMw(day) is { } available && request.Mw.Exceeds(available))
            {
                return $"On {day:O} {supply.Name} has {Math.Max(0, available).InWords()} MW available, "
                    + $"less than the {request.Mw.InWords()} MW requested.";
            }
        }

        return null;
    }

    /// <summary>The MW that the source has left on a day, or null where that cannot be known yet.</summary>
    private decimal? AvailableMw(DateOnly day)
    {
        if (supply.Stock is { } stock)
        {
            return missingInputs.IsDecided(stock.UndecidedBy(day)) ? stock.LeftMw(day) : null;
        }

        return missingInputs.AvailableMw(supply.Behind!, request.Seller, day);
    }

    private string? Recommitment(DateOnly start)
    {
        if (supply.Type is not { IsGenerator: true })
        {
            return null;
        }

        var year = DeliveryYear.Of(start);
        var earlier = accepted.FirstOrDefault(other =>
            other.Resource == supply.Behind!.File.Id
            && year.Days.Contains(other.Start!.Value)
            && EarlyReplacement.IsEarlyForAReason(other, year, rulebook)
            && RequestProcessor.Order.Compare(other, request) < 0
        );
        if (earlier is null)
        {
            return null;
        }

        return $"{earlier.Resource} was replaced early, for {earlier.EarlyReason}, by request {earlier.Id}. "
            + $"It is no source for {year}.";
    }
}
