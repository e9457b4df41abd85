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
)
{
    /// <summary>For a probe that prices a seller's years.</summary>
    public SellerModel? Seller { get; init; }
}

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
        var fleet = Shared($"fleet {KeyOf(mix, rated => rated.Kind == ResourceType.Unlimited)}", () =>
            model.FleetOf(mix)
        );
        Portfolio[] portfolios =
        [
            .. probe.Scenarios.Select(scenario => PortfolioOf(scenario, probe.Seller is not null)),
        ];
        var hardest = probe.Sweep is { } sweep ? [Sweep.At(probe.Scenarios[0], sweep.Axis, sweep.To)] : probe.Scenarios;
        var screen = Screen.For(
            model,
            fleet,
            [
                .. hardest.Zip(portfolios, (scenario, portfolio) =>
                    new Screened(portfolio, scenario.LoadScale, scenario.FirmMw)
                ),
            ]
        );
        return new(probe, fleet, portfolios, [.. probe.Scenarios.Select(AddedUnitOf)], screen)
        {
            Seller = probe.Seller is { } terms ? new SellerModel(model, terms) : null,
        };
    }

    private Portfolio PortfolioOf(Scenario scenario, bool watchesReserve)
    {
        // More of an observed class is more of its output, at the same shares.
        double[] outputMix = [.. scenario.Mix];
        if (scenario.AddedUnit is { } added)
        {
            outputMix[added] += model.Settings.IncrementMw / model.Classes[added].NameplateMw;
        }

        var outputKey = KeyOf(outputMix, rated => model.DirectOutput[rated.Index] is not null);
        var directMw = Shared($"output {outputKey}", () => Portfolio.DirectOutput(model, outputMix));
        return Shared($"portfolio {KeyOf(scenario.Mix, _ => true)} with {outputKey} {watchesReserve}", () =>
            new Portfolio(model, scenario.Mix, directMw, watchesReserve)
        );
    }

    private UnlimitedFleet? AddedUnitOf(Scenario scenario) =>
        scenario.AddedUnit is { } added && AddedUnit.Of(model, model.Classes[added]) is { } unit
            ? Shared($"unit {added}", () => new UnlimitedFleet([new Chain(0, unit)], model.Years))
            : null;

    private string KeyOf(double[] mix, Func<RatedClass, bool> matters) =>
        string.Join(' ', model.Classes.Where(matters).Select(rated => mix[rated.Index]));

    private T Shared<T>(string key, Func<T> build)
        where T : class => (T)built.GetOrAdd(key, _ => new Lazy<object>(build)).Value;
}
