using Capsettle.Market;

namespace Capsettle.Elcc.Rules;

/// <summary>A part of a combination resource, with its row at the Base Residual Auction and its class's ratings. What has not been given is null.</summary>
public sealed record RatedComponent(
    Component Final,
    Component? AtBra,
    PostedRating? FinalRating,
    PostedRating? BraRating
)
{
    public decimal NameplateMw => Final.NameplateMw!.Value;

    /// <summary>RAA Schedule 9.1, E(1)(b)(i) to (iii). Null without the class rating that it needs.</summary>
    public decimal? AccreditedUcapMw(Stage stage) =>
        NameplateMw
        * Final.Type switch
        {
            ResourceType.Variable => Rating(stage)
                * ((stage == Stage.Bra ? AtBra?.PerformanceAdjustment : null) ?? Final.PerformanceAdjustment ?? 1),
            ResourceType.LimitedDuration => (1 - Final.Eford) * Rating(stage),
            _ => 1 - Final.Eford,
        };

    private decimal? Rating(Stage stage) => (stage == Stage.Final ? FinalRating : BraRating)?.Rating;
}
