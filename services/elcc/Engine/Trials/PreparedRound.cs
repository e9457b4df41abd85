using System.Collections.Concurrent;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>A probe with its portfolios built and its screen set.</summary>
internal sealed record PreparedProbe(
    Probe Probe,
    UnlimitedFleet Fleet,
    Portfolio[] Portfolios,
    UnlimitedFleet?[] AddedUnits,
    Screen Screen
);

/// <summary>Builds what the probes of a round need. Probes with the same mix, output or fleet share it.</summary>
internal sealed class PreparedRound
{
    private readonly StudyModel model;
    private readonly ConcurrentDictionary<string, Lazy<object>> built = [];

    public PreparedRound(StudyModel model, Round round, ParallelOptions options)
    {
        this.model = model;
        Round = round;
        Probes = new PreparedProbe[round.Probes.Count];
        Parallel.For(0, Probes.Length, options, i => Probes[i] = Prepare(round.Probes[i]));
        SharingDraws =
        [
            .. Enumerable
                .Range(0, Probes.Length)
                .GroupBy(i => (Probes[i].Fleet, Probes[i].Probe.Trials), (_, places) => places.ToArray()),
        ];
    }

    public Round Round { get; }

    public PreparedProbe[] Probes { get; }

    /// <summary>The places of the probes, in groups that one draw of each trial serves.</summary>
    public int[][] SharingDraws { get; }

    private PreparedProbe Prepare(Probe probe)
    {
        var mix = probe.Scenarios[0].Mix;
        var fleet = Shared(mix, rated => rated.Kind == ResourceType.Unlimited, () => model.FleetOf(mix));
        Portfolio[] portfolios = [.. probe.Scenarios.Select(scenario => PortfolioOf(scenario.Mix))];
        var hardest = probe.Sweep is { } sweep ? [Sweep.At(probe.Scenarios[0], sweep.Axis, sweep.To)] : probe.Scenarios;
        var screen = new Screen(
            model,
            fleet,
            [.. hardest.Zip(portfolios, (scenario, portfolio) => (portfolio, scenario.LoadScale, scenario.FirmMw))]
        );
        return new(probe, fleet, portfolios, [.. probe.Scenarios.Select(AddedUnitOf)], screen);
    }

    private Portfolio PortfolioOf(double[] mix) =>
        Shared(
            mix,
            _ => true,
            () =>
                new Portfolio(
                    model,
                    mix,
                    Shared(
                        mix,
                        rated => model.DirectOutput[rated.Index] is not null,
                        () => Portfolio.DirectOutput(model, mix)
                    )
                )
        );

    private UnlimitedFleet? AddedUnitOf(Scenario scenario) =>
        scenario.AddedUnit is { } added
            ? Shared($"unit {added}", () =>
                new UnlimitedFleet([AddedUnit.Of(model.Classes[added], model.Settings.IncrementMw)], model.Years)
            )
            : null;

    private T Shared<T>(double[] mix, Func<RatedClass, bool> matters, Func<T> build)
        where T : class =>
        Shared(
            $"{typeof(T).Name} {string.Join(' ', model.Classes.Where(matters).Select(rated => mix[rated.Index]))}",
            build
        );

    private T Shared<T>(string key, Func<T> build)
        where T : class => (T)built.GetOrAdd(key, _ => new Lazy<object>(build)).Value;
}
