using Capsettle.Contracts;
using Capsettle.Gateway.Access;

namespace Capsettle.Tests.Withholding;

/// <summary>Which sellers a fact could matter to, worked out from the case alone and erring towards yes.</summary>
internal sealed class Reach(List<Fact> facts, List<PositionRow> positions, List<ChargeLine> lines)
{
    public bool Touches(Fact fact, string seller)
    {
        var row = FactTable.Of(fact).RowOf(fact);
        if (FactTable.Of(fact).Rule.Owner == Services.Allocation)
        {
            return false;
        }

        if (fact.Prices is not null)
        {
            // A price only multiplies what is short or relieved.
            return lines.Exists(line => line.Seller == seller) || facts.Exists(other => other.Relief?.Seller == seller);
        }

        if (
            fact
            is { Registrations: not null }
                or { LoadTests: not null }
                or { Sites: not null }
                or { MeterReadings: not null }
        )
        {
            return Holds(
                seller,
                facts.Where(other => other.Resources?.Type == "demand").Select(other => other.Resources.Resource)
            );
        }

        // Without its row, a resource that lacks capacity or commitments looks like a slip for another.
        var isOwned = facts.Exists(other =>
            other.Capacity is not null && other.Capacity.Resource == fact.Resources?.Resource
        );
        var isCleared = facts.Exists(other =>
            other.Commitments is not null && other.Commitments.Resource == fact.Resources?.Resource
        );
        if (fact.Resources is not null && !(isOwned && isCleared))
        {
            return true;
        }

        if (
            facts.Exists(other =>
                other.LocationalUcap is { } sale && sale.Buyer == seller && sale.Resource == fact.Resources?.Resource
            )
        )
        {
            return true;
        }

        var classed = facts.Where(other =>
            other.Resources?.ElccClass == fact.ClassRatings?.ElccClass && fact.ClassRatings is not null
        );
        var resources = row.Text("resource") is { } resource
            ? [resource]
            : classed.Select(other => other.Resources.Resource).ToHashSet();
        return resources.Count == 0
            || fact.ClassRatings is not null && facts.Exists(other => other.Components is not null)
            || Holds(seller, Connected(resources));
    }

    private bool Holds(string seller, IEnumerable<string> resources) =>
        positions.Exists(row => row.Seller == seller && resources.Contains(row.Resource));

    /// <summary>With every resource that a chain of requests joins to them.</summary>
    private HashSet<string> Connected(HashSet<string> resources)
    {
        var links = facts
            .Select(fact => fact.Replacements is { } request ? new[] { request.Resource, request.Source } : null)
            .Concat(facts.Select(fact => fact.LocationalUcap is { } sale ? new[] { sale.Resource, sale.Id } : null))
            .OfType<string[]>()
            .ToList();
        while (links.Find(link => resources.Overlaps(link) && !resources.IsSupersetOf(link)) is { } next)
        {
            resources.UnionWith(next);
        }

        return resources;
    }
}
