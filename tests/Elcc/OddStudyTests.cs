using Capsettle.Elcc.Engine;

namespace Capsettle.Tests.Elcc;

/// <summary>Tiny, lumpy systems, where LOLE moves in great steps and a search is most likely to go astray.</summary>
public sealed class OddStudyTests
{
    private static Study Odd(int seed)
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        T[] Some<T>(int most, Func<int, T> make) => [.. Enumerable.Range(0, random.Next(most + 1)).Select(make)];
        var (hours, flat) = (Any(1, 5, 48, 100), Any(true, false, false));
        double[] Hourly(double most) =>
            [.. Enumerable.Range(0, hours).Select(_ => flat ? most : Math.Round(most * random.NextDouble(), 1))];
        return new()
        {
            Settings = new()
            {
                TimeZone = "UTC",
                Seed = seed,
                Trials = Any(301, 1000),
                TargetLole = Any(0.1, 0.5, 2),
                Method = Any(ElccMethod.Average, ElccMethod.Marginal),
                IncrementMw = Any(0.5, 100),
                InitialCharge = Any(1, 0, 0.5),
                PrimaryReserveMw = Any(0, 0, 8),
                Dispatch = Any(DispatchOrder.ProRata, DispatchOrder.LongestFirst),
            },
            WeatherYears =
            [
                .. Enumerable
                    .Range(0, Any(1, 3))
                    .Select(i => new WeatherYear($"{i}", Made.July.AddYears(i), Hourly(100))
                    {
                        Profiles = new Dictionary<string, double[]> { ["p"] = Hourly(1) },
                    }),
            ],
            Units = Some(8, i => new UnlimitedUnit(
                $"u{i}",
                Any("a", "b"),
                Any(0, 10, 25, 60),
                Any(0, 0.001, 0.05, 0.3, 1),
                Any(1, 10, 500)
            )),
            Variable = [new("v", "v", Any(1, 40), "p") { Offered = Any(1, 0.5) }],
            Storage = Some(2, i => new StorageResource($"s{i}", $"s{i}", Any(5, 30), Any(10, 200))
            {
                DurationHours = 4,
                Efficiency = Any(1, 0.7),
            }),
            Combinations = Some(1, _ => new CombinationResource("c", "c", 10, 15, 5, 20)
            {
                Profile = "p",
                ComponentClass = "v",
                GridCharging = Any(true, false),
            }),
            Hydro = Some(2, i => new HydroPlant($"h{i}", "h", 10, Any(0, 30), "p")
            {
                ExigentMwh = Any(0, 5),
                Downstream = i == 1 ? "h0" : null,
            }),
            DemandResponse = Some(1, _ => new DemandResource("d", "d", 10) { MaxHoursPerDay = Any<int?>(null, 2) }),
        };
    }

    [Fact]
    public void A_study_is_refused_with_a_cause_or_meets_its_target_with_finite_ratings() =>
        Assert.All(Enumerable.Range(0, 150), seed =>
        {
            var study = Odd(seed);
            ElccResult result;
            try
            {
                result = study.Elcc(study.Settings.Method);
            }
            catch (StudyException refusal)
            {
                Assert.Matches("cannot be met|too few shortfalls|does not lower the metric", refusal.Message);
                return;
            }

            Assert.All(
                result.Classes.Select(c => c.Rating).Concat(result.Resources.Select(r => r.AccreditedUcapMw)),
                found => Assert.True(double.IsFinite(found.Value + found.Stderr))
            );
            Assert.Equal(
                result.PortfolioUcapMw?.Value ?? 0,
                result.PortfolioUcapMw is null ? 0 : result.Classes.Sum(c => c.UcapMw.Value),
                0.001
            );
            Assert.Equal(
                study.With(s => s with { LoadScale = result.LoadScale.Value }).Adequacy().LoleDays.Value,
                result.LoleDays.Value,
                1e-12
            );
            Assert.InRange(result.LoleDays.Value, 0, study.Settings.TargetLole + 1e-9);
        });
}
