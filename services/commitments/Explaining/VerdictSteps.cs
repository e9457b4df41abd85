using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Explaining;
using static Capsettle.Platform.Explaining.Term;

namespace Capsettle.Commitments.Explaining;

/// <summary>The rules that a filing broke, each with the facts that it turned on.</summary>
internal sealed class VerdictSteps(CommitmentsBook book, Working working, Filing filing)
{
    private const string Section = "Manual 18, 8.8";

    private static readonly Dictionary<string, string> RuleInWords = new()
    {
        ["dates"] = "start and end are given, in order, in one delivery year",
        ["price_responsive_demand"] = "price responsive demand is never replaced",
        ["late"] =
            "it is submitted before its start, "
            + "or retroactively within three business days of a Performance Assessment Interval",
        ["performance"] = "a retroactive generator source owes no more than it delivered",
        ["early"] = "before the cut-off it needs an early_reason",
        ["same_resource"] = "the source is not the resource that it replaces",
        ["sub_account"] = "the seller holds the source",
        ["location"] = "the source's LDA is the replaced resource's, or lies inside it",
        ["product"] = "the source's product may replace the commitment's",
        ["energy_efficiency"] = "energy efficiency replaces only energy efficiency",
        ["balance_of_year"] = "a demand resource is replaced to the end of the delivery year",
        ["demand_window"] = "a demand source starts from 1 June to 30 September, unless demonstrated",
        ["negative_commitment"] = "the replaced commitment stays at or above zero on every day",
        ["unavailable"] = "that much is available on every day",
        ["recommitment"] = "a generator that was replaced early is no source for that year",
    };

    public Term Verdict()
    {
        var group = book.GroupsOf([Asset.Resource(filing.Resource)]).Single();
        var verdicts = (book.Judge(group) ?? throw Working.Gone()).Verdicts.ToList();
        var place = verdicts.FindIndex(verdict => verdict.Id == filing.Id && verdict.Table == filing.Fact.Table);

        // Verdicts are in the order given, so these are the ledgers as they stood when the filing was judged.
        var earlier = verdicts.Take(place).Select(verdict => (verdict.Table, verdict.Id)).ToHashSet();
        var then = new RequestProcessor(
            group with
            {
                Requests = [.. group.Requests.Where(IsEarlier)],
                Files =
                [
                    .. group.Files.Select(file => file with { Amendments = [.. file.Amendments.Where(IsEarlier)] }),
                ],
            },
            book.Rulebook
        );
        var status = verdicts[place].Status;
        var how = Words().Citing(filing.Fact, book.Approvals[Keys.Of(filing.Id)]?.Fact);
        foreach (var reason in status == Contracts.Verdict.Rejected ? verdicts[place].Reasons : [])
        {
            how.With(
                working.Finding(
                    $"Rule {reason.Code}",
                    "broken",
                    Words(RuleInWords.GetValueOrDefault(reason.Code, "")).With(Grounds(reason, then)),
                    Section,
                    reason.Message
                )
            );
        }

        return working.Finding(
            $"Request {filing.Id} of {filing.Seller} on {filing.Resource}",
            status,
            how,
            Section,
            status switch
            {
                Contracts.Verdict.Approved => "It is decided, so it counts first and is not judged again.",
                Contracts.Verdict.Accepted => "It breaks no rule, given the requests before it. "
                    + "The verdict is provisional until it is approved.",
                Contracts.Verdict.Waiting => verdicts[place].Reasons[0].Message,
                _ => "It is judged against the approved requests, and those accepted before it.",
            }
        );

        bool IsEarlier(Filing other) => earlier.Contains((other.Fact.Table, other.Id));
    }

