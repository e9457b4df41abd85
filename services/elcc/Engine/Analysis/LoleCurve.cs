namespace Capsettle.Elcc.Engine;

/// <summary>LOLE along a sweep. On fixed draws it is a step function.</summary>
internal sealed class LoleCurve
{
    // Sums of weights are rounded, and a LOLE equal to the target meets it.
    private const double Noise = 1e-11;

    private readonly List<(long Position, double Lole)> steps;

    /// <param name="first">LOLE at the start of the sweep.</param>
    public LoleCurve(Query query, double first)
    {
        Sweep = query.Probe.Sweep!;
        steps = [(Sweep.From, first)];
        foreach (
            var crossings in query
                .Answers.SelectMany(answer => answer.Crossings)
                .GroupBy(crossing => crossing.Position)
                .OrderBy(group => group.Key)
        )
        {
            steps.Add(
                (
                    crossings.Key,
                    Last
                        + crossings.Sum(crossing =>
                            crossing.Days * query.Plan.Weight(crossing.Trial % query.Plan.Years)
                        )
                )
            );
        }
    }

    public Sweep Sweep { get; }

    public double First => steps[0].Lole;

    public double Last => steps[^1].Lole;

    public static bool Meets(double lole, double target) => lole <= target * (1 + Noise);

    /// <summary>The first position whose LOLE is above <paramref name="level"/>, or else the end of the sweep.</summary>
    public long FirstAbove(double level) =>
        steps.FindIndex(step => !Meets(step.Lole, level)) is var i and >= 0 ? steps[i].Position : Sweep.To;

    /// <summary>The swept position one stride before <paramref name="position"/>, or else the start of the sweep.</summary>
    public long Before(long position) =>
        Sweep.From + Math.Max(0, position - 1 - Sweep.From) / Sweep.Stride * Sweep.Stride;

    public double At(long position) => steps.FindLast(step => step.Position <= position).Lole;
}
