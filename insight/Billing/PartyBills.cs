using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Billing;

/// <summary>The monthly bills of some parties as they are settled here, with the gaps that bear on them.</summary>
internal sealed record PartyBills(Parties Parties, ListBillResponse Bill, List<Gap> Gaps, PostedShares? Posted)
{
    private readonly ILookup<(string Month, string Line, string Role), BillRow> rows = Bill.Rows.ToLookup(row =>
        (row.Month, row.Line, row.Role)
    );

    /// <summary>The lines that a bill of these parties can have.</summary>
    public IReadOnlyList<BillLine> Lines { get; } =
    [.. BillLine.All.Where(line => Parties.IsAll || Parties.NameAs(line.Role).Length > 0)];

    /// <param name="gaps">The market's, as they stand or as they would with the trial.</param>
    public static async Task<PartyBills> OfAsync(
        MarketView view,
        Parties parties,
        DateSpan days,
        List<Gap> gaps,
        Trial? trial = null
    )
    {
        var bill = await view.BillAsync(parties, days, gaps, trial);
        var posted = parties.HasCredits ? await PostedShares.OfAsync(view, parties.Lse, days) : null;
        return new PartyBills(parties, posted?.Into(bill) ?? bill, [.. gaps, .. posted?.Gaps ?? []], posted);
    }

    public Money AmountOf(BillLine line, BillMonth month) =>
        Money.Sum(rows[(month.ToString(), line.Name, line.Role.Name())].Select(row => Money.Parse(row.Amount)));

    /// <summary>Some lines of one bill, for finding what is withheld from them.</summary>
    public List<WithheldFilter> AmountsOf(IEnumerable<BillLine> lines, BillMonth month) =>
        [.. lines.Select(line => line.AmountOn(month, Parties.NameAs(line.Role))).OfType<WithheldFilter>()];

    public List<Withheld> WithheldFrom(IEnumerable<WithheldFilter> amounts) =>
        [.. amounts.SelectMany(amount => amount.Among(Bill.Wholeness.Withheld))];
}
