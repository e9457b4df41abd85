using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments.Rules;

/// <summary>
/// Resources, buy bids and Locational UCAP that requests join together. No request outside the group can change a
/// verdict in it.
/// </summary>
public sealed record Group(
    IReadOnlyList<ResourceFile> Files,
    IReadOnlyList<BuyBid> BuyBids,
    IReadOnlyList<Request> Requests,
    IReadOnlyList<Approval> Approvals
);

/// <summary>Enters a group's approved filings, then judges the others in order.</summary>
public sealed class RequestProcessor
{
    private readonly Dictionary<string, Ledger> ledgers;
    private readonly Dictionary<(SourceType, string), Supply> supplies = [];
    private readonly List<Request> accepted = [];
    private readonly Rulebook rulebook;
    private readonly Imports imports;

    public RequestProcessor(Group group, Rulebook rulebook)
    {
        this.rulebook = rulebook;
        imports = new Imports(rulebook);
        ledgers = group.Files.ToDictionary(file => file.Id, file => new Ledger(file));
        foreach (var bid in group.BuyBids)
        {
            supplies[(SourceType.BuyBid, bid.Id)] = new Supply(
                $"buy bid {bid.Id}",
                bid.Lda,
                bid.Product,
                Behind: null,
                new Stock(bid.Seller, bid.Year.Days, bid.Mw)
            );
        }

        foreach (var ledger in ledgers.Values)
        {
            AddSupplies(ledger);
        }

        var approvals = group.Approvals.ToDictionary(approval => approval.Id);
        var byApproval = group
            .Requests.Concat(group.Files.SelectMany(file => file.Amendments))
            .Order(Order)
            .ToLookup(filing => filing.Approved || approvals.GetValueOrDefault(filing.Id)?.Covers(filing) == true);
        Verdicts =
        [
            .. byApproval[true].Select(filing => Decide(filing, approved: true)),
            .. byApproval[false].Select(filing => Decide(filing, approved: false)),
        ];
    }

    /// <summary>The order in which filings are judged: by the time submitted, then by id.</summary>
    public static Comparer<Filing> Order { get; } = Comparer<Filing>.Create(Compare);

    public IReadOnlyList<Verdict> Verdicts { get; }

    public IReadOnlyCollection<Ledger> Ledgers => ledgers.Values;

    /// <summary>What a filing that cannot be judged yet lacks.</summary>
    public string WaitsFor(string id) =>
        Verdicts.First(verdict => verdict.Id == id && verdict.Status == Verdict.Waiting).Reasons[0].Message;

    public Supply? SupplyOf(SourceType type, string id) => supplies.GetValueOrDefault((type, id));

    /// <summary>
    /// Manual 18, 8.8: the sites of demand and energy efficiency that was replaced early may not be registered again
    /// that year.
    /// </summary>
    public IEnumerable<Departure> Departures(Resource resource, Func<string, IEnumerable<DepartedSite>> sitesOf) =>
        from request in accepted
        let year = DeliveryYear.Of(request.Start!.Value)
        where
            request.Resource == resource.Id
            && resource.Type.ReducesLoad
            && EarlyReplacement.IsEarlyForAReason(request, year, rulebook)
        from site in sitesOf(request.Id)
        select new Departure
        {
            Site = site.Site,
            Year = year.StartYear,
            Resource = resource.Id,
            Replacement = request.Id,
        };

    private static int Compare(Filing one, Filing other)
    {
        var byTime = one.Submitted.Instant.CompareTo(other.Submitted.Instant);
        if (byTime != 0)
        {
            return byTime;
        }

        var byId = string.CompareOrdinal(one.Id, other.Id);
        return byId != 0 ? byId : string.CompareOrdinal(one.Fact.Table, other.Fact.Table);
    }

    private static Verdict Waiting(Filing filing, string cause) =>
        VerdictOn(filing, Verdict.Waiting, new Reason { Code = Verdict.Waiting, Message = cause });

    private static Verdict VerdictOn(Filing request, string status, params IEnumerable<Reason> reasons) =>
        new()
        {
            Id = request.Id,
            Revision = request.Fact.Revision,
            Seller = request.Seller,
            Resource = request.Resource,
            Start = request.Start?.ToText() ?? "",
            End = request.End?.ToText() ?? "",
            Table = request.Fact.Table,
            Status = status,
            Reasons = { reasons },
        };

