using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Insight.Billing;

/// <summary>One end of a kind of line, under the name that bill.csv gives it.</summary>
internal sealed record BillLine(string Name, LineKind Kind, PartyRole Role, Direction Direction)
{
    // No bill carries a day that is further back: the load test of one June is billed in the August of the next year.
    private const int MostMonthsBack = 14;

    /// <summary>Every line that a bill can have, from the table of kinds.</summary>
    public static IReadOnlyList<BillLine> All { get; } =
    [
        .. from kind in LineKinds.All
        from role in Enum.GetValues<PartyRole>()
        let direction = kind.DirectionFor(role)
        where direction is not null
        let isShare = role == PartyRole.Lse && kind.IsSharedByLses
        select new BillLine(isShare ? $"{kind.Name}_credit" : kind.Name, kind, role, direction.Value),
    ];

    /// <summary>Whether it is an LSE's share of what sellers pay.</summary>
    public bool IsShare => Name != Kind.Name;

    public static BillLine Of(BillRow row) => All.First(line => line.Name == row.Line && line.Role.Name() == row.Role);

    /// <summary>The days of which some bills can carry money.</summary>
    public static DateSpan DaysBehind(BillMonth first, BillMonth last) =>
        new((first + -MostMonthsBack).FirstDay, last.Days.End);

    /// <summary>The bills that carry the money of a month's days.</summary>
    public List<BillMonth> BillsFor(BillMonth month) =>
        Kind.Billed == BillingCycle.Instalments
            ? Instalments.BillsFor(month)
            : [BillMonth.Carrying(Kind, month.FirstDay)];

    /// <summary>The days whose money a bill carries. Null where that bill never has this line.</summary>
    public DateSpan? DaysOn(BillMonth bill)
    {
        var months = BillMonth.In(DaysBehind(bill, bill)).Where(month => BillsFor(month).Contains(bill)).ToList();
        return months.Count == 0 ? null : new DateSpan(months[0].FirstDay, months[^1].Days.End);
    }

    /// <summary>A party's amount of this line on one bill, for finding what is withheld from it.</summary>
    public WithheldFilter? AmountOn(BillMonth bill, string party) =>
        DaysOn(bill) is { } days ? new WithheldFilter(Role, party) { Kinds = [Kind], Days = days } : null;
}
