using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Settling;

/// <summary>Keeps a settlement to some days. The services list each row that has any of them, with all its days.</summary>
internal static class SettledDays
{
    public static Settlement CutTo(this Settlement listed, DateSpan days)
    {
        if (days == Spans.Always)
        {
            return listed;
        }

        return listed with
        {
            Charges = listed.Charges.ConvertAll(row => new ChargeLine(row)
            {
                Start = From(row.Start),
                End = To(row.End),
            }),
            Positions = listed.Positions.ConvertAll(row => new PositionRow(row)
            {
                Start = From(row.Start),
                End = To(row.End),
            }),
            Forfeits = listed.Forfeits.ConvertAll(row =>
                WithTotal(new Forfeit(row) { Start = From(row.Start), End = To(row.End) })
            ),
            Gaps = listed
                .Gaps.FindAll(gap => gap.Meets(days))
                .ConvertAll(gap => gap.Withholding(WithheldOn(gap, days))),
        };

        string From(string start) => start.ToDate() < days.Start ? days.Start.ToText() : start;

        string To(string end) => end.ToDate() > days.End ? days.End.ToText() : end;
    }

    private static Forfeit WithTotal(Forfeit row) =>
        new(row) { Total = (Money.Parse(row.Amount) * Spans.Between(row.Start, row.End).Length).ToString() };

    private static IEnumerable<Withheld> WithheldOn(Gap gap, DateSpan days) =>
        from withheld in gap.WithheldLines
        let common = withheld.Days.Intersect(days)
        where common is not null
        select withheld.On(common.Value);
}
