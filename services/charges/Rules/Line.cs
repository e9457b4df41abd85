using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>The same charge on each day of a span. Amounts are for one day.</summary>
public sealed record Line(DateSpan Days, Charge Charge, Basis Basis, decimal Mw, decimal Rate, Money Offset = default)
{
    public Money Gross => Money.Of(Mw, Rate);

    /// <summary>Joins equal lines on consecutive days. A line whose gross is $0.00 does not exist.</summary>
    public static IEnumerable<ChargeLine> Fold(IEnumerable<Line> lines, ChargeLine payer) =>
        from line in lines
        where line.Gross.Cents > 0
        orderby line.Charge, line.Basis, line.Days.Start
        group (line.Days, line.ForADay(payer)) by (line.Charge, line.Basis) into series
        from stretch in Timeline.Fold(series)
        select new ChargeLine(stretch.Value) { Start = stretch.Days.Start.ToText(), End = stretch.Days.End.ToText() };

    private ChargeLine ForADay(ChargeLine payer) =>
        new(payer)
        {
            Charge = Charge.Name(),
            Basis = Basis.Name(),
            Mw = Mw.Shown(),
            Rate = Rate.Shown(),
            Gross = Gross.ToString(),
            Offset = Offset.ToString(),
            Amount = (Gross - Offset).ToString(),
        };
}
