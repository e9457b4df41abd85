using Capsettle.Elcc.Engine;

namespace Capsettle.Elcc.Outlook;

/// <summary>
/// Rates the mix of each of the ten years and, with floors, each class's floor forecast. The analyses run side by side, so that one
/// draw of a trial serves them all, and a mix that comes up twice is rated once.
/// </summary>
internal sealed class OutlookAnalysis(StudyModel model, double[][] mixes, int trials) : IAnalysis
{
    // An interaction is measured on a quarter more of the other class, and counts if it is this clear.
    private const double ProbedShare = 0.25,
        LeastStandardErrors = 2,
        LeastChange = 1e-6;

    private readonly Dictionary<string, ElccAnalysis> byMix = [];
    private readonly List<ElccAnalysis> waiting = [],
        started = [];

    /// <summary>By year, from the target year.</summary>
    public ElccAnalysis[] Expected { get; private set; } = [];

    /// <summary>By subject class and year. Empty with floors off.</summary>
    public Dictionary<RatedClass, ElccAnalysis[]> FloorForecasts { get; } = [];

    public List<ClassInteraction> Interactions { get; } = [];

    public double RatingError => started.Max(analysis => analysis.RatingError);

    /// <summary>Those of the mixes that are rated only to find the floors.</summary>
    public IEnumerable<string> FloorWarnings => started.Except(Expected).SelectMany(analysis => analysis.Warnings);

    public IEnumerable<Query[]> Steps()
    {
        Expected = Array.ConvertAll(mixes, Of);
        var subjects = model.Classes.Where(rated => rated.IsElcc && model.Settings.Floors).ToList();

        // A class that is not expected to change has no deployment to bend, whatever its interactions.
        var probes = subjects
            .Where(other => mixes.Any(mix => mix[other.Index] != 1))
            .ToDictionary(
                other => other,
                other =>
                    Of([
                        .. mixes[^1]
                            .Select(
                                (size, i) =>
                                    i == other.Index
                                        ? size
                                            + Math.Max(
                                                ProbedShare * size,
                                                model.Settings.IncrementMw / other.NameplateMw
                                            )
                                        : size
                            ),
                    ])
            );
        foreach (var step in RunWaiting())
        {
            yield return step;
        }

        foreach (var subject in subjects)
        {
            var found = probes
                .Where(probe => probe.Key != subject)
                .ToDictionary(probe => probe.Key.Index, probe => Interact(subject, probe.Key, probe.Value));
            Interactions.AddRange(found.Values);
            FloorForecasts[subject] =
            [
                .. mixes.Select(
                    (mix, year) =>
                        Of([
                            .. mix.Select(
                                (size, i) =>
                                    i == subject.Index
                                        ? FloorForecast.OfSubject(1, size, year + 1)
                                        : FloorForecast.OfOther(
                                            1,
                                            size,
                                            year + 1,
                                            found.GetValueOrDefault(i)?.Interaction ?? Interaction.Neutral
                                        )
                            ),
                        ])
                ),
            ];
        }

        foreach (var step in RunWaiting())
        {
            yield return step;
        }
    }

    private ClassInteraction Interact(RatedClass subject, RatedClass other, ElccAnalysis probe)
    {
        var change = probe.RatingOf(subject) - Expected[^1].RatingOf(subject);
        var interaction =
            Math.Abs(change.Value) <= Math.Max(LeastChange, LeastStandardErrors * change.Stderr) ? Interaction.Neutral
            : change.Value > 0 ? Interaction.Complementary
            : Interaction.Antagonistic;
        return new(
            subject.Name,
            other.Name,
            interaction,
            probe.NameplateMw(other) - Expected[^1].NameplateMw(other),
            change.Estimate
        );
    }

    private ElccAnalysis Of(double[] mix)
    {
        var key = string.Join(' ', mix);
        if (!byMix.TryGetValue(key, out var analysis))
        {
            waiting.Add(analysis = byMix[key] = new ElccAnalysis(model, mix, trials));
        }

        return analysis;
    }

    private IEnumerable<Query[]> RunWaiting()
    {
        var steps = Query.Together(waiting.ConvertAll(analysis => analysis.Steps()));
        started.AddRange(waiting);
        waiting.Clear();
        return steps;
    }
}
