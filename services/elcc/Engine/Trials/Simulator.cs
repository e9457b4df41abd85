namespace Capsettle.Elcc.Engine;

/// <summary>Simulates chunks of a study's rounds. Each process that shares a study builds its own.</summary>
public sealed class Simulator
{
    private readonly StudyModel model;
    private PreparedRound? latest;

    /// <exception cref="StudyException">The study is not valid.</exception>
    public Simulator(Study study)
        : this(new StudyModel(study)) { }

    internal Simulator(StudyModel model) => this.model = model;

    /// <param name="chunkDone">Called on a working thread as each chunk ends.</param>
    public ChunkOutcome[] Run(
        Round round,
        IReadOnlyList<int> chunks,
        int threads,
        Action? chunkDone = null,
        CancellationToken cancellation = default
    )
    {
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        var prepared =
            latest is { } known && ReferenceEquals(known.Round, round)
                ? known
                : latest = new PreparedRound(model, round, options);
        var outcomes = new ChunkOutcome[chunks.Count];
        var taken = -1;
        Parallel.For(0, Math.Min(threads, chunks.Count), options, _ =>
        {
            var bench = new Workbench(model);
            for (int i; (i = Interlocked.Increment(ref taken)) < chunks.Count; chunkDone?.Invoke())
            {
                outcomes[i] = bench.Run(prepared, chunks[i], cancellation);
            }
        });
        return outcomes;
    }
}
