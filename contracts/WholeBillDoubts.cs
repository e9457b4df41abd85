using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>
/// A problem that names no kind of line stands for the penalties of any year. This adds the kinds that only some years
/// have: those of the whole bill, and the sellers' credits where there is price responsive demand.
/// </summary>
public sealed class WholeBillDoubts
{
    /// <summary>An LSE's lines and posted lines rest on no seller's facts.</summary>
    private static readonly LineKind[] OfPositions =
    [
        .. LineKinds.All.Where(kind =>
            kind.NeedsWholeBill && (kind.PaidBy == Side.Seller || kind.PaidTo == Side.Seller)
        ),
    ];

    private readonly List<DateSpan> wholeYears;
    private readonly List<DateSpan> prdYears;

    /// <param name="results">The year_terms and zonal_terms that stand.</param>
    public WholeBillDoubts(IReadOnlyList<Result> results)
    {
        wholeYears = DaysOf(results.Where(result => result.YearTerms is { WholeBill: true }));
        prdYears = DaysOf(results.Where(result => result.ZonalTerms is { HasPrd: true }));
    }

    public Problem AddTo(Problem problem)
    {
        if (problem.Warning || wholeYears.Count + prdYears.Count == 0)
        {
            return problem;
        }

        // A resource that is not known may be the year's only price responsive demand.
        var mayHavePrd = problem.AwaitsTable == "resources" ? prdYears.Union(wholeYears) : prdYears;
        var declared = problem.AsGap().Withholds;
        var more = declared
            .Where(doubt => doubt.PartyRole == PartyRole.Seller)
            .SelectMany(doubt => OfWholeBill(doubt).Concat(OfPrd(doubt, mayHavePrd)))
            .ToList();
        if (more.Count == 0)
        {
            return problem;
        }

        var widened = new Problem(problem);
        widened.Withholds.Clear();
        return widened.Withholding(Withheld.Fold([.. declared, .. more]));
    }

    private static List<DateSpan> DaysOf(IEnumerable<Result> ofYears) =>
        [.. ofYears.Select(result => DeliveryYear.Parse(result.Key).Days)];

    private IEnumerable<Withheld> OfWholeBill(Withheld doubt) =>
        from year in doubt.Charge.Length == 0 ? wholeYears : []
        let days = year.Intersect(doubt.Days)
        where days is not null
        from kind in OfPositions
        let resource = kind.Subject == LineSubject.Resource ? doubt.Resource : ""
        select Withheld.FromSeller(doubt.Party, resource, days, kind);

    /// <summary>
    /// Any seller's charges weigh in every seller's credit. The PRD test rests on one day's commitment, and is charged
    /// all year.
    /// </summary>
    private static IEnumerable<Withheld> OfPrd(Withheld doubt, IEnumerable<DateSpan> years)
    {
        foreach (var year in years.Where(doubt.Days.Overlaps))
        {
            var days = year.Intersect(doubt.Days);
            yield return Withheld.FromSeller("", "", days, Charge.PrdComplianceCredit.Kind());
            yield return Withheld.FromSeller("", "", days, Charge.PrdTestCredit.Kind());
            if (doubt.Charge.Length == 0)
            {
                yield return Withheld.FromSeller(doubt.Party, "", year, Charge.PrdTest.Kind());
            }
        }
    }
}
