using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments;

/// <summary>Finds the facts of commitments that name something unknown, or conflict.</summary>
internal sealed class CommitmentsAudit(CommitmentsBook book)
{
    public IEnumerable<Problem> Problems() => book.Year is { } year ? OfYear(year) : OfCommonFacts();

    private IEnumerable<Problem> OfYear(DeliveryYear year) =>
        [
            .. book.GroupsOf(book.NamedResources.Select(Asset.Resource)).SelectMany(OfGroup),
            .. OfPrices(book.PricesOf[year]),
            .. OfZones(year),
            .. book.Emergencies.Rows.SelectMany(OfEmergency),
            .. book.Parameters.Rows.SelectMany(row => OfParameters(row, year)),
        ];

    /// <summary>An emergency that was meant for another area could be anybody's, and makes retroactive requests timely.</summary>
    private IEnumerable<Problem> OfEmergency(Emergency emergency)
    {
        var days = emergency.Span.Days;
        return UnknownPlace(emergency.Fact, "area", emergency.Area)
            .Select(problem =>
                problem.Withholding(InDoubt.Performance(days)).Withholding(days.EachDay().SelectMany(RequestsOver))
            );
    }

    private IEnumerable<Problem> OfParameters(PlanningParameters row, DeliveryYear year) =>
        UnknownPlace(row.Fact, "lda", row.Lda)
            .Select(problem => problem.Withholding(Withheld.FromSeller("", "", year.Days)));

    private IEnumerable<Problem> OfCommonFacts() =>
        [
            // Each year's book adds what a resource's unknown place withholds there.
            .. book.Resources.Rows.SelectMany(OfPlaces).Select(problem => problem.Withholding()),
            .. book
                .Requests.Rows.Concat<Filing>(book.UnitTransfers.Rows)
                .Concat(book.FrrUpdates.Rows)
                .SelectMany(OfUndated),
            .. book.BuyBids.Rows.SelectMany(OfBuyBid),
            .. book.Requests.Rows.SelectMany(OfRequest),
            .. book.UnitTransfers.Rows.Concat<Filing>(book.FrrUpdates.Rows).SelectMany(OfAmendment),
            .. book.OwnFacts.Rows.SelectMany(OfOwnFacts),
            .. book.Areas.Rows.SelectMany(OfArea),
            .. book.Rulebook.Imports.SelectMany(row => UnknownPlace(row.Fact, "lda", row.Lda)),
            .. book.DepartedSitesOf.Groups.SelectMany(id => book.DepartedSitesOf[id]).SelectMany(OfDepartedSite),
            .. from approval in book.Approvals.Rows
            where !book.FilingsOf(approval.Id).Any()
            select Problem.Unknown(approval.Fact, "id", approval.Id, "replacements").AsWarning(),
        ];

    /// <summary>A filing without days may have been meant for any year, so no one year's book can report it.</summary>
    private Problem[] OfUndated(Filing filing) =>
        filing.Days is null && book.Resources[Keys.Of(filing.Resource)] is null
            ? [Problem.Unknown(filing.Fact, "resource", filing.Resource, "resources").Withholding(InDoubtFor(filing))]
            : [];

    private IEnumerable<Problem> OfUnknownResource(ResourceFile file)
    {
        // A name that has both capacity and commitments is no slip: only its row in resources is missing.
        var mayBeSlip = file.Capacity.Count == 0 || file.Clearings.Count == 0;
        var meant = mayBeSlip ? SharedUnitsPerhapsMeantBy(file) : [];
        return
        [
            .. file.Capacity.Select(row => Unknown(row.Fact, row.Days, row.Seller)),
            .. file.Clearings.Select(row => Unknown(row.Fact, row.Year.Days, row.Seller)),
            .. file.Transfers.Select(row => Unknown(row.Fact, row.Days, row.FromSeller, row.ToSeller)),
            .. file
                .Sales.Where(row => row.Days.Overlaps(file.Year.Days))
                .Select(row => Unknown(row.Fact, row.Days, row.Seller, row.Buyer)),
            .. file.Relief.Select(row => Unknown(row.Fact, row.Days, row.Seller)),
            .. file.Intervals.Select(row =>
                Unknown(row.Fact, new DateSpan(row.Day, row.Day)).Withholding(mayBeSlip ? RequestsOver(row.Day) : [])
            ),
            .. file
                .Requests.Where(row => row.Resource == file.Id)
                .Select(row => Unknown(row.Fact, row.Days, row.Seller)),
            .. file.Amendments.Select(row => Unknown(row.Fact, row.Days, SellersOf(row))),
        ];

        Problem Unknown(Source fact, DateSpan? days, params string[] sellers) =>
            Problem
                .Unknown(fact, "resource", file.Id, "resources", days)
                .Withholding(InDoubt.Position(file.Id, days, sellers))
                .Withholding(meant.SelectMany(resource => InDoubt.SharedTests(resource, days)));
    }

