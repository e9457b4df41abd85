namespace Capsettle.Elcc.Engine;

/// <summary>Effective Nameplate Capacity (RAA, Definitions) and installed capacity (Schedule 9.1 F), before any offered share.</summary>
internal sealed class Nameplates(Study study)
{
    private readonly Dictionary<string, double> durations = study
        .Storage.Select(store => (store.Class, store.Offered, store.Mw, store.Mwh, store.DurationHours))
        .Concat(
            study.Combinations.Select(c => (c.Class, c.Offered, Mw: c.StorageMw, Mwh: c.StorageMwh, c.DurationHours))
        )
        .Where(store => store.Offered > 0)
        .GroupBy(store => store.Class)
        .ToDictionary(
            members => members.Key,
            members => members.Max(store => store.DurationHours) ?? members.Min(store => store.Mwh / store.Mw)
        );

    /// <summary>The characteristic duration of a storage or combination class.</summary>
    public double DurationHours(string elccClass) => durations[elccClass];

    public double Effective(IStudyResource resource) =>
        resource switch
        {
            UnlimitedUnit unit => unit.Mw,
            VariableResource variable => variable.NameplateMw,
            StorageResource store => Math.Min(store.Mw, store.Mwh / DurationHours(store.Class)),
            CombinationResource combination => combination.MfoMw,
            HydroPlant plant => plant.Mw,
            DemandResource demand => demand.Mw,
            _ => throw new ArgumentException($"{resource.GetType().Name} is no kind of resource.", nameof(resource)),
        };

    /// <summary>G: the part of the Effective Nameplate that is offered, and so modelled.</summary>
    public double Modelled(IStudyResource resource) => resource.Offered * Effective(resource);

    /// <summary>D(2)(i): the equivalent Effective Nameplate of a Limited Duration component.</summary>
    public double OfStorageComponent(CombinationResource combination) =>
        Math.Min(combination.StorageMw, combination.StorageMwh / DurationHours(combination.Class));

    /// <summary>F: for a Combination Resource, the lesser of its Maximum Facility Output and its components standing alone.</summary>
    public double Installed(IStudyResource resource) =>
        resource is CombinationResource combination
            ? Math.Min(combination.MfoMw, combination.GeneratorMw + OfStorageComponent(combination))
            : Effective(resource);
}
