using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using CsCheck;

namespace Capsettle.Tests.Elcc;

/// <summary>RAA Schedule 9.1 J(3)(d) and (e).</summary>
public sealed class RiskSharingTests
{
    private static readonly Dictionary<string, double> Ratings = new()
    {
        ["solar"] = 0.3,
        ["wind"] = 0.2,
        ["battery"] = 0.8,
    };
    private static readonly Dictionary<string, string> Groups = new()
    {
        ["solar"] = "variable",
        ["wind"] = "variable",
        ["battery"] = "storage",
    };

    private static (double Solar, double Wind, double Battery, Sharing) Share(params RatedMw[] solar)
    {
        var (ratings, sharing) = RiskSharing.Share(
            Ratings,
            Groups,
            [.. solar, new("wind", 100, 1, null), new("battery", 100, 1, null)]
        );
        return (
            Math.Round(ratings["solar"], 6),
            Math.Round(ratings["wind"], 6),
            Math.Round(ratings["battery"], 6),
            sharing
        );
    }

    [Fact]
    public void A_floor_under_the_rating_costs_nobody_anything() =>
        Assert.Equal((0.3, 0.2, 0.8, Sharing.None), Share(new RatedMw("solar", 100, 1, 0.3)));

    [Fact]
    public void The_rest_of_the_group_pays_for_a_floor()
    {
        // The group has 60 + 20 = 80 MW. The floor takes 40, and the 40 left go to claims of 30 + 20: four fifths of each rating.
        Assert.Equal((0.24, 0.16, 0.8, Sharing.Group), Share(new("solar", 100, 1, 0.4), new("solar", 100, 1, null)));
    }

    [Fact]
    public void Sharing_repeats_until_no_further_resource_falls_under_its_floor()
    {
        // 110 MW less 40 leaves 70 for 80, so solar falls to 0.2625, under the second floor. Then 110 - 40 - 28 leaves 42 for 50.
        Assert.Equal(
            (0.252, 0.168, 0.8, Sharing.Group),
            Share(new("solar", 100, 1, 0.4), new("solar", 100, 1, 0.28), new("solar", 100, 1, null))
        );
    }

    [Fact]
    public void Members_that_perform_above_their_class_get_no_more_than_it_was_given()
    {
        // The floor takes 100 x 0.5 x 0.8 = 40, so solar is given 24 MW as before, and its member's adjustment of 1.2 makes that 0.2.
        Assert.Equal((0.2, 0.16, 0.8, Sharing.Group), Share(new("solar", 100, 0.8, 0.5), new("solar", 100, 1.2, null)));
    }

    [Fact]
    public void The_whole_portfolio_pays_where_the_group_is_too_small()
    {
        // The floor takes 70 of a group of 50. The portfolio's 130 less 70 leaves 60 for claims of 20 + 80.
        Assert.Equal((0.18, 0.12, 0.48, Sharing.Portfolio), Share(new RatedMw("solar", 100, 1, 0.7)));
    }

    [Fact]
    public void A_group_that_can_just_pay_does_so_alone() =>
        Assert.Equal((0, 0, 0.8, Sharing.Group), Share(new RatedMw("solar", 100, 1, 0.5)));

    [Fact]
    public void Floors_above_the_whole_portfolio_are_reported() =>
        Assert.Equal((0, 0, 0, Sharing.FloorsExceedPortfolio), Share(new RatedMw("solar", 1000, 1, 0.5)));

    [Fact]
    public void Accredited_ucap_never_exceeds_the_portfolio_unless_the_floors_alone_do() =>
        Gen.Select(
                Gen.Int[0, 2].Select(i => Ratings.Keys.ElementAt(i)),
                Gen.Double[1, 500],
                Gen.Double[0.5, 1.5],
                Gen.Double[0, 1],
                Gen.Bool,
                (name, mw, adjustment, floor, hasFloor) => new RatedMw(name, mw, adjustment, hasFloor ? floor : null)
            )
            .Array[1, 12]
            .Sample(
                drawn =>
                {
                    // As E(2) makes them, a class's adjustments average 1.
                    double Mean(string name) =>
                        drawn.Where(mw => mw.Class == name).Sum(mw => mw.NameplateMw * mw.Adjustment)
                        / drawn.Where(mw => mw.Class == name).Sum(mw => mw.NameplateMw);
                    RatedMw[] holdings =
                    [
                        .. drawn.Select(mw => mw with { Adjustment = mw.Adjustment / Mean(mw.Class) }),
                    ];

                    var (shared, sharing) = RiskSharing.Share(Ratings, Groups, holdings);

                    var portfolio = holdings.Sum(mw => mw.NameplateMw * Ratings[mw.Class]);
                    var accredited = holdings.Sum(mw =>
                        new AccreditationTerms([
                            new(mw.Class, mw.NameplateMw, mw.Adjustment, shared[mw.Class], mw.Floor),
                        ]).UcapMw()
                    );
                    Assert.Equal(
                        holdings.Sum(mw => mw.NameplateMw * mw.Adjustment * (mw.Floor ?? 0)) > portfolio + 1e-9,
                        sharing == Sharing.FloorsExceedPortfolio
                    );
                    Assert.True(sharing == Sharing.FloorsExceedPortfolio || accredited <= portfolio + 1e-6);
                    Assert.All(Ratings, rating => Assert.InRange(shared[rating.Key], 0, rating.Value));
                },
                iter: 5000
            );

    [Fact]
    public void A_floor_forecast_doubles_or_halves_the_change_exactly_at_year_ten()
    {
        Assert.Equal(100 + 2 * 50, FloorForecast.OfSubject(100, 150, 10));
        Assert.Equal(80, FloorForecast.OfSubject(100, 80, 10));
        Assert.Equal(
            (100 + 50 / 2, 100 - 2 * 20),
            (
                FloorForecast.OfOther(100, 150, 10, Interaction.Complementary),
                FloorForecast.OfOther(100, 80, 10, Interaction.Complementary)
            )
        );
        Assert.Equal(
            (100 + 2 * 50, 100 - 20 / 2),
            (
                FloorForecast.OfOther(100, 150, 10, Interaction.Antagonistic),
                FloorForecast.OfOther(100, 80, 10, Interaction.Antagonistic)
            )
        );
        Assert.Equal(
            (150, 0),
            (
                FloorForecast.OfOther(100, 150, 10, Interaction.Neutral),
                FloorForecast.OfOther(100, 20, 10, Interaction.Complementary)
            )
        );
        Assert.Equal(100 + Math.Sqrt(2) * 50, FloorForecast.OfSubject(100, 150, 5), 1e-12);
    }
}
