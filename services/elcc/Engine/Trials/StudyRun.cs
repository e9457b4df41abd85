namespace Capsettle.Elcc.Engine;

public readonly record struct StudyProgress(string Stage, int Round, double FractionOfRound);

/// <summary>
/// A study under way. It names the round to simulate next, and is a pure function of the outcomes that it is given: to resume
/// after a crash, start it again and hand it the stored outcomes of each round.
/// </summary>
public sealed class StudyRun<TResult>
    where TResult : class
{
    private readonly StudyModel model;
    private readonly IEnumerator<Query[]> steps;
    private TResult? result;

    /// <param name="analysis">Yields its queries, and hands over its result as it ends.</param>
    internal StudyRun(StudyModel model, Func<Action<TResult>, IEnumerable<Query[]>> analysis)
    {
        this.model = model;
        steps = analysis(found => result = found).GetEnumerator();
        Advance();
    }

    /// <summary>Null once the study is done.</summary>
    public Round? Round { get; private set; }

    public TResult Result => result ?? throw new InvalidOperationException("The study has rounds still to run.");

    /// <summary>Takes every chunk of the current round, in any order. A chunk that was simulated twice counts once.</summary>
    /// <exception cref="StudyException">The outcomes show that the target cannot be met, or that there are too few trials.</exception>
    public void Complete(IEnumerable<ChunkOutcome> outcomes)
    {
        var round = Round ?? throw new InvalidOperationException("The study is done.");
        var chunks = outcomes
            .DistinctBy(outcome => (outcome.Round, outcome.Chunk))
            .OrderBy(outcome => outcome.Chunk)
            .ToArray();
        if (
            chunks.Length != Round.Chunks
            || chunks.Where((outcome, i) => outcome.Round != round.Number || outcome.Chunk != i).Any()
        )
        {
            throw new ArgumentException(
                $"Round {round.Number} needs its chunks 0 to {Round.Chunks - 1}, and no others.",
                nameof(outcomes)
            );
        }

        for (var i = 0; i < steps.Current.Length; i++)
        {
            steps.Current[i].Answers = Array.ConvertAll(chunks, outcome => outcome.Probes[i]);
        }

        Advance();
    }

    /// <summary>Simulates the remaining rounds in this process. <paramref name="progress"/> is called from the working threads.</summary>
    public TResult Finish(int threads, Action<StudyProgress>? progress = null, CancellationToken cancellation = default)
    {
        var simulator = new Simulator(model);
        int[] chunks = [.. Enumerable.Range(0, Round.Chunks)];
        while (Round is { } round)
        {
            var done = 0;
            void ChunkDone() =>
                progress?.Invoke(
                    new(round.Stage, round.Number, (double)Interlocked.Increment(ref done) / chunks.Length)
                );
            Complete(simulator.Run(round, chunks, threads, ChunkDone, cancellation));
        }

        return Result;
    }

    private void Advance() =>
        Round = steps.MoveNext()
            ? new Round(
                (Round?.Number ?? 0) + 1,
                steps.Current[0].Stage,
                [.. steps.Current.Select(query => query.Probe)]
            )
            : null;
}
