using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>Where a line's MW come from. Each has its steps in the explanation.</summary>
public enum MwFrom
{
    Shortage,
    OrdinaryShortage,
    AccreditationShortage,
    TestShortfall,
    LoadShortfall,
}

/// <summary>Where a line's rate comes from. Each has its steps in the explanation.</summary>
public enum RateFrom
{
    WeightedPrice,
    DailyDeficiencyRate,
    TransmissionDelayRate,
    FrrRate,
    PrdPenaltyRate,
}

/// <summary>How a rule makes a kind of line: which MW, at which rate. The explanation follows the same recipe.</summary>
public sealed record Recipe(Charge Charge, MwFrom Mw, RateFrom Rate, Basis Basis = Basis.Rpm);

/// <summary>The same line on each day of a span. Amounts are for one day.</summary>
public sealed record Line(DateSpan Days, Recipe Recipe, decimal Mw, decimal Rate, Money Offset = default)
{
    public Charge Charge => Recipe.Charge;

    public Basis Basis => Recipe.Basis;

    /// <summary>Negative where the seller is paid.</summary>
    public Money Gross => Money.Of(Mw, Rate) * Charge.Kind().Sign;

    /// <summary>Joins equal lines on consecutive days. A line whose gross is $0.00 does not exist.</summary>
    public static IEnumerable<ChargeLine> Fold(IEnumerable<Line> lines, ChargeLine payer) =>
        from line in lines
        where line.Gross.Cents != 0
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
