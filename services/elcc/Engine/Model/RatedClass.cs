using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>What gets a rating: a class, or one hydropower plant, which E(1)(b)(iv) analyses on its own.</summary>
internal sealed record RatedClass(
    int Index,
    string Name,
    ResourceType Kind,
    IReadOnlyList<IStudyResource> Members,
    double NameplateMw
)
{
    /// <summary>The class as the study's tables name it.</summary>
    public string ElccClass => Members[0].Class;

    /// <summary>RAA, Definitions: Unlimited Resources and demand response are not ELCC Resources.</summary>
    public bool IsElcc => Kind is not (ResourceType.Unlimited or ResourceType.Demand);

    public static string NameOf(IStudyResource resource) =>
        resource is HydroPlant ? $"{resource.Class}/{resource.Name}" : resource.Class;

    public static RatedClass[] Of(Study study, Nameplates nameplates) =>
        [
            .. study
                .Resources.GroupBy(NameOf)
                .Select(members => (members.Key, Members: members.ToArray(), Mw: members.Sum(nameplates.Modelled)))
                .Where(c => c.Mw > 0)
                .OrderBy(c => c.Key, StringComparer.Ordinal)
                .Select((c, index) => new RatedClass(index, c.Key, KindOf(c.Members[0]), c.Members, c.Mw)),
        ];

    private static ResourceType KindOf(IStudyResource resource) =>
        resource switch
        {
            UnlimitedUnit => ResourceType.Unlimited,
            VariableResource => ResourceType.Variable,
            StorageResource => ResourceType.LimitedDuration,
            CombinationResource => ResourceType.Combination,
            HydroPlant => ResourceType.HydroStorage,
            _ => ResourceType.Demand,
        };
}