    private Term Grounds(Reason reason, RequestProcessor then)
    {
        var ledger = then.Ledgers.Single(ledger => ledger.File.Id == filing.Resource);
        var request = filing as Request;
        var supply = request is null ? null : then.SupplyOf(request.SourceType, request.Source);
        var source = request?.SourceType switch
        {
            SourceType.BuyBid => book.BuyBids[Keys.Of(request.Source)]?.Fact,
            SourceType.LocationalUcap => book.Sales[Keys.Of(request.Source)]?.Fact,
            _ => supply?.Behind?.File.Resource?.Fact,
        };

        // The facts of a source that the seller does not hold are another party's.
        var isHeld = supply?.Stock is not { } held || held.Holder == filing.Seller;
        source = isHeld ? source : null;
        var replaced = ledger.File.Resource!.Fact;
        var behind = supply?.Behind ?? ledger;
        return reason.Code switch
        {
            "negative_commitment" => Margin(reason, day =>
                (
                    new AccountSteps(working, then, ledger, filing.Seller, day).Commitment(request!.Product.Name()),
                    Math.Max(0, ledger[filing.Seller].CommitmentMw(day, request.Product))
                )
            ),
            "unavailable" when supply?.Stock is { } stock => isHeld
                ? Margin(reason, day => (Left(stock, source, day), stock.LeftMw(day)))
                : Words(),
            "unavailable" when request is not null => Margin(reason, day =>
                (
                    new AccountSteps(working, then, behind, filing.Seller, day).Available(),
                    new MissingInputs().AvailableMw(behind, filing.Seller, day) ?? 0
                )
            ),
            "unavailable" => new AccountSteps(working, then, ledger, filing.Seller, DayIn(reason)).Available(),
            "late" or "performance" => Words()
                .Citing(
                    ledger
                        .File.Intervals.Concat(supply?.Stock is null ? behind.File.Intervals : [])
                        .Where(one => one.Day == filing.Start)
                        .Select(one => one.Fact)
                ),
            "sub_account" => Words()
                .Citing([
                    source,
                    .. supply?.Stock is null
                        ? behind[filing.Seller].Capacity.Where(row => !row.IsRegistered()).Select(row => row.Fact)
                        : [],
                ]),
            "recommitment" => Words()
                .Citing(
                    behind
                        .File.Requests.Where(other =>
                            other.Resource == behind.File.Id
                            && other.EarlyReason.Length > 0
                            && other.Seller == filing.Seller
                        )
                        .Select(other => other.Fact)
                ),
            "price_responsive_demand" or "balance_of_year" => Words().Citing(replaced),
            "location" or "energy_efficiency" => Words()
                .Citing(replaced, source, isHeld ? behind.File.Resource?.Fact : null),
            "product" or "demand_window" or "early" => Words().Citing(source),
            _ => Words().Citing(filing.Fact),
        };
    }

    /// <summary>A rule over days names the first that fails it, as "On 2026-07-01 ...".</summary>
    private static DateOnly DayIn(Reason reason) => reason.Message.Split(' ')[1].ToDate();

    private Term Margin(Reason reason, Func<DateOnly, (Term Term, decimal Mw)> limitOn)
    {
        var day = DayIn(reason);
        var request = (Request)filing;
        var limit = limitOn(day);
        return working.Step(
            $"MW by which it breaks {reason.Code} on {day:O}",
            "excess",
            request.Mw - limit.Mw,
            Working.Mw,
            $"{Read(request.Fact, "ucap_mw", request.Mw)} - {limit.Term}"
        );
    }

    private Term Left(Stock stock, Source? fact, DateOnly day)
    {
        var isHeldThatDay = stock.Days.Contains(day);
        var drawn = stock.Drawn.Where(use => use.IsInForce(day));
        var how = isHeldThatDay ? Of($"{Named("MW bought", stock.Mw)} - ({AccountSteps.Net(drawn)})") : Words();
        return working.Step(
            $"What is left of the source on {day:O}",
            "available",
            stock.LeftMw(day),
            Working.Mw,
            how.Citing(fact),
            Section,
            isHeldThatDay ? "" : $"It runs only from {stock.Days}."
        );
    }
}
