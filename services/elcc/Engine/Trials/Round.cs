namespace Capsettle.Elcc.Engine;

/// <summary>
/// One pass over the trials, as plain data. Its chunks can be simulated anywhere and in any order: each depends only on the
/// study, the round and the chunk's number.
/// </summary>
public sealed record Round(int Number, string Stage, IReadOnlyList<Probe> Probes)
{
    /// <summary>Chunks are also the groups between which standard errors are measured, so their number is fixed, and a power of two.</summary>
    public const int Chunks = 128;

    /// <summary>The trials to draw. A round with few is not worth sharing out.</summary>
    public int Draws() =>
        (int)
            Math.Min(
                Probes.Max(probe => probe.Trials),
                Probes.Sum(probe => (long)(probe.Only?.Length ?? probe.Trials))
            );
}

/// <summary>A system to simulate. <paramref name="Mix"/> is each class's size as a multiple of the study's, in order of name.</summary>
/// <param name="FirmMw">Outage-free capacity beside the fleet.</param>
public sealed record Scenario(double[] Mix, double LoadScale, double FirmMw = 0)
{
    /// <summary>An Unlimited class that gets the study's increment: one more unit for its chains, and more of its observed output.</summary>
    public int? AddedUnit { get; init; }
}

/// <summary>Scenarios with one fleet, to be simulated on the same draws of the first <paramref name="Trials"/> trials.</summary>
public sealed record Probe(int Trials, IReadOnlyList<Scenario> Scenarios)
{
    /// <summary>The only trials that can matter, in rising order.</summary>
    public int[]? Only { get; init; }

    /// <summary>Varies the one scenario, and asks where each trial gains a short day.</summary>
    public Sweep? Sweep { get; init; }

    /// <summary>Asks when the first scenario is short, and for its worst events.</summary>
    public bool Detail { get; init; }

    /// <summary>Asks what each resource gives in the first scenario's short hours.</summary>
    public bool Output { get; init; }

    /// <summary>Asks what the first scenario's emergencies would cost a seller.</summary>
    public SellerTerms? Seller { get; init; }
}

public enum SweepAxis
{
    LoadScale,
    FirmMw,
}

/// <summary>Positions from <paramref name="From"/> to <paramref name="To"/>, each harder on the system than the last.</summary>
/// <param name="Stride">How closely to locate each change.</param>
/// <param name="MostDays">A trial's short days are counted up to this many.</param>
public sealed record Sweep(SweepAxis Axis, long From, long To, long Stride, int MostDays)
{
    /// <summary>Positions are whole numbers, so that a search ends on an exact decimal.</summary>
    internal const double PerLoadScale = 1e7,
        PerMw = -1e6;

    internal static Scenario At(Scenario scenario, SweepAxis axis, long position) =>
        axis == SweepAxis.LoadScale
            ? scenario with
            {
                LoadScale = position / PerLoadScale,
            }
            : scenario with
            {
                FirmMw = position / PerMw + 0.0,
            };
}

/// <summary>What one chunk of a round found, for each probe in order.</summary>
public sealed record ChunkOutcome(int Round, int Chunk, IReadOnlyList<ProbeOutcome> Probes);

/// <param name="Sums">
/// By weather year, and then by scenario and measure; empty for a year that was never short. For a sweep, those of its first position.
/// </param>
public sealed record ProbeOutcome(double[][] Sums)
{
    /// <summary>The trials that are short in the first scenario.</summary>
    public int ShortYears { get; init; }

    /// <summary>The trials that are short at the end of a sweep.</summary>
    public int[] ShortTrials { get; init; } = [];

    public Crossing[] Crossings { get; init; } = [];

    /// <summary>Unserved MWh by weather year, and then by month and hour of the day; empty for a year with none.</summary>
    public double[][] UnservedMwh { get; init; } = [];

    /// <summary>In the order of <see cref="Season"/>.</summary>
    public RiskPart[] Seasons { get; init; } = [];

    public DayRiskPart[] HistoryDays { get; init; } = [];

    /// <summary>Output per MW in short hours, as the chunk's part of a yearly expectation.</summary>
    public double[] Output { get; init; } = [];

    public EventMark[] WorstEvents { get; init; } = [];

    public SellerOutcome? Seller { get; init; }
}

/// <summary>A trial has <paramref name="Days"/> more short days at <paramref name="Position"/> than one stride before it.</summary>
public readonly record struct Crossing(int Trial, long Position, int Days);

/// <summary>A chunk's part of the short days, short hours and unserved MWh that are expected in a year.</summary>
public readonly record struct RiskPart(double Days, double Hours, double Mwh)
{
    public static RiskPart operator +(RiskPart a, RiskPart b) => new(a.Days + b.Days, a.Hours + b.Hours, a.Mwh + b.Mwh);
}

public readonly record struct DayRiskPart(DateOnly Date, RiskPart Part);

public readonly record struct EventMark(int Trial, int FirstHour, int Hours, double UnservedMwh);
