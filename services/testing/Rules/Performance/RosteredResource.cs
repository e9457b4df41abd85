using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Testing.Rules.Performance;

/// <summary>One party's part in a resource on one day or, with no resource, its net imports. Null MW are not known.</summary>
public sealed class Stake(string party, RosteredResource? resource)
{
    public string Party { get; } = party;

    public RosteredResource? Resource { get; } = resource;

    public string ResourceId => Resource?.Position.Resource ?? "";

    /// <summary>Its place among the stakes of its roster.</summary>
    public int Place { get; internal set; }

    public Holding? Holding { get; init; }

    /// <summary>K: the commitment after replacements, plus FRR ICAP x f.</summary>
    public decimal? CommittedMw { get; init; }

    /// <summary>K / f, which a resource that reduces load is expected to give.</summary>
    public decimal? CommittedIcapMw { get; init; }

    public decimal IcapMw { get; init; }

    /// <summary>Its part of what the resource does.</summary>
    public decimal? Share { get; init; }

    /// <summary>Whether its seller answers for FRR MW with capacity, and not with money.</summary>
    public bool IsPhysical { get; init; }
}

/// <summary>A resource on one day, with the stakes of the sellers that own or owe any of it.</summary>
public sealed class RosteredResource
{
    internal RosteredResource(Position position, DateOnly day, int place, IReadOnlySet<string> physicalSellers)
    {
        Position = position;
        Place = place;
        Performer = position.Type.To<ResourceType>().AssessedAs();
        Product = position.Product.To<Product>();
        Factor = position.Factor.Final?.Number;
        var holdings = position.Holdings.Where(holding => holding.Days.Contains(day) && holding.IsStake).ToList();
        Stakes =
        [
            .. holdings.Select(holding => new Stake(holding.Seller, this)
            {
                Holding = holding,
                CommittedMw = holding.CommittedMw(Factor),
                CommittedIcapMw = holding.CommittedIcapMw(Factor),
                IcapMw = holding.IcapMw,
                Share = holding.ShareAmong(holdings, Factor),
                IsPhysical = physicalSellers.Contains(holding.Seller),
            }),
        ];
        IsCommitted = holdings.Exists(holding => holding.IsCommitted);
    }

    public Position Position { get; }

    /// <summary>Its place among the resources of its roster.</summary>
    public int Place { get; }

    public Performer Performer { get; }

    public Product Product { get; }

    public decimal? Factor { get; }

    public Stake[] Stakes { get; }

    public bool IsCommitted { get; }
}