    /// <summary>
    /// The known resources that a slip may have taken rows from. Their co-owners' tests would then be wrong too.
    /// </summary>
    private List<string> SharedUnitsPerhapsMeantBy(ResourceFile file)
    {
        var sellers = file
            .Capacity.Select(row => row.Seller)
            .Concat(file.Clearings.Select(row => row.Seller))
            .ToHashSet();
        var coOwned = book.Positions.Rows.Where(position =>
            position.Holdings.Any(holding => sellers.Contains(holding.Seller))
            && position.Holdings.Any(holding => !sellers.Contains(holding.Seller))
        );
        var nearest = NearestName.Ranked(file.Id, book.Resources.Rows.Select(row => row.Id)).Take(1);
        return [.. coOwned.Select(position => position.Resource).Union(nearest).Order(StringComparer.Ordinal)];
    }

    /// <summary>An interval decides whether a request for its day is late, and the request may run on for longer.</summary>
    private IEnumerable<Withheld> RequestsOver(DateOnly day) =>
        book
            .Requests.Rows.Where(request => request.Days?.Contains(day) == true)
            .OrderBy(request => request.Id, StringComparer.Ordinal)
            .SelectMany(InDoubtFor);

    private static string[] SellersOf(Filing filing) =>
        filing is UnitTransfer transfer ? [transfer.Seller, transfer.Buyer] : [filing.Seller];

    private static List<Withheld> InDoubtFor(Filing filing) =>
        InDoubt.Position(filing.Resource, filing.Days, SellersOf(filing));

    private IEnumerable<Problem> OfGroup(Group group)
    {
        var problems = group.Files.SelectMany(file =>
            file.Resource is { } resource ? OfPlaces(resource, file) : OfUnknownResource(file)
        );
        if (book.OwnFacts.Rows.Count > 0)
        {
            problems = problems.Concat(group.Files.SelectMany(OfAbsentSenders));
        }

        if (!group.Files.Any(book.MayConflict) || book.Judge(group) is not { } judged)
        {
            return problems;
        }

        var conflicts =
            from ledger in judged.Ledgers
            where ledger.File is { Resource: not null, IsInUse: true }
            from stretch in ledger.Stretches(ledger.File.Year)
            from conflict in Conflicts.On(ledger.File.Resource!, stretch.Account, stretch.Days.Start)
            select conflict;
        return problems.Concat(conflicts);
    }

    private IEnumerable<Problem> OfAbsentSenders(ResourceFile file)
    {
        var unapproved = AbsentSenders.UnapprovedPurchases(file, id => book.Approvals[Keys.Of(id)] is not null);
        return OwnStakes.SignOfCoOwner(file) is { } sign ? unapproved.Append(sign) : unapproved;
    }

    private IEnumerable<Problem> OfOwnFacts(OwnFacts row)
    {
        if (book.OwnFacts.Rows.Count > 1)
        {
            yield return Problem.At(row.Fact, "seller", "own_facts names more than one seller; keep one row, or none");
        }

        // A slip in the name would otherwise give a bill of nothing that looks whole.
        var sellers = book.Holders.ToHashSet();
        if (!sellers.Contains(row.Seller))
        {
            var nearest = NearestName.Of(row.Seller, sellers.Order(StringComparer.Ordinal));
            var hint = nearest is null ? "" : $"; the nearest name is {nearest}";
            yield return Problem.At(row.Fact, "seller", $"'{row.Seller}' owns and owes nothing in this market{hint}");
        }
    }

    private Problem[] OfPlaces(Resource resource) =>
        [
            .. UnknownPlace(resource.Fact, "lda", resource.Lda),
            .. resource.Zone == resource.Lda ? [] : UnknownPlace(resource.Fact, "zone", resource.Zone),
        ];

    private IEnumerable<Problem> OfPlaces(Resource resource, ResourceFile file)
    {
        Problem[] unknown =
        [
            .. OfPlaces(resource),
            .. file
                .Capacity.Where(row => row.FrrZone.Length > 0)
                .SelectMany(row => UnknownPlace(row.Fact, "frr_zone", row.FrrZone)),
        ];
        return unknown.Select(problem =>
            problem.Withholding(file.IsInUse ? InDoubt.Position(resource.Id, file.Year.Days) : [])
        );
    }

    private IEnumerable<Problem> OfPrices(IReadOnlyList<Price> rows)
    {
        var auctions = rows.Select(row => row.Auction).Distinct().Count();
        foreach (var row in rows)
        {
            // A price that was meant for another LDA could be anybody's.
            foreach (var problem in UnknownPlace(row.Fact, "lda", row.Lda))
            {
                yield return problem.Withholding(Withheld.FromSeller("", "", row.Year.Days));
            }

            if (auctions > 1 && row.ClearedMw is null)
            {
                var message = $"a value is needed, because {row.Year} has {auctions} auctions to weigh";
                yield return Problem.At(row.Fact, "cleared_mw", message, row.Year.Days);
            }
        }
    }

