namespace Capsettle.Elcc.Engine;

/// <summary>
/// A probe that an analysis waits on. An analysis is an iterator: it yields queries, and reads their answers when it resumes.
/// It so stays pure, and many analyses can wait on the same draws.
/// </summary>
internal sealed class Query(string stage, Probe probe, int years)
{
    public string Stage { get; } = stage;

    public Probe Probe { get; } = probe;

    public TrialPlan Plan { get; } = new(probe.Trials, years);

    /// <summary>In order of chunk, which fixes the order of every sum.</summary>
    public ProbeOutcome[] Answers { get; set; } = [];

    public int ShortYears => Answers.Sum(answer => answer.ShortYears);

    /// <summary>Runs analyses side by side. Those that want fewer trials go first, so that the rest wait to share the costly passes.</summary>
    public static IEnumerable<Query[]> Together(IEnumerable<IEnumerable<Query[]>> analyses)
    {
        var running = analyses.Select(steps => steps.GetEnumerator()).Where(steps => steps.MoveNext()).ToList();
        while (running.Count > 0)
        {
            var fewest = running.Min(steps => steps.Current[0].Probe.Trials);
            var due = running.FindAll(steps => steps.Current[0].Probe.Trials == fewest);
            yield return [.. due.SelectMany(steps => steps.Current)];
            running.RemoveAll(steps => due.Contains(steps) && !steps.MoveNext());
        }
    }

    public Sampled Mean(int scenario, ReliabilityIndex index) => Mean(scenario, (int)index);

    /// <summary>A measure per year. Each chunk deviates from its own weather years' means, so their differences are not counted as noise.</summary>
    public Sampled Mean(int scenario, int measure)
    {
        var mean = 0.0;
        var deviations = new double[Round.Chunks];
        var place = scenario * ProbeTally.Measures + measure;
        var sums = new double[Round.Chunks];
        for (var year = 0; year < Plan.Years; year++)
        {
            var total = 0.0;
            for (var chunk = 0; chunk < sums.Length; chunk++)
            {
                sums[chunk] = Answers[chunk].Sums[year] is [_, ..] ofYear ? ofYear[place] : 0;
                total += sums[chunk];
            }

            var yearMean = total / Plan.CountOf(year);
            var weight = Plan.Weight(year);
            mean += yearMean;
            for (var chunk = 0; chunk < sums.Length && total > 0; chunk++)
            {
                deviations[chunk] += weight * (sums[chunk] - Plan.CountOf(year, chunk) * yearMean);
            }
        }

        return Sampled.FromGroups(mean / Plan.Years, deviations, Plan.FilledChunks);
    }

    /// <inheritdoc cref="TrialPlan.Total"/>
    public Sampled Total(Func<ProbeOutcome, double> partOf) =>
        Plan.Total(Array.ConvertAll(Answers, answer => partOf(answer)));
}
