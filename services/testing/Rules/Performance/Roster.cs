using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>Who owns and owes what on one day: all that an interval's assessment needs besides the readings.</summary>
public sealed class Roster
{
    /// <param name="importers">The parties that may have net imports that day.</param>
    /// <param name="physicalSellers">The FRR entities that have made the physical election.</param>
    public Roster(
        DateOnly day,
        IEnumerable<Position> positions,
        IEnumerable<string> importers,
        IReadOnlySet<string> physicalSellers
    )
    {
        Day = day;
        var resources = new List<RosteredResource>();
        foreach (var position in positions.OrderBy(position => position.Resource, StringComparer.Ordinal))
        {
            var resource = new RosteredResource(position, day, resources.Count, physicalSellers);
            if (resource.Stakes.Length > 0)
            {
                resources.Add(resource);
            }
        }

        Resources = resources;
        Importers = importers.Distinct().ToDictionary(party => party, party => new Stake(party, resource: null));
        Stakes =
        [
            .. resources
                .SelectMany(resource => resource.Stakes)
                .Concat(Importers.Values)
                .OrderBy(stake => stake.Party, StringComparer.Ordinal)
                .ThenBy(stake => stake.ResourceId, StringComparer.Ordinal),
        ];
        foreach (var (place, stake) in Stakes.Index())
        {
            stake.Place = place;
        }

        NettedTogether =
        [
            .. Stakes
                .Where(stake => stake.Resource?.Performer is Performer.Demand or Performer.PriceResponsiveDemand)
                .GroupBy(stake => (stake.Party, stake.Resource!.Performer))
                .Select(alike => alike.ToArray()),
        ];
    }

    public DateOnly Day { get; }

    /// <summary>Those in which anybody has a stake, in order of id.</summary>
    public IReadOnlyList<RosteredResource> Resources { get; }

    /// <summary>The stake of each party's net imports.</summary>
    public IReadOnlyDictionary<string, Stake> Importers { get; }

    /// <summary>By party, then resource, which is the order that breaks ties for a cent.</summary>
    public IReadOnlyList<Stake> Stakes { get; }

    /// <summary>Each seller's demand resources, and apart from them its price responsive demand.</summary>
    public IReadOnlyList<Stake[]> NettedTogether { get; }

    /// <summary>The resources that are assessed in one interval of a stretch, and so in the rest of its clock hour.</summary>
    public List<RosteredResource> AssessedIn(EmergencyStretch stretch, TimeMark interval) =>
        [
            .. Resources.Where(resource =>
                stretch.Assesses(
                    resource.Performer,
                    resource.Product,
                    resource.Position.Lda,
                    resource.Position.Zone,
                    interval
                )
            ),
        ];
}
