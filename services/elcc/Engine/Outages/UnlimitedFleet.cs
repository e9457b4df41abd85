using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>
/// The Unlimited Resources and their forced outages (RAA Schedule 9.1 G). A trial's outages depend only on these units, the seed
/// and the trial's place among the trials, so every scenario, thread and replica sees the same ones.
/// </summary>
internal sealed class UnlimitedFleet
{
    private readonly WeatherYear[] years;
    private readonly SteadyOutages steady;
    private readonly SmallUnits? small;
    private readonly HourlyOutages[] hourly;

    public UnlimitedFleet(IEnumerable<UnlimitedUnit> fleet, IReadOnlyList<WeatherYear> years)
    {
        this.years = [.. years];
        var units = fleet.Where(unit => unit.Mw > 0).ToLookup(unit => years[0].OutageRates.ContainsKey(unit.Class));
        var working = units[false].Where(unit => unit.ForcedOutageRate + unit.DeratedRate < 1).ToList();
        var failing = working.Where(unit => unit.ForcedOutageRate + unit.DeratedRate > 0).ToList();
        var alwaysDerated = units[false].Where(unit => unit.DeratedRate >= 1);
        InstalledMw =
            working.Concat(units[true]).Sum(unit => unit.Offered * unit.Mw)
            + alwaysDerated.Sum(unit => unit.Offered * (unit.Mw - unit.DeratedMw));
        HasOutages = failing.Count > 0 || units[true].Any();

        // Outages add up as integers, in the finest decimal step at which the whole fleet fits in one.
        StepsPerMw = 1e6;
        while (InstalledMw * StepsPerMw > 2e9)
        {
            StepsPerMw /= 10;
        }

        int ToSteps(double mw) => (int)Math.Round(mw * StepsPerMw);
        var (large, rest) = SmallUnits.Split(failing);
        steady = new SteadyOutages(large, ToSteps);
        small =
            rest.Count == 0 ? null : new SmallUnits(new SteadyOutages(rest, ToSteps), years.Max(year => year.Hours));
        hourly = [.. years.Select(year => new HourlyOutages(units[true], year, ToSteps))];
    }

    /// <summary>The fleet's output with no unit on a passing outage.</summary>
    public double InstalledMw { get; }

    public double StepsPerMw { get; }

    /// <summary>Without outages every trial of a weather year is the same, and results are exact.</summary>
    public bool HasOutages { get; }

    /// <summary>Fills <paramref name="trace"/> with one trial's outages. Trials take the weather years in turn.</summary>
    /// <param name="firstOfChunk">The first trial of this one's chunk. Chunks share no draws.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(long seed, int trial, int firstOfChunk, OutageTrace trace)
    {
        var year = trial % years.Length;
        var changes = trace.Steps.AsSpan();
        if (small is null)
        {
            changes.Clear();
        }
        else
        {
            small.Fill(seed, trial, firstOfChunk, trace);
        }

        steady.Draw(RandomLanes.For(seed, trial, DrawStream.SteadyRates), years[year].Hours, changes);
        hourly[year].Draw(seed, trial, changes);
        trace.Accumulate(year, years[year].Hours, StepsPerMw);
    }
}