    private void AddSupplies(Ledger ledger)
    {
        if (ledger.File.Resource is not { } resource)
        {
            return;
        }

        supplies[(SourceType.Resource, resource.Id)] = new Supply(
            resource.Id,
            resource.Lda,
            resource.Product,
            ledger,
            Stock: null
        );
        foreach (var sale in ledger.File.Sales)
        {
            supplies[(SourceType.LocationalUcap, sale.Id)] = new Supply(
                $"Locational UCAP {sale.Id}",
                resource.Lda,
                sale.Product,
                ledger,
                new Stock(sale.Buyer, sale.Days, sale.Mw)
            );
        }
    }

    private Verdict Decide(Filing filing, bool approved) =>
        filing is Request request ? Replace(request, approved) : Amend(filing, approved);

    private Verdict Amend(Filing filing, bool approved)
    {
        var ledger = ledgers[filing.Resource];
        if (ledger.File.Resource is null)
        {
            return Waiting(filing, $"Resource {filing.Resource} has not been received.");
        }

        if (approved && filing.Days is not null)
        {
            Amendments.Enter(filing, ledger);
            return VerdictOn(filing, Verdict.Approved);
        }

        var missingInputs = new MissingInputs();
        var broken = Amendments.BrokenRules(filing, ledger, rulebook.Calendar, missingInputs);
        if (broken.Count > 0)
        {
            return VerdictOn(filing, Verdict.Rejected, broken);
        }

        if (missingInputs.WaitsFor is { } missing)
        {
            Amendments.MarkWaiting(filing, filing.Days!.Value, ledger);
            return Waiting(filing, missing);
        }

        Amendments.Enter(filing, ledger);
        return VerdictOn(filing, Verdict.Accepted);
    }

    private Verdict Replace(Request request, bool approved)
    {
        var ledger = ledgers[request.Resource];
        var supply = SupplyOf(request.SourceType, request.Source);
        if (ledger.File.Resource is null)
        {
            return MarkWaiting(request, supply, $"Resource {request.Resource} has not been received.");
        }

        if (supply is null)
        {
            var source = $"{request.SourceType.Name()} {request.Source}";
            return MarkWaiting(request, supply, $"The source, {source}, has not been received.");
        }

        if (approved && request.Days is not null)
        {
            return Enter(request, supply, Verdict.Approved);
        }

        var missingInputs = new MissingInputs();
        var rules = new ReplacementRules(request, ledger, supply, accepted, rulebook, imports, missingInputs);
        var broken = rules.BrokenRules();
        if (broken.Count > 0)
        {
            return VerdictOn(request, Verdict.Rejected, broken);
        }

        if (missingInputs.WaitsFor is { } missing)
        {
            return MarkWaiting(request, supply, missing);
        }

        return Enter(request, supply, Verdict.Accepted);
    }

    /// <summary>
    /// A resource takes on the same MW in the same product. A buy bid or Locational UCAP is used up instead.
    /// </summary>
    private Verdict Enter(Request request, Supply supply, string status)
    {
        var takenOn = new Movement(
            request.Fact,
            MovementKind.TakenOn,
            request.Days!.Value,
            request.Product,
            request.Mw,
            Id: request.Id
        );
        var replacedAway = takenOn with { Kind = MovementKind.ReplacedAway, Mw = -request.Mw };
        ledgers[request.Resource][request.Seller].Movements.Add(replacedAway);
        if (supply.Stock is { } stock)
        {
            stock.Drawn.Add(takenOn);
        }
        else
        {
            supply.Behind![request.Seller].Movements.Add(takenOn);
        }

        ImportsOf(request, supply).ForEach(capability => capability.Drawn.Add(takenOn));
        accepted.Add(request);
        return VerdictOn(request, status);
    }

    /// <summary>Either verdict would change both sides, so neither is settled until one is given.</summary>
    private Verdict MarkWaiting(Request request, Supply? supply, string cause)
    {
        if (request.Days is { } days)
        {
            ledgers[request.Resource][request.Seller].Undecided.Add((days, request.Id));
            if (supply?.Stock is { } stock)
            {
                stock.Undecided.Add((days, request.Id));
            }
            else if (supply is not null)
            {
                supply.Behind![request.Seller].Undecided.Add((days, request.Id));
            }

            ImportsOf(request, supply).ForEach(capability => capability.Undecided.Add((days, request.Id)));
        }

        return Waiting(request, cause);
    }

    private List<Stock> ImportsOf(Request request, Supply? supply) =>
        supply is not null && ledgers[request.Resource].File.Resource is { } replaced
            ? [.. imports.DrawnOn(DeliveryYear.Of(request.Start!.Value), supply, replaced)]
            : [];
}
