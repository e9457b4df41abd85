namespace Capsettle.Elcc.Engine;

/// <summary>How trials are spread over weather years and chunks. Trials take the years in turn, and a chunk holds whole turns.</summary>
internal readonly record struct TrialPlan(int Trials, int Years)
{
    /// <summary>The chunks that hold any trial.</summary>
    public int FilledChunks => Math.Min(Turns, Round.Chunks);

    private int Turns => (Trials + Years - 1) / Years;

    /// <summary>A chunk's first trial, which is one past the last of the chunk before.</summary>
    public int FirstOf(int chunk) => (int)Math.Min(Trials, (long)chunk * Turns / Round.Chunks * Years);

    public int ChunkOf(int trial) => (int)(((trial / Years + 1L) * Round.Chunks - 1) / Turns);

    public int CountOf(int year) => Before(Trials, year);

    public int CountOf(int year, int chunk) => Before(FirstOf(chunk + 1), year) - Before(FirstOf(chunk), year);

    /// <summary>A trial's share in a yearly index. Weather years count equally, even if one has a trial more.</summary>
    public double Weight(int year) => 1.0 / Years / CountOf(year);

    /// <summary>A yearly expectation of which each chunk gives its weighted part. A chunk deviates from its share of the trials.</summary>
    public Sampled Total(double[] parts)
    {
        var total = parts.Sum();
        var deviations = new double[parts.Length];
        for (var chunk = 0; chunk < parts.Length; chunk++)
        {
            deviations[chunk] = parts[chunk] - (total * (FirstOf(chunk + 1) - FirstOf(chunk)) / Trials);
        }

        return Sampled.FromGroups(total, deviations, FilledChunks);
    }

    private int Before(int trial, int year) => (trial + Years - 1 - year) / Years;
}
