using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>
/// Keeps track of what gaps do to <see cref="GreaterOf"/>. The offset to a run depends on all of its days, so it cannot
/// be worked out while a gap hides one. Nor is it then known how much of the run's Non-Performance Charges is left
/// for later kinds of charge.
/// </summary>
/// <param name="hidden">The days on which a gap hides whether there is a charge, or its amount.</param>
internal sealed class OffsetGaps(List<(Charge Charge, DateSpan Days)> hidden)
{
    /// <summary>The Non-Performance Charges of which a withheld run may have used any part.</summary>
    private readonly HashSet<Nonperformance> inDoubt = [];

    /// <summary>The known lines that are not billed, because their offset is not known.</summary>
    public List<Line> Withheld { get; } = [];

    /// <summary>The days that may have a charge of this kind, and so may join or lengthen its runs.</summary>
    public IEnumerable<DateSpan> HiddenDays(Charge kind) =>
        hidden.Where(gap => GreaterOf.KindOf(gap.Charge) == kind).Select(gap => gap.Days);

    public bool HidesOffset(Charge kind, DateSpan run, List<Nonperformance> datedInside) =>
        HiddenDays(kind).Any(run.Overlaps)
        || datedInside.Exists(charge => charge.IsWithheld || inDoubt.Contains(charge));

    public void Withhold(List<Line> lines, List<Nonperformance> datedInside)
    {
        inDoubt.UnionWith(datedInside);
        Withheld.AddRange(lines);
    }
}
