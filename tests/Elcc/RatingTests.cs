using Capsettle.Elcc.Engine;
using CsCheck;

namespace Capsettle.Tests.Elcc;

/// <summary>RAA Schedule 9.1 B to D(1), and the marginal method.</summary>
public sealed class RatingTests
{
    public static TheoryData<ElccMethod> Methods => [ElccMethod.Average, ElccMethod.Marginal];

    private static void Below(Estimate lower, Estimate higher) =>
        Assert.True(
            higher.Value - lower.Value > 3 * double.Hypot(lower.Stderr, higher.Stderr),
            $"{lower} is not clearly below {higher}."
        );

    [Theory]
    [MemberData(nameof(Methods))]
    public void An_outage_free_resource_rates_100_percent(ElccMethod method)
    {
        VariableResource perfect = new("perfect", "perfect", 120, "flat");
        Assert.Equal(
            1,
            (Made.Fortnights() with { Variable = [perfect] }).Elcc(method).Class("perfect").Rating.Value,
            1e-6
        );
        Assert.Equal(
            1,
            (Made.Mixed() with { Variable = [.. Made.Mixed().Variable, perfect] })
                .Elcc(method)
                .Class("perfect")
                .Rating.Value,
            1e-6
        );
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Longer_storage_never_rates_lower(ElccMethod method)
    {
        int[] durations = [4, 6, 8, 10];
        var result = (
            Made.Fortnights(20_000) with
            {
                Storage = [.. durations.Select(hours => new StorageResource($"{hours}", $"{hours}", 70, 70 * hours))],
            }
        ).Elcc(method);
        var ratings = durations.Select(hours => result.Class($"{hours}").Rating).ToList();

        Assert.Equal(ratings.OrderBy(rating => rating.Value), ratings);
        Below(ratings[0], ratings[^1]);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void More_solar_lowers_the_rating_of_solar(ElccMethod method)
    {
        Estimate Rating(double mw) =>
            (Made.Mixed() with { Variable = [new("sun", "solar", mw, "sun")] }).Elcc(method).Class("solar").Rating;

        Below(Rating(400), Rating(100));
        Below(Rating(1000), Rating(400));
    }

    [Fact]
    public void Class_ucaps_sum_to_the_portfolio_and_demand_response_is_no_part_of_it()
    {
        var result = (Made.Mixed() with { DemandResponse = [new("dr", "dr", 50)] }).Elcc();

        Assert.Equal(["solar", "storage_4h", "wind"], result.Classes.Select(c => c.Class));
        Assert.Equal(result.PortfolioUcapMw.Value.Value, result.Classes.Sum(c => c.UcapMw.Value), 1e-6);
    }

    [Fact]
    public void A_marginal_rating_is_the_fall_in_unserved_energy_beside_that_of_firm_capacity()
    {
        var result = Made.Mixed().Elcc(ElccMethod.Marginal);
        var study = Made.Mixed().With(s => s with { LoadScale = result.LoadScale.Value });
        double Fall(string profile) =>
            study.Adequacy().EueMwh.Value
            - (study with { Variable = [.. study.Variable, new("more", "more", 10, profile)] }).Adequacy().EueMwh.Value;

        Assert.Equal(Fall("sun") / Fall("flat"), result.Class("solar").Rating.Value, 1e-9);
        Assert.Null(result.PortfolioUcapMw);
    }

    [Fact]
    public void The_marginal_method_rates_unlimited_classes_and_demand_response()
    {
        var study = Made.Fortnights(20_000);
        var result = (
            study with
            {
                Units = [.. study.Units, new("firm", "firm", 50, 0, null)],
                DemandResponse =
                [
                    new("always", "always", 20),
                    new("night", "night", 20) { Hours = [2] },
                    new("brief", "brief", 20) { MaxHoursPerDay = 1 },
                ],
            }
        ).Elcc(ElccMethod.Marginal);

        Made.Near(1 - 0.08, result.Class("coal").Rating);
        Made.Near(1 - 0.04, result.Class("gas").Rating);
        Assert.Equal(1, result.Class("firm").Rating.Value, 1e-9);
        Assert.Equal(0, result.Class("night").Rating.Value, 0.001);
        Below(result.Class("brief").Rating, result.Class("always").Rating);
    }

    [Fact]
    public void Outages_that_rise_with_the_load_lower_a_marginal_rating()
    {
        var study = Made.Fortnights(20_000);
        var hot = study with
        {
            WeatherYears =
            [
                .. study.WeatherYears.Select(year =>
                    year with
                    {
                        OutageRates = new Dictionary<string, double[]>
                        {
                            ["gas"] = [.. year.LoadMw.Select(mw => mw > 1000 ? 0.25 : 0.01)],
                        },
                    }
                ),
            ],
        };

        Below(hot.Elcc(ElccMethod.Marginal).Class("gas").Rating, study.Elcc(ElccMethod.Marginal).Class("gas").Rating);
    }

    [Fact]
    public void Without_outages_calibration_and_ratings_are_exact()
    {
        // 10 MW and 4 of sun carry the 20 MW peak up to a scale of 0.7, which takes 4 firm MW in the sun's place.
        var result = (Made.Firm(12, 20).WithProfile("sun", 0, 0.5) with { Variable = [new("sun", "solar", 8, "sun")] })
            .With(s => s with { IncrementMw = 0.1 })
            .Elcc();

        Assert.Equal(
            (new(0.7, 0), new Estimate(4, 0), new Estimate(0.5, 0)),
            (result.LoadScale, result.PortfolioUcapMw, result.Class("solar").Rating)
        );
    }

    [Fact]
    public void The_delta_method_shares_the_interaction_by_first_in_less_last_in()
    {
        // Last-in is 20 + 60 and first-in 50 + 70, so the 20 MW left go 30 to 10.
        var (ratings, rule) = DeltaMethod.Allocate(
            100,
            nameplates: [100, 100],
            firstIn: [0.5, 0.7],
            lastIn: [0.2, 0.6]
        );
        Assert.Equal((0.35, 0.65, AllocationRule.Delta), (Math.Round(ratings[0], 9), Math.Round(ratings[1], 9), rule));
    }

    [Fact]
    public void The_delta_method_also_shares_an_interaction_in_which_the_classes_help_each_other()
    {
        // Last-in is 50 + 70 and first-in 20 + 60, so the 20 MW too many come off 30 to 10.
        var (ratings, rule) = DeltaMethod.Allocate(
            100,
            nameplates: [100, 100],
            firstIn: [0.2, 0.6],
            lastIn: [0.5, 0.7]
        );
        Assert.Equal((0.35, 0.65, AllocationRule.Delta), (Math.Round(ratings[0], 9), Math.Round(ratings[1], 9), rule));
    }

    [Theory]
    [InlineData(90, 0.5, 0.4, 0.3, 0.6, 0.4, 0.5)]
    [InlineData(150, 0.2, 1.0, 0.2, 0.9, 0.5, 1.0)]
    public void Where_the_delta_formula_fails_the_mean_of_first_and_last_in_is_used_and_capped(
        double portfolio,
        double firstA,
        double firstB,
        double lastA,
        double lastB,
        double ratingA,
        double ratingB
    )
    {
        var (ratings, rule) = DeltaMethod.Allocate(portfolio, [100, 100], [firstA, firstB], [lastA, lastB]);
        Assert.Equal(
            (ratingA, ratingB, AllocationRule.MeanOfFirstAndLastIn),
            (Math.Round(ratings[0], 9), Math.Round(ratings[1], 9), rule)
        );
    }

    [Fact]
    public void Any_allocation_sums_to_the_portfolio_and_stays_within_0_and_100_percent() =>
        Gen.Select(
                Gen.Select(Gen.Double[1, 5000], Gen.Double[0, 1.2], Gen.Double[0, 1.2]).Array[1, 6],
                Gen.Double[0, 1]
            )
            .Sample(
                (classes, share) =>
                {
                    double[] nameplates = [.. classes.Select(c => c.Item1)];
                    var (ratings, _) = DeltaMethod.Allocate(
                        share * nameplates.Sum(),
                        nameplates,
                        [.. classes.Select(c => c.Item2)],
                        [.. classes.Select(c => c.Item3)]
                    );
                    Assert.Equal(
                        share * nameplates.Sum(),
                        ratings.Zip(nameplates, (rating, mw) => rating * mw).Sum(),
                        0.05
                    );
                    Assert.All(ratings, rating => Assert.InRange(rating, 0, 1 + 1e-9));
                },
                iter: 2000
            );
}
