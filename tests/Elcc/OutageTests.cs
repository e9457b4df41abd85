using System.Runtime.Intrinsics;
using Capsettle.Elcc.Engine;

namespace Capsettle.Tests.Elcc;

public sealed class OutageTests
{
    private static Study OneUnit(UnlimitedUnit unit, int hours, double loadMw = 100) =>
        (Made.Firm([.. Enumerable.Repeat(loadMw, hours)]) with { Units = [unit] }).With(s =>
            s with
            {
                Trials = 40_000,
            }
        );

    private static Study WithRates(Study study, params double[] rates) =>
        study with
        {
            WeatherYears =
            [
                study.WeatherYears[0] with
                {
                    OutageRates = new Dictionary<string, double[]> { ["c"] = rates },
                },
            ],
        };

    [Theory]
    [InlineData(0.1, 20, false)]
    [InlineData(0.1, 20, true)]
    [InlineData(0.3, 1, false)]
    [InlineData(0.02, 2000, false)]
    public void A_unit_is_out_at_its_rate_in_spells_of_its_repair_time(double rate, double mttr, bool hourly)
    {
        var study = OneUnit(new("u", "c", 100, hourly ? 0 : rate, mttr), 500);
        var result = (hourly ? WithRates(study, [.. Enumerable.Repeat(rate, 500)]) : study).Adequacy();

        Made.Near(500 * rate, result.Lolh);
        Made.Near(rate + 499 * rate / mttr, result.Events);
    }

    [Fact]
    public void A_year_begins_in_the_long_run_state() =>
        Made.Near(0.2, OneUnit(new("u", "c", 100, 0.2, 50), 1).Adequacy().Lolh);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_derating_is_a_third_state(bool hourly)
    {
        var study = OneUnit(new("u", "c", 100, 0.05, 10) { DeratedMw = 30, DeratedRate = 0.2 }, 200);
        var result = (hourly ? WithRates(study, [.. Enumerable.Repeat(0.05, 200)]) : study).Adequacy();

        Made.Near(200 * 0.25, result.Lolh);
        Made.Near(200 * (0.05 * 100 + 0.2 * 30), result.EueMwh);
    }

    [Fact]
    public void An_hourly_rate_sets_the_chance_of_failing_and_leaves_repair_alone()
    {
        double[] rates = [0.02, 0.02, 0.5, 0.5, 0.5, 0, 0, 0];
        var (chanceOut, hoursOut) = (rates[0], rates[0]);
        foreach (var rate in rates.Skip(1))
        {
            hoursOut += chanceOut += (1 - chanceOut) * rate / (1 - rate) / 4 - chanceOut / 4;
        }

        Made.Near(hoursOut, WithRates(OneUnit(new("u", "c", 100, 0.9, 4), rates.Length), rates).Adequacy().Lolh);
    }

    [Fact]
    public void A_unit_that_is_always_out_needs_no_repair_time() =>
        Assert.Equal(new Estimate(3, 0), OneUnit(new("u", "c", 100, 1, null), 3).Adequacy().Lolh);

    [Fact]
    public void A_temperature_curve_is_straight_between_its_points_and_level_beyond()
    {
        var curve = new TemperatureCurve([(0, 0.1), (-10, 0.3)]);
        Assert.Equal(
            [0.3, 0.3, 0.2, 0.1, 0.1],
            new double[] { -30, -10, -5, 0, 40 }.Select(celsius => Math.Round(curve.RateAt(celsius), 9))
        );
    }

    [Fact]
    public void The_vector_logarithm_is_good_to_single_precision()
    {
        for (var x = 1f; x <= 2147483648f; x *= 1.001f)
        {
            var exact = 31 - Math.Log2(x);
            Assert.Equal(exact, RandomLanes.HalfLives(Vector256.Create(x))[0], 4e-7 * Math.Max(exact, 0.01));
        }
    }

    [Theory]
    [InlineData(1.0, 0)]
    [InlineData(1.15, 0)]
    [InlineData(1.2, 400)]
    public void Indices_meet_the_exact_values_of_a_probability_table(double loadScale, double solarMw)
    {
        var study = Made.Fortnights(40_000).With(s => s with { LoadScale = loadScale });
        study = study with
        {
            Variable = [new("sun", "solar", solarMw, "sun")],
            Units = [.. study.Units.Select(unit => unit with { DeratedMw = 20, DeratedRate = 0.03 })],
        };
        var (exact, result) = (new Convolution(study), study.Adequacy());

        Made.Near(exact.Lolh, result.Lolh);
        Made.Near(exact.EueMwh, result.EueMwh);
        Made.Near(exact.LolePeakDays, result.LolePeakDays);
    }
}
