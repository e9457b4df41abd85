using Capsettle.Commitments.Rules;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Commitments;

/// <summary>Finds the facts of commitments that name something unknown, or conflict.</summary>
internal sealed class CommitmentsAudit(CommitmentsBook book)
{
    public IEnumerable<Problem> Problems() =>
        [
            .. book.GroupsOf(book.NamedResources.Select(Asset.Resource)).SelectMany(OfGroup),
            .. book.PricesOf.Groups.SelectMany(year => OfPrices(book.PricesOf[year])),
            .. book.BuyBids.Rows.SelectMany(bid => Place(bid.Fact, "lda", bid.Lda)),
            .. book.Requests.Rows.SelectMany(OfRequest),
            .. book.UnitTransfers.Rows.Concat<Filing>(book.FrrUpdates.Rows).SelectMany(OfAmendment),
            .. book.Areas.Rows.SelectMany(OfArea),
            .. book.Rulebook.Imports.SelectMany(row => Place(row.Fact, "lda", row.Lda)),
            .. book.DepartedSitesOf.Groups.SelectMany(id => book.DepartedSitesOf[id]).SelectMany(OfDepartedSite),
            .. from approval in book.Approvals.Rows
            where !book.FilingsOf(approval.Id).Any()
            select Problem.Unknown(approval.Fact, "id", approval.Id, "replacements").AsWarning(),
        ];

    private static IEnumerable<Problem> OfUnknown(ResourceFile file)
    {
        (Source Fact, DateSpan? Days)[] rows =
        [
            .. file.Capacity.Select(row => (row.Fact, (DateSpan?)row.Days)),
            .. file.Clearings.Select(row => (row.Fact, (DateSpan?)row.Year.Days)),
            .. file.Transfers.Select(row => (row.Fact, (DateSpan?)row.Days)),
            .. file.Sales.Select(row => (row.Fact, (DateSpan?)row.Days)),
            .. file.Relief.Select(row => (row.Fact, (DateSpan?)row.Days)),
            .. file.Intervals.Select(row => (row.Fact, (DateSpan?)new DateSpan(row.Day, row.Day))),
            .. file.Requests.Where(row => row.Resource == file.Id).Select(row => (row.Fact, row.Days)),
            .. file.Amendments.Select(row => (row.Fact, row.Days)),
        ];
        return rows.Select(row => Problem.Unknown(row.Fact, "resource", file.Id, "resources", row.Days));
    }

    private IEnumerable<Problem> OfGroup(Group group)
    {
        var problems = group.Files.SelectMany(file =>
            file.Resource is { } resource ? OfPlaces(resource, file) : OfUnknown(file)
        );
        return !group.Files.Any(book.MayConflict) || book.Judge(group) is not { } processor
            ? problems
            : problems.Concat(
                from ledger in processor.Ledgers
                where ledger.File.Resource is not null
                from stretch in ledger.File.Years.SelectMany(ledger.Stretches)
                from conflict in Conflicts.On(ledger.File.Resource!, stretch.Account, stretch.Days.Start)
                select conflict
            );
    }

    private IEnumerable<Problem> OfPlaces(Resource resource, ResourceFile file) =>
        [
            .. Place(resource.Fact, "lda", resource.Lda),
            .. resource.Zone == resource.Lda ? [] : Place(resource.Fact, "zone", resource.Zone),
            .. file
                .Capacity.Where(row => row.FrrZone.Length > 0)
                .SelectMany(row => Place(row.Fact, "frr_zone", row.FrrZone)),
        ];

    private IEnumerable<Problem> OfPrices(IReadOnlyList<Price> rows)
    {
        var auctions = rows.Select(row => row.Auction).Distinct().Count();
        return rows.SelectMany(row => Place(row.Fact, "lda", row.Lda))
            .Concat(
                from row in rows
                where auctions > 1 && row.ClearedMw is null
                select Problem.At(
                    row.Fact,
                    "cleared_mw",
                    $"a value is needed, because {row.Year} has {auctions} auctions to weigh",
                    row.Year.Days
                )
            );
    }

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
            yield return Problem.Unknown(request.Fact, "source", request.Source, table, request.Days);
        }

        if (request is { Approved: true, Days: null })
        {
            yield return Problem.At(
                request.Fact,
                request.Start is null ? "start" : "end",
                "an approved replacement needs a start and an end, in order, in one delivery year"
            );
        }
    }

    private IEnumerable<Problem> OfAmendment(Filing filing)
    {
        if (book.FilingsOf(filing.Id).First() is var first && first != filing)
        {
            yield return Problem.At(
                filing.Fact,
                "id",
                $"{first.Fact.Table} also has {filing.Id} ({first.Fact.Origin}), and a verdict or approval names a request by its id alone",
                filing.Days
            );
        }

        if (filing is { Approved: true, Days: null })
        {
            yield return Problem.At(
                filing.Fact,
                "end",
                "an approved request needs a start and an end in one delivery year"
            );
        }
    }

    private Problem[] OfArea(Area area) =>
        area.Parent.Length == 0 ? []
        : book.Tree.IsWithin(area.Parent, area.Lda)
            ? [Problem.At(area.Fact, "parent", $"{area.Lda} would lie inside itself, by way of {area.Parent}")]
        : Place(area.Fact, "parent", area.Parent);

    private Problem[] OfDepartedSite(DepartedSite site) =>
        book.Requests[Keys.Of(site.Request)] switch
        {
            null => [Problem.Unknown(site.Fact, "replacement", site.Request, "replacements")],
            { Days: { } days } request
                when book.Resources[Keys.Of(request.Resource)] is { } resource
                    && !(
                        resource.Type.ReducesLoad
                        && EarlyReplacement.IsEarlyForAReason(request, DeliveryYear.Of(days.Start), book.Rulebook)
                    ) =>
            [
                Problem
                    .At(
                        site.Fact,
                        "replacement",
                        $"{site.Request} is no early replacement of demand or energy efficiency, so {site.Site} is not barred",
                        days
                    )
                    .AsWarning(),
            ],
            _ => [],
        };

    private Problem[] Place(Source fact, string column, string lda) =>
        book.Tree.Contains(lda) ? [] : [Problem.UnknownLda(fact, column, lda)];
}
