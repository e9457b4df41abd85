namespace Capsettle.Elcc.Engine;

/// <summary>The inputs of RAA Schedule 9.1 A. Plain data, so that it can be stored as JSON and run elsewhere.</summary>
public sealed record Study
{
    public StudySettings Settings { get; init; } = new();

    public IReadOnlyList<WeatherYear> WeatherYears { get; init; } = [];

    public IReadOnlyList<UnlimitedUnit> Units { get; init; } = [];

    public IReadOnlyList<VariableResource> Variable { get; init; } = [];

    public IReadOnlyList<StorageResource> Storage { get; init; } = [];

    public IReadOnlyList<CombinationResource> Combinations { get; init; } = [];

    public IReadOnlyList<HydroPlant> Hydro { get; init; } = [];

    public IReadOnlyList<DemandResource> DemandResponse { get; init; } = [];

    internal IEnumerable<IStudyResource> ElccResources => [.. Variable, .. Storage, .. Combinations, .. Hydro];

    internal IEnumerable<IStudyResource> Resources => [.. Units, .. ElccResources, .. DemandResponse];

    /// <summary>The ELCC Resources that offer capacity.</summary>
    public IEnumerable<string> ElccResourceNames() =>
        ElccResources.Where(resource => resource.Offered > 0).Select(resource => resource.Name);

    /// <summary>The study with each ELCC Resource replaced by one of its own kind.</summary>
    internal Study Amended(Func<IStudyResource, IStudyResource> amend) =>
        this with
        {
            Variable = [.. Variable.Select(amend).Cast<VariableResource>()],
            Storage = [.. Storage.Select(amend).Cast<StorageResource>()],
            Combinations = [.. Combinations.Select(amend).Cast<CombinationResource>()],
            Hydro = [.. Hydro.Select(amend).Cast<HydroPlant>()],
        };

    /// <summary>The resources that offer capacity (G), in one fixed order, so that the order of rows reaches neither a draw nor a rounded sum.</summary>
    internal Study InCanonicalOrder() =>
        this with
        {
            WeatherYears = [.. WeatherYears.OrderBy(year => year.Start)],
            Units = ByName(Units),
            Variable = ByName(Variable),
            Storage = ByName(Storage),
            Combinations = ByName(Combinations),
            Hydro = ByName(Hydro),
            DemandResponse = ByName(DemandResponse),
        };

    private static T[] ByName<T>(IEnumerable<T> resources)
        where T : IStudyResource =>
        [
            .. resources
                .Where(resource => resource.Offered > 0)
                .OrderBy(resource => resource.Name, StringComparer.Ordinal),
        ];
}

/// <summary>An unbroken run of hours from <paramref name="Start"/>.</summary>
public sealed record WeatherYear(string Label, DateTimeOffset Start, double[] LoadMw)
{
    /// <summary>Hourly output per MW of nameplate, by profile name.</summary>
    public IReadOnlyDictionary<string, double[]> Profiles { get; init; } = new Dictionary<string, double[]>();

    /// <summary>Hourly forced outage rates by class. They take the place of the rates of the class's units.</summary>
    public IReadOnlyDictionary<string, double[]> OutageRates { get; init; } = new Dictionary<string, double[]>();

    internal int Hours => LoadMw.Length;
}
