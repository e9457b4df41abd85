using System.Runtime.CompilerServices;

namespace Capsettle.Elcc.Engine;

/// <summary>Answers one probe for the trials of one chunk.</summary>
internal sealed class ProbeTally
{
    /// <summary>The five reliability indices in their order, then the load of the short hours.</summary>
    public const int Measures = 6,
        LoadMeasure = 5;

    private readonly PreparedProbe prepared;
    private readonly Probe probe;
    private readonly Workbench bench;
    private readonly double[][] sums;
    private readonly EventWatcher? events;
    private readonly RiskWatcher? risk;
    private readonly OutputMeter? meter;
    private readonly SellerTally? seller;
    private readonly HourWatchers? watchers;
    private readonly List<Crossing> crossings = [];
    private readonly List<int> shortTrials = [];
    private int shortYears;

    public ProbeTally(StudyModel model, PreparedProbe prepared, Workbench bench)
    {
        this.prepared = prepared;
        probe = prepared.Probe;
        this.bench = bench;
        var plan = new TrialPlan(probe.Trials, model.Years.Count);
        sums = [.. Enumerable.Repeat<double[]>([], plan.Years)];
        events = probe.Detail ? new EventWatcher(bench.Year, plan.Years) : null;
        risk = probe.Detail ? new RiskWatcher(bench.Year, plan, model.Weather.HasHistory) : null;
        meter = probe.Output ? new OutputMeter(model, bench, prepared.Portfolios[0], plan) : null;
        seller = prepared.Seller is null ? null : new SellerTally(model, prepared, bench, plan);
        watchers = HourWatchers.Of(events, risk, meter, seller?.Emergencies);
    }

    public Screen Screen => prepared.Screen;

    /// <summary>The first trial, from this one on, that the probe asks about. It is beyond every trial if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextWanted(int trial)
    {
        if (probe.Only is not { } only)
        {
            return trial;
        }

        var found = Array.BinarySearch(only, trial);
        var place = found < 0 ? ~found : found;
        return place < only.Length ? only[place] : int.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<int> tight)
    {
        var trial = bench.Year.Trial;
        if (probe.Sweep is { } sweep)
        {
            if (Swept(sweep, sweep.To, tight) is { Days: > 0 } last)
            {
                var first = Swept(sweep, sweep.From, tight);
                shortTrials.Add(trial);
                Count(0, first);
                Bisect(sweep, trial, (sweep.From, first.Days), (sweep.To, last.Days), tight);
            }

            return;
        }

        for (var i = 0; i < prepared.Portfolios.Length; i++)
        {
            var (scenario, added) = (probe.Scenarios[i], prepared.AddedUnits[i]);
            var firmMw = prepared.Fleet.InstalledMw + scenario.FirmMw + (added?.InstalledMw ?? 0);
            var conditions = new Conditions(
                prepared.Portfolios[i],
                scenario.LoadScale,
                firmMw,
                bench.Year,
                added is null ? null : bench.DrawAdded(added, trial)
            );
            if (bench.Dispatcher.Run(conditions, tight, watcher: i == 0 ? watchers : null) is { Days: > 0 } found)
            {
                Count(i, found);
                shortYears += i == 0 ? 1 : 0;
            }
        }

        seller?.EndYear();
    }

    public ProbeOutcome Outcome() =>
        new(sums)
        {
            ShortYears = shortYears,
            ShortTrials = [.. shortTrials],
            Crossings = [.. crossings],
            UnservedMwh = events?.UnservedMwh ?? [],
            WorstEvents = events?.WorstEvents() ?? [],
            Seasons = risk?.BySeason ?? [],
            HistoryDays = risk?.ByHistoryDay() ?? [],
            Output = meter?.Readings ?? [],
            Seller = seller?.Outcome(),
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Shortfalls Swept(Sweep sweep, long position, ReadOnlySpan<int> tight)
    {
        var scenario = probe.Scenarios[0];
        var (scale, firmMw) =
            sweep.Axis == SweepAxis.LoadScale
                ? (position / Sweep.PerLoadScale, scenario.FirmMw)
                : (scenario.LoadScale, position / Sweep.PerMw);
        return bench.Dispatcher.Run(
            new Conditions(prepared.Portfolios[0], scale, prepared.Fleet.InstalledMw + firmMw, bench.Year),
            tight,
            sweep.MostDays
        );
    }

    /// <summary>Short days only grow along a sweep, so a range with the same number at both ends holds no change.</summary>
    private void Bisect(
        Sweep sweep,
        int trial,
        (long At, int Days) low,
        (long At, int Days) high,
        ReadOnlySpan<int> tight
    )
    {
        if (low.Days == high.Days)
        {
            return;
        }

        if (high.At - low.At <= sweep.Stride)
        {
            crossings.Add(new Crossing(trial, high.At, high.Days - low.Days));
            return;
        }

        var strides = (high.At - low.At + sweep.Stride - 1) / sweep.Stride;
        var at = low.At + strides / 2 * sweep.Stride;
        var middle = (at, Swept(sweep, at, tight).Days);
        Bisect(sweep, trial, low, middle, tight);
        Bisect(sweep, trial, middle, high, tight);
    }

    private void Count(int scenario, in Shortfalls found)
    {
        ref var ofYear = ref sums[bench.Year.WeatherYear];
        if (ofYear.Length == 0)
        {
            ofYear = new double[probe.Scenarios.Count * Measures];
        }

        var measures = ofYear.AsSpan(scenario * Measures, Measures);
        measures[(int)ReliabilityIndex.LoleDays] += found.Days;
        measures[(int)ReliabilityIndex.LolePeakDays] += found.PeakDays;
        measures[(int)ReliabilityIndex.Lolh] += found.Hours;
        measures[(int)ReliabilityIndex.EueMwh] += found.Mwh;
        measures[(int)ReliabilityIndex.Events] += found.Events;
        measures[LoadMeasure] += found.LoadMw;
    }
}
