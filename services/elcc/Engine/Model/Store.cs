using System.Runtime.CompilerServices;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>A generator's output or a river's inflow in MW: a shape by weather record and place, times a size. Steady without a shape.</summary>
internal sealed record Flow(double[][]? Shape, double Size)
{
    public static Flow Of(Weather weather, string? profile, double size) =>
        new(profile is null ? null : weather.Profile(profile), size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double At(int record, int place) => Shape is null ? Size : Size * Shape[record][place];
}

/// <summary>
/// Stored energy as H dispatches it. A battery, the storage of a Combination Resource and a reservoir differ only in the
/// <see cref="Flow"/> that shares their outlet and in where they may charge from.
/// </summary>
/// <param name="NameplateMw">The Effective Nameplate, by which stores share their work.</param>
internal sealed record Store(
    int Class,
    double Mw,
    double Mwh,
    double Efficiency,
    double NameplateMw,
    double DurationHours
)
{
    /// <summary>Its place among the model's stores.</summary>
    public int Place { get; init; }

    /// <summary>The Limited Duration Resources that it stands for. One whose outages are simulated is a store of its own.</summary>
    public IReadOnlyList<StorageResource> Batteries { get; init; } = [];

    /// <summary>The names of the resources that it stands for, of any kind.</summary>
    public HashSet<string> Members { get; init; } = [];

    public bool HasOutages => Batteries is [{ HasOutages: true }];

    public Flow? Flow { get; init; }

    public double OutletMw { get; init; } = double.PositiveInfinity;

    public double ChargingMw { get; init; } = Mw;

    public bool GridCharging { get; init; } = true;

    /// <summary>Water below <see cref="Mwh"/>, drawn only to keep load from being shed.</summary>
    public double ExigentMwh { get; init; }

    /// <summary>The class of the plant downstream, and the MWh that it gets for each one released here.</summary>
    public (int Class, double Ratio)? Downstream { get; init; }

    public static IEnumerable<Store> Of(RatedClass rated, StudyModel model, Rivers rivers) =>
        rated.Kind switch
        {
            // Batteries of one shape stay equally full, so they are dispatched as one, unless they can fail.
            ResourceType.LimitedDuration => rated
                .Members.Cast<StorageResource>()
                .GroupBy(s => (s.Mwh / s.Mw, s.Efficiency, Failing: s.HasOutages ? s.Name : null))
                .Select(alike => new Store(
                    rated.Index,
                    alike.Sum(s => s.Offered * s.Mw),
                    alike.Sum(s => s.Offered * s.Mwh),
                    alike.Key.Efficiency,
                    alike.Sum(model.Nameplates.Modelled),
                    model.Nameplates.DurationHours(rated.Name)
                )
                {
                    Batteries = [.. alike],
                    Members = [.. alike.Select(s => s.Name)],
                }),
            ResourceType.Combination => rated
                .Members.Cast<CombinationResource>()
                .Select(c =>
                    new Store(
                        rated.Index,
                        c.StorageMw,
                        c.StorageMwh,
                        c.Efficiency,
                        c.MfoMw,
                        model.Nameplates.DurationHours(rated.Name)
                    )
                    {
                        Flow = Flow.Of(model.Weather, c.Profile, c.GeneratorMw),
                        OutletMw = c.MfoMw,
                        Members = [c.Name],
                        GridCharging = c.GridCharging,
                    }.Times(c.Offered)
                ),
            ResourceType.HydroStorage => rated
                .Members.Cast<HydroPlant>()
                .Select(plant =>
                    new Store(rated.Index, plant.Mw, plant.OrdinaryMwh, 1, plant.Mw, plant.OrdinaryMwh / plant.Mw)
                    {
                        Flow = new Flow(rivers.InflowMw(plant), 1),
                        OutletMw = plant.Mw,
                        Members = [plant.Name],
                        ChargingMw = double.PositiveInfinity,
                        GridCharging = false,
                        ExigentMwh = plant.ExigentMwh,
                        Downstream = Array.Find(model.Classes, below => below.Members[0].Name == plant.Downstream)
                            is { } below
                            ? (below.Index, plant.DownstreamRatio * below.Members[0].Offered)
                            : null,
                    }.Times(plant.Offered)
                ),
            _ => [],
        };

    /// <summary>A larger or smaller copy. The river does not change, so the plant below gets the same water from the same share released.</summary>
    public Store Times(double size) =>
        this with
        {
            Mw = size * Mw,
            Mwh = size * Mwh,
            NameplateMw = size * NameplateMw,
            Flow = Flow is null ? null : Flow with { Size = size * Flow.Size },
            OutletMw = size * OutletMw,
            ChargingMw = size * ChargingMw,
            ExigentMwh = size * ExigentMwh,
            Downstream = Downstream is var (below, ratio) ? (below, ratio / size) : null,
        };
}
