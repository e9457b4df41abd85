using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>
/// What allocation derives for one year besides the LSEs' credits: the market lines, and the FRR deficiency charges,
/// which need obligations. It never changes once it is made.
/// </summary>
public sealed class MarketYear
{
    public MarketYear(MarketFacts facts, IReadOnlyList<Bill> bills)
    {
        Facts = facts;
        var gaps = new GapLog();
        var lines = new List<PartyLine>();
        if (facts.WholeBill)
        {
            FrrBill = FrrEntity.BillOf(facts, [.. bills.SelectMany(bill => bill.FrrPlan)]);
            lines.AddRange(MarketLines.OfSellers(facts, bills.SelectMany(bill => bill.MarketItems), gaps));
            lines.AddRange(MarketLines.Posted(facts));
        }

        // A market of one seller's own facts bills nobody else, and lacks the weights for any credit.
        if (facts.OwnSeller is { } own)
        {
            lines.RemoveAll(line => line.Party != own.Seller);
        }
        else
        {
            lines.AddRange(MarketLines.OfLses(facts, gaps));
            Shares = SellerShares.AreNeeded(bills) ? new SellerShares(facts.Year, [.. bills, FrrBill]) : null;
            lines.AddRange(Shares?.Lines(gaps) ?? []);
        }

        Lines = lines.FindAll(line => line.Party.Length > 0);
        Undistributed = lines.FindAll(line => line.Party.Length == 0);
        Gaps = gaps.ToList();
    }

    public MarketFacts Facts { get; }

    /// <summary>In no fixed order.</summary>
    public IReadOnlyList<PartyLine> Lines { get; }

    /// <summary>The penalties that no seller had a weight for.</summary>
    public IReadOnlyList<PartyLine> Undistributed { get; }

    /// <summary>Those that hide market lines. The bills have more of their own.</summary>
    public IReadOnlyList<Gap> Gaps { get; }

    /// <summary>It counts as one more of the year's bills.</summary>
    public Bill FrrBill { get; } = new();

    /// <summary>Null where nothing is shared among sellers.</summary>
    public SellerShares? Shares { get; }

    /// <summary>The kinds of market line that the year can have.</summary>
    public IReadOnlyList<LineKind> Kinds =>
        [.. LineKinds.MarketLines.Where(kind => Facts.WholeBill || !kind.NeedsWholeBill)];

    /// <summary>
    /// Where a zone's obligations do not add up, some LSE is billed too little or too much. The rows of a single LSE
    /// are taken for its own facts, which cannot add up.
    /// </summary>
    public void ReportUnbalanced(YearObligations obligations, DateSpan days, GapLog gaps)
    {
        var lses = Facts.Loads.Where(load => !load.Frr).DistinctBy(load => load.Lse);
        if (Facts.OwnSeller is not null || !lses.Skip(1).Any())
        {
            return;
        }

        foreach (var day in Facts.Year.Days.Intersect(days)?.EachDay() ?? [])
        {
            var oneDay = new DateSpan(day, day);
            foreach (var cause in obligations.On(day).Imbalances)
            {
                gaps.Add(
                    cause,
                    oneDay,
                    [.. MarketLines.OfLoad.Select(kind => MarketLines.InZone("", cause.Subject, oneDay, kind))]
                );
            }
        }
    }
}