    /// <summary>A zone without its price has a gap of its own, so a price for an unknown one withholds nothing more.</summary>
    private IEnumerable<Problem> OfZones(DeliveryYear year) =>
        [
            .. from row in book.ZonePrices.Rows
            from problem in UnknownPlace(row.Fact, "zone", row.Zone)
            select problem.Withholding(),
            .. from row in book.FrrRequirements.Rows
            from problem in UnknownPlace(row.Fact, "lda", row.Lda)
            select problem.Withholding(Withheld.FromSeller(row.Lse, "", year.Days)),
        ];

    private IEnumerable<Problem> OfBuyBid(BuyBid bid) =>
        UnknownPlace(bid.Fact, "lda", bid.Lda)
            .Select(problem => problem.Withholding(InDoubt.Position("", bid.Year.Days, bid.Seller)));

    private IEnumerable<Problem> OfRequest(Request request)
    {
        var key = Keys.Of(request.Source);
        var (table, isKnown) = request.SourceType switch
        {
            SourceType.Resource => ("resources", book.Resources[key] is not null),
            SourceType.BuyBid => ("buy_bids", book.BuyBids[key] is not null),
            _ => ("locational_ucap", book.Sales[key] is not null),
        };
        if (!isKnown)
        {
            yield return Problem
                .Unknown(request.Fact, "source", request.Source, table, request.Days)
                .Withholding(InDoubtFor(request));
        }

        var isApproved = request.Approved || book.Approvals[Keys.Of(request.Id)]?.Covers(request) == true;
        if (isApproved && request.SourceType == SourceType.Resource && request.Source == request.Resource)
        {
            // An approval is final, so the rules do not judge the request again.
            var message =
                $"{request.Resource} cannot replace itself, but this request is approved and so changes "
                + "its weighted price; withdraw or correct it";
            yield return Problem.At(request.Fact, "source", message, request.Days).AsWarning();
        }

        if (request is { Approved: true, Days: null })
        {
            const string Message = "an approved replacement needs a start and an end, in order, in one delivery year";
            yield return Problem
                .At(request.Fact, request.Start is null ? "start" : "end", Message)
                .Withholding(InDoubtFor(request));
        }
    }

    private IEnumerable<Problem> OfAmendment(Filing filing)
    {
        var first = book.FilingsOf(filing.Id).First();
        if (first != filing)
        {
            var message =
                $"{first.Fact.Table} also has {filing.Id} ({first.Fact.Origin}), "
                + "and a verdict or approval names a request by its id alone";
            yield return Problem
                .At(filing.Fact, "id", message, filing.Days)
                .Withholding([.. InDoubtFor(filing), .. InDoubtFor(first)]);
        }

        if (filing is { Approved: true, Days: null })
        {
            const string Message = "an approved request needs a start and an end in one delivery year";
            yield return Problem.At(filing.Fact, "end", Message).Withholding(InDoubtFor(filing));
        }
    }

    private Problem[] OfArea(Area area)
    {
        if (area.Parent.Length == 0)
        {
            return [];
        }

        if (book.Tree.IsWithin(area.Parent, area.Lda))
        {
            return [Problem.At(area.Fact, "parent", $"{area.Lda} would lie inside itself, by way of {area.Parent}")];
        }

        return UnknownPlace(area.Fact, "parent", area.Parent);
    }

    private Problem[] OfDepartedSite(DepartedSite site)
    {
        if (book.Requests[Keys.Of(site.Request)] is not { } request)
        {
            // The site could be barred from any seller's registration.
            var loadTests = Withheld.FromSeller("", "", days: null, Charge.LoadTest.Kind());
            return [Problem.Unknown(site.Fact, "replacement", site.Request, "replacements").Withholding(loadTests)];
        }

        if (request.Days is not { } days || book.Resources[Keys.Of(request.Resource)] is not { } resource)
        {
            return [];
        }

        var isEarly = EarlyReplacement.IsEarlyForAReason(request, DeliveryYear.Of(days.Start), book.Rulebook);
        if (resource.Type.ReducesLoad && isEarly)
        {
            return [];
        }

        var message =
            $"{site.Request} is no early replacement of demand or energy efficiency, so {site.Site} is not barred";
        return [Problem.At(site.Fact, "replacement", message, days).AsWarning()];
    }

    private Problem[] UnknownPlace(Source fact, string column, string lda) =>
        book.Tree.Contains(lda) ? [] : [Problem.UnknownLda(fact, column, lda)];
}
