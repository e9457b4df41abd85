using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>The MW that a number is measured against. They read as "the 6 MW {What} {Subject}".</summary>
public sealed record Size(decimal Mw, string What, string Subject)
{
    /// <summary>The row has a reason to be far smaller than this, such as an outage.</summary>
    public bool MayBeFarSmaller { get; init; }

    /// <summary>The sellers whose figures these are.</summary>
    public IEnumerable<string> Sellers { get; init; } = [];

    /// <summary>
    /// The most ICAP that a seller owns of a resource on a day of the year, or that all do where the seller is blank.
    /// Null where the capacity rows say why even that is low.
    /// </summary>
    public static Size? OwnedOf(Position? position, string seller = "")
    {
        if (position is null)
        {
            return null;
        }

        var owners = new List<Holding>(position.Holdings.Count);
        foreach (var holding in position.Holdings)
        {
            if (holding.Owned is not null && (seller.Length == 0 || holding.Seller == seller))
            {
                owners.Add(holding);
            }
        }

        if (owners.TrueForAll(holding => holding.Owned.Cause.Length > 0))
        {
            return null;
        }

        return new Size(MostOnOneDay(owners), "of ICAP owned of", position.Resource)
        {
            Sellers = owners.Select(holding => holding.Seller),
        };
    }

    /// <summary>The total ICAP of some holdings, each of which has a capacity row, on the day when it is highest.</summary>
    public static decimal MostOnOneDay(IReadOnlyList<Holding> owners)
    {
        var most = 0m;
        foreach (var first in owners)
        {
            var total = 0m;
            foreach (var holding in owners)
            {
                if (holding.Days.First <= first.Days.First && first.Days.First <= holding.Days.Last)
                {
                    total += holding.Owned.IcapMw;
                }
            }

            most = Math.Max(most, total);
        }

        return most;
    }

    public override string ToString() => $"the {Mw.InWords()} MW {What} {Subject}";
}
