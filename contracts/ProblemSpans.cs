using Capsettle.Market;

namespace Capsettle.Contracts;

/// <summary>Keeps one slip that is repeated in every row of a feed from making a gap for each row.</summary>
internal static class ProblemSpans
{
    private const int MostListedSingly = 20;

    /// <summary>Many problems that say the same of one column become one gap for each unbroken run of their days.</summary>
    public static IEnumerable<Gap> Fold(IEnumerable<Problem> problems)
    {
        foreach (
            var alike in problems.GroupBy(
                problem => (problem.Table, problem.Column, problem.Message),
                problem => problem.AsGap()
            )
        )
        {
            var gaps = alike.OrderBy(gap => gap.Key, StringComparer.Ordinal).ToList();
            foreach (var gap in gaps.Count <= MostListedSingly ? gaps : InRuns(gaps))
            {
                yield return gap;
            }
        }
    }

    private static IEnumerable<Gap> InRuns(List<Gap> gaps)
    {
        foreach (var run in Timeline.Runs(gaps.Select(gap => gap.Days)))
        {
            var inRun = gaps.FindAll(gap => gap.Days.Overlaps(run));
            var folded = inRun[0].Withholding(Withheld.Fold(inRun.SelectMany(gap => gap.Withholds)));
            folded.Subject += inRun.Count > 1 ? $" and {inRun.Count - 1:N0} more" : "";
            folded.Start = run.StartText();
            folded.End = run.EndText();
            yield return folded;
        }
    }
}
