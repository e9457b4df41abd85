using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Platform.Calls;

namespace Capsettle.Insight.Reconciling;

/// <summary>A billed amount, read, with the amount that is settled here.</summary>
/// <param name="Row">The party, charge and resource on which changes are tried. With no party, none is tried.</param>
/// <param name="Days">The days that those changes can move.</param>
internal sealed record Billed(BilledAmount Row, DateSpan Days, Money Amount)
{
    private const int MostGaps = 3;

    public Money Settled { get; set; }

    public BilledDifference Report { get; } = new() { Billed = Row };

    public Money Excess => Amount - Settled;

    /// <summary>The settled amounts that it is held against, for finding what is withheld from them.</summary>
    public List<WithheldFilter> Amounts { get; set; } = [];

    public List<Withheld> Withheld { get; private set; } = [];

    /// <summary>The charges that it covers, where one line of a bill has several. Null leaves that to the row.</summary>
    public IReadOnlyList<string>? Charges { get; init; }

    /// <summary>What an LSE's credit is multiplied by. On a bill it is negative, as the LSE receives it.</summary>
    public int CreditSign { get; init; } = 1;

    /// <summary>How far it may differ beyond the tolerance, since shares of posted totals are rounded alone.</summary>
    public Money Rounding { get; private set; }

    /// <summary>Whether changes can be tried on it. None moves a share of PJM's posted totals.</summary>
    public bool IsTried { get; private set; } = Row.Seller.Length + Row.Lse.Length > 0;

    public bool Covers(string seller, string resource, string charge) =>
        Row.Seller == seller
        && Row.Resource.Admits(resource)
        && (Charges?.Contains(charge) ?? Row.Charge.Admits(charge));

    public bool AgreesWith(Money settled, decimal tolerance) =>
        Math.Abs((Amount - settled).Dollars) <= tolerance + Rounding.Dollars;

    public bool IsTouchedBy(IEnumerable<Withheld> withheld) => Amounts.Exists(amounts => amounts.Among(withheld).Any());

    /// <summary>Marks it as a part, with the gaps behind that as its first leads.</summary>
    public void Withhold(List<Withheld> withheld, IEnumerable<Gap> gaps)
    {
        Withheld = withheld;
        if (withheld.Count > 0)
        {
            Report.Partial = true;
            Report.Leads.Add(gaps.Where(gap => IsTouchedBy(gap.WithheldLines)).Take(MostGaps).Select(Lead.Of));
        }
    }

    /// <summary>For an amount that is held against shares of posted totals.</summary>
    public void AllowFor(PostedShares posted)
    {
        var days = Amounts.Sum(amounts => posted.Among(amounts).Count);
        Rounding = new Money(days);
        IsTried = false;
        if (days == 0 && Withheld.Count == 0)
        {
            const string Message =
                "The other sellers' penalties are not known here. Supply PJM's totals of these days in posted_totals.";
            Report.Partial = true;
            Report.Leads.Add(new Lead { Kind = "posted_totals", Message = Message });
        }
    }
}
