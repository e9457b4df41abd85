using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>A Non-Performance Charge (Attachment DD 10A), which another system bills in full.</summary>
public sealed record Nonperformance(Source Fact, string Resource, string Seller, DateOnly Day, Money Amount)
{
    public static Nonperformance From(Source fact, NonperformanceFact row) =>
        new(fact, row.Resource, row.Seller, row.Date.ToDate(), Money.Parse(row.Amount));
}

/// <summary>An unbroken run of days with a charge of one kind, and the Non-Performance Charges that were set against it.</summary>
public sealed record OffsetRun(
    Charge Kind,
    DateSpan Days,
    Money Gross,
    Money Offset,
    IReadOnlyList<(Nonperformance Charge, Money Used)> Against
);

/// <summary>
/// Attachment DD 7.1(b-1) and 8.2: a seller pays the greater of a charge and its Non-Performance Charges, never both.
/// So each run is billed what it exceeds them by, and each of their dollars offsets once.
/// </summary>
public sealed class GreaterOf
{
    private static readonly Charge[] KindsInOrder = [Charge.Deficiency, Charge.OperationalTest, Charge.RatingTest];

    private readonly List<Nonperformance> amounts;
    private readonly Dictionary<Nonperformance, Money> left;

    // How much of these an earlier kind has used is hidden by a gap.
    private readonly HashSet<Nonperformance> inDoubt = [];

    public GreaterOf(GrossCharges gross, IEnumerable<Nonperformance> nonperformance)
    {
        amounts = [.. nonperformance.Where(charge => charge.Amount.Cents > 0).OrderBy(charge => charge.Day)];
        left = amounts.ToDictionary(charge => charge, charge => charge.Amount);
        if (amounts.Count == 0)
        {
            Lines = gross.Lines;
            return;
        }

        foreach (var kind in KindsInOrder)
        {
            var lines = gross.Lines.FindAll(line => KindOf(line.Charge) == kind);
            var hidden = gross.Withheld.Where(gap => KindOf(gap.Charge) == kind).Select(gap => gap.Days).ToList();
            foreach (var run in Timeline.Runs([.. lines.Select(line => line.Days), .. hidden]))
            {
                Settle(kind, run, lines.FindAll(line => line.Days.Overlaps(run)), hidden.Exists(run.Overlaps));
            }
        }
    }

    public List<Line> Lines { get; } = [];

    public List<OffsetRun> Runs { get; } = [];

    /// <summary>Known charges whose offset depends on days that a gap hides.</summary>
    public List<(Charge Kind, DateSpan Days)> Withheld { get; } = [];

    public static Charge KindOf(Charge charge) =>
        charge is Charge.AccreditationDeficiency or Charge.TransmissionDelay ? Charge.Deficiency : charge;

    /// <summary>Our reading: the offset is spread over the run's lines by their amounts.</summary>
    private static IEnumerable<Line> Spread(Money offset, List<Line> lines)
    {
        var daily = lines
            .SelectMany(line => line.Days.EachDay(), (line, day) => line with { Days = new DateSpan(day, day) })
            .OrderBy(line => (line.Days.Start, line.Charge, line.Basis))
            .ToList();
        return daily.Zip(new Proportions(daily.ConvertAll(line => line.Gross.Dollars)).Split(offset), (line, share) =>
            line with
            {
                Offset = share,
            }
        );
    }

    private void Settle(Charge kind, DateSpan run, List<Line> lines, bool hasHiddenDays)
    {
        var inside = amounts.FindAll(charge => run.Contains(charge.Day) && left[charge].Cents > 0);
        if (inside.Count == 0)
        {
            Lines.AddRange(lines);
            return;
        }

        if (hasHiddenDays || inside.Exists(inDoubt.Contains))
        {
            inDoubt.UnionWith(inside);
            Withheld.AddRange(lines.Select(line => (kind, line.Days)));
            return;
        }

        var (total, offset, against) = (
            Money.Sum(lines.Select(line => line.Gross * line.Days.Length)),
            new Money(),
            new List<(Nonperformance, Money)>()
        );
        foreach (var charge in inside)
        {
            var used = Money.Min(left[charge], total - offset);
            (left[charge], offset) = (left[charge] - used, offset + used);
            against.Add((charge, used));
        }

        Runs.Add(new OffsetRun(kind, run, total, offset, against));
        Lines.AddRange(Spread(offset, lines));
    }
}
