using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Allocation.Rules;

/// <summary>What one year's market lines are made from, besides the sellers' bills.</summary>
public sealed record MarketFacts(DeliveryYear Year, bool WholeBill)
{
    /// <summary>Null in a whole market.</summary>
    public OwnSeller? OwnSeller { get; init; }

    public ZonalTerms Zonal { get; init; } = new();

    public FrrRates FrrRates { get; init; } = new();

    public required IReadOnlyDictionary<string, ZoneScaling> Zones { get; init; }

    public required IReadOnlyList<PostedLine> Posted { get; init; }

    /// <summary>By LSE and zone. Only the whole bill reads them.</summary>
    public required IReadOnlyList<ZoneLoad> Loads { get; init; }

    public GapCause NoScalingFactor(string zone) =>
        new(
            zone,
            "scaling_factor",
            $"Its lines of the whole bill need its scaling factor for {Year}. Supply it in zones."
        );
}
