using Capsettle.Market;

namespace Capsettle.Contracts;

public partial class Gap
{
    public DateSpan Days => Spans.Between(Start, End);

    /// <summary>False for a gap that release 0.1.0 stored.</summary>
    public bool SaysWhatItWithholds => Withholds.Count > 0 || WithholdsNothing;

    /// <summary>What it withholds. A gap that does not say may withhold anything of its days.</summary>
    public IReadOnlyList<Withheld> WithheldLines =>
        SaysWhatItWithholds ? Withholds : [Withheld.FromSeller("", "", Days), Withheld.FromLses(Days)];

    /// <summary>In the order of gaps.csv, which is also the order of every list of gaps.</summary>
    public static string[] Columns(Gap gap) => [gap.Subject, gap.Missing, gap.Start, gap.End, gap.Message];

    /// <summary>Missing data, and the problems that withhold something.</summary>
    public static IEnumerable<Gap> Join(IEnumerable<Gap> missing, IEnumerable<Problem> problems) =>
        missing.Concat(ProblemSpans.Fold(problems.Where(problem => !problem.Warning)));

    /// <summary>Whether its own days, or any that it withholds, are among these.</summary>
    public bool Meets(DateSpan days) => Days.Overlaps(days) || Withholds.Any(withheld => withheld.Days.Overlaps(days));

    /// <summary>The same gap, withholding just these.</summary>
    public Gap Withholding(IEnumerable<Withheld> withheld)
    {
        var gap = new Gap(this);
        gap.Withholds.Clear();
        gap.Withholds.Add(withheld);
        gap.WithholdsNothing = gap.Withholds.Count == 0;
        return gap;
    }

    /// <summary>What is missing and when, which tells one gap from another whatever each withholds.</summary>
    public string Cause() => Keys.Of(Columns(this));
}
