using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Charges.Rules;

/// <summary>A day's Non-Performance Charges (Attachment DD 10A), which are billed in full.</summary>
/// <param name="Fact">The row, where another system bills them. Null where they are worked out here.</param>
public sealed record Nonperformance(Source? Fact, string Resource, string Seller, DateOnly Day, Money Amount)
{
    /// <summary>Whether a gap hides some of the day, so that the amount is only a part.</summary>
    public bool IsWithheld { get; init; }

    public static Nonperformance From(Source fact, NonperformanceFact row) =>
        new(fact, row.Resource, row.Seller, row.Date.ToDate(), Money.Parse(row.Amount));
}

/// <summary>
/// An unbroken run of days with a charge of one kind, and the Non-Performance Charges that were set against it.
/// </summary>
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

    /// <summary>The seller's Non-Performance Charges on the resource, earliest first.</summary>
    private readonly List<Nonperformance> nonperformance;

    /// <summary>The dollars of each Non-Performance Charge that have offset nothing yet.</summary>
    private readonly Dictionary<Nonperformance, Money> unused;

    private readonly OffsetGaps gaps;

    public GreaterOf(GrossCharges gross, IEnumerable<Nonperformance> charges)
    {
        nonperformance =
        [
            .. charges.Where(charge => charge.Amount.Cents > 0 || charge.IsWithheld).OrderBy(charge => charge.Day),
        ];
        unused = nonperformance.ToDictionary(charge => charge, charge => charge.Amount);
        gaps = new OffsetGaps(gross.Withheld);
        if (nonperformance.Count == 0)
        {
            Lines = gross.Lines;
            return;
        }

        // The rule names only these kinds. Any other is billed in full.
        Lines.AddRange(gross.Lines.Where(line => !KindsInOrder.Contains(KindOf(line.Charge))));
        foreach (var kind in KindsInOrder)
        {
            var lines = gross.Lines.FindAll(line => KindOf(line.Charge) == kind);
            foreach (var run in Timeline.Runs([.. lines.Select(line => line.Days), .. gaps.HiddenDays(kind)]))
            {
                BillRun(kind, run, lines.FindAll(line => line.Days.Overlaps(run)));
            }
        }
    }

    /// <summary>The lines to bill, each with its offset.</summary>
    public List<Line> Lines { get; } = [];

    /// <summary>The runs that were offset, in the order in which they used the Non-Performance Charges.</summary>
    public List<OffsetRun> Runs { get; } = [];

    /// <summary>Known charges whose offset depends on days that a gap hides.</summary>
    public List<Line> Withheld => gaps.Withheld;

    /// <summary>The three charges on a shortage count as one kind, so their days make one run.</summary>
    public static Charge KindOf(Charge charge) =>
        charge is Charge.AccreditationDeficiency or Charge.TransmissionDelay ? Charge.Deficiency : charge;

    private void BillRun(Charge kind, DateSpan run, List<Line> lines)
    {
        var datedInside = nonperformance.FindAll(charge =>
            run.Contains(charge.Day) && (unused[charge].Cents > 0 || charge.IsWithheld)
        );
        if (datedInside.Count == 0)
        {
            Lines.AddRange(lines);
        }
        else if (gaps.HidesOffset(kind, run, datedInside))
        {
            gaps.Withhold(lines, datedInside);
        }
        else
        {
            BillExcess(kind, run, lines, datedInside);
        }
    }

    /// <summary>Bills what a run exceeds its Non-Performance Charges by, and uses those dollars up.</summary>
    private void BillExcess(Charge kind, DateSpan run, List<Line> lines, List<Nonperformance> datedInside)
    {
        var gross = Money.Sum(lines.Select(line => line.Gross * line.Days.Length));
        var offset = new Money();
        var against = new List<(Nonperformance, Money)>();
        foreach (var charge in datedInside)
        {
            var used = Money.Min(unused[charge], gross - offset);
            unused[charge] -= used;
            offset += used;
            against.Add((charge, used));
        }

        Runs.Add(new OffsetRun(kind, run, gross, offset, against));
        Lines.AddRange(Spread(offset, lines));
    }

    /// <summary>Our reading: the offset is spread over the run's lines by their amounts.</summary>
    private static List<Line> Spread(Money offset, List<Line> lines)
    {
        // In the order that breaks ties for a cent.
        var byKind = lines.OrderBy(line => (line.Charge, line.Basis)).ToList();
        var gross = byKind.ConvertAll(line => line.Gross.Cents);
        var daily = byKind
            .Index()
            .SelectMany(line => line.Item.Days.EachDay(), (line, day) => (Line: line.Index, Day: day))
            .OrderBy(one => one.Day.DayNumber)
            .ToList();
        var shares = Proportions.Split(offset, daily.ConvertAll(one => gross[one.Line]));

        // A line's shares differ by at most a cent, so it falls into few stretches.
        var sharesOf = daily
            .Zip(shares)
            .ToLookup(one => one.First.Line, one => (new DateSpan(one.First.Day, one.First.Day), one.Second));
        return
        [
            .. from line in byKind.Index()
            from stretch in Timeline.Fold(sharesOf[line.Index])
            select line.Item with
            {
                Days = stretch.Days,
                Offset = stretch.Value,
            },
        ];
    }
}
