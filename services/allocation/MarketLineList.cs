using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Allocation;

/// <summary>The market lines that a list is limited to.</summary>
internal sealed class MarketLineList(Credits credits, ListRequest filter)
{
    // A packed row holds a year of days.
    private const int MostPacked = 2000;

    private readonly DateSpan days = filter.Days();

    /// <summary>In no fixed order. They are not cut to the days asked for.</summary>
    public IEnumerable<PartyLine> Lines() =>
        credits.MarketLines.Where(line =>
            filter.AsksFor(line.Role)
            && filter.PartyOf(line.Role).Admits(line.Party)
            && filter.Charge.Admits(line.Kind.Name)
            && filter.Resource.Admits(line.Resource)
        );

    /// <summary>The same amounts, for a gap to be held against.</summary>
    public IEnumerable<WithheldFilter> LookedAt()
    {
        WithheldFilter[] ofRoles = [filter.SellersLines(), credits.LookedAtBy(filter.Lse)];
        return from market in credits.Markets
            let inYear = market.Facts.Year.Days.Intersect(days)
            where inYear is not null
            from ofRole in ofRoles
            where filter.AsksFor(ofRole.Role)
            select (ofRole with { Kinds = market.Kinds, Days = inYear.Value }).OfKind(filter.Charge);
    }

    /// <summary>What a market of one seller's own facts does not work out: every other party's lines.</summary>
    public IEnumerable<Gap> LeftOut() =>
        from market in credits.Markets
        where market.Facts is { WholeBill: true, OwnSeller: not null }
        let gap = market.Facts.OwnSeller!.OtherParties()
        select gap.Withholding(
            gap.Withholds.SelectMany(
                _ => market.Kinds,
                (others, kind) => new Withheld(others.On(market.Facts.Year.Days)) { Charge = kind.Name }
            )
        );

    public ListMarketLinesResponse PageOf(long version, ProblemGaps problems)
    {
        var lines = InOrder(Lines().Where(line => filter.Id.Admits(line.Subject)));
        var (rows, next) = filter.Packed
            ? Page.Of(lines, filter, version, page => page.ConvertAll(line => line.AsPacked(days)), MostPacked)
            : Page.Of(RowsOf(lines), filter, version);
        var isForAll = filter.Seller.Length + filter.Lse.Length + filter.Resource.Length == 0;
        var undistributed = credits
            .Markets.SelectMany(market => market.Undistributed)
            .Where(line => isForAll && filter.Charge.Admits(line.Kind.Name));
        return new ListMarketLinesResponse
        {
            Lines = { rows },
            NextPageToken = next,
            Wholeness = problems.WholenessOf(LookedAt(), [.. credits.Gaps(), .. LeftOut()]),
            Undistributed =
            {
                RowsOf(InOrder(undistributed))
                    .Select(row => new MarketLine(row) { Role = "", Amount = $"{Money.Parse(row.Amount) * -1}" }),
            },
        };
    }

    private IEnumerable<MarketLine> RowsOf(IEnumerable<PartyLine> lines) =>
        lines.SelectMany(line => line.In(days), LineRows.AsRow);

    /// <summary>Those that have any of the days asked for.</summary>
    private IEnumerable<PartyLine> InOrder(IEnumerable<PartyLine> lines) =>
        lines
            .SelectMany(line => line.In(days).Take(1), (line, first) => (Line: line, Start: first.Days.Start.ToText()))
            .InOrder(one => [one.Line.Kind.Name, one.Line.Party, one.Line.Subject, one.Start])
            .Select(one => one.Line);
}
