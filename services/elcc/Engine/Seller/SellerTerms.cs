namespace Capsettle.Elcc.Engine;

/// <summary>What a probe needs to price a seller's years, as plain data.</summary>
/// <param name="Exposure">The seller's <see cref="Contracts.Exposure"/>, as protobuf.</param>
/// <param name="BalancingRatio">The ratio of every emergency, where one is given.</param>
/// <param name="GeneratorsUcapMw">Otherwise, what each hour's ratio is taken over.</param>
public sealed record SellerTerms(byte[] Exposure, decimal? BalancingRatio, double? GeneratorsUcapMw);

/// <summary>What one chunk's years cost a seller. Each sum is the chunk's part of a yearly expectation.</summary>
/// <param name="Charged">The years with any charge, in order.</param>
/// <param name="Resources">In the order of the exposure.</param>
public sealed record SellerOutcome(ChargedYear[] Charged, SellerSums Total, SellerSums[] Resources);

/// <param name="Resources">The places of the resources that were charged.</param>
/// <param name="Cents">What each of them was.</param>
public sealed record ChargedYear(int Trial, int[] Resources, long[] Cents);

public sealed class SellerSums
{
    public double ChanceOfStopLoss { get; set; }

    public double Hours { get; set; }

    public double BonusMwh { get; set; }

    /// <summary>The bonus at the resource's own rate.</summary>
    public double BonusDollars { get; set; }

    /// <summary>By level of commitment: how much less is charged than at the first.</summary>
    public double[] SavedDollars { get; init; } = [];
}
