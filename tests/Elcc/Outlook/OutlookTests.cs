using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Tests.Elcc;

/// <summary>Whole outlooks for 2027/2028 to 2036/2037, in which solar grows from 300 MW to 800 and storage from 100 to 300.</summary>
public sealed class OutlookTests
{
    private static readonly DateOnly Today = new(2026, 12, 15);

    private static readonly Study Study = Made.Mixed(2000) with
    {
        Variable =
        [
            new("old", "solar", 150, "sun"),
            new("uprate", "solar", 50, "sun"),
            new("new", "solar", 100, "sun"),
            new("wind", "wind", 200, "wind"),
        ],
        Combinations = [new("hybrid", "hybrid", 50, 40, 20, 80) { Profile = "sun", ComponentClass = "solar" }],
        Hydro = [new("dam", "hydro", 20, 40, "wind")],
    };

    private static readonly OutlookInputs Inputs = new()
    {
        Forecast = [.. Growing("solar", 300, 50), .. Growing("storage_4h", 100, 20)],
        Claims =
        [
            new("old", Milestone.Isa, new(2025, 1, 6)) { Attested = new(2025, 2, 3) },
            new("uprate", Milestone.Isa, new(2026, 1, 5)) { UprateOf = "old" },
            new("hybrid", Milestone.Credit, new(2027, 1, 4)) { Attested = new(2027, 1, 4) },
        ],
        Floors =
        [
            .. Enumerable
                .Range(2027, 9)
                .Select(year => new PostedFloor("solar", 2025, new(year), 0.45, new(2024, 12, 16))),
        ],
    };

    private static readonly Lazy<OutlookResult> WithFloors = new(() =>
        Run(Study.With(s => s with { Floors = true }), Inputs, Today.AddMonths(1))
    );

    private static IEnumerable<Deployment> Growing(string name, double mw, double yearly) =>
        Enumerable.Range(0, 10).Select(i => new Deployment(name, new(2027 + i), mw + yearly * (i + 1)));

    private static OutlookResult Run(Study study, OutlookInputs inputs, DateOnly today) =>
        Outlooks.Start(study, inputs, today).Finish(threads: 1);

    private static OutlookClass Class(OutlookYear year, string name) =>
        year.Classes.Single(c => c.Modelled.Class == name);

    private static OutlookResource Resource(OutlookYear year, string name) =>
        year.Resources.Single(r => r.Accredited.Resource == name);

    private static Study Scaled(double solarMw, double storageMw) =>
        Study with
        {
            Variable =
            [
                .. Study.Variable.Select(v =>
                    v.Class == "solar" ? v with { NameplateMw = v.NameplateMw * solarMw / 300 } : v
                ),
            ],
            Storage = [Study.Storage[0] with { Mw = storageMw, Mwh = 4 * storageMw }],
        };

    [Theory]
    [InlineData(ElccMethod.Average)]
    [InlineData(ElccMethod.Marginal)]
    public void With_floors_off_each_year_equals_the_engine_on_its_fleet(ElccMethod method)
    {
        var outlook = Run(Study.With(s => s with { Method = method }), Inputs, Today);

        Assert.Equal(
            [Stage.Final, .. Enumerable.Repeat(Stage.Preliminary, 9)],
            outlook.Years.Select(year => year.Stage)
        );
        Assert.All([(outlook.Years[0], Scaled(350, 120)), (outlook.Years[9], Scaled(800, 300))], pair =>
            Assert.All(pair.Item2.Elcc(method).Classes, engine =>
            {
                var rated = Class(pair.Item1, engine.Class);
                Assert.Equal(engine.NameplateMw, rated.Modelled.NameplateMw, 1e-9);
                Assert.Equal(engine.Rating.Value, rated.Rating.Value, 1e-7);
                Assert.Equal(engine.Rating.Stderr, rated.Rating.Stderr, 1e-7);
                Assert.Null(rated.Floor);
            })
        );
    }

    [Fact]
    public void A_study_and_an_outlook_say_where_the_delta_formula_was_not_used()
    {
        // Outage-free classes are worth the same first in and last in.
        var study = Made.Fortnights(200) with { Variable = [new("a", "a", 50, "flat"), new("b", "b", 50, "flat")] };
        static bool Says(string warning) => warning.Contains("not by the Delta formula", StringComparison.Ordinal);

        Assert.Single(study.Elcc().Warnings, Says);
        Assert.EndsWith(
            "2035/2036, 2036/2037.",
            Assert.Single(Run(study, new() { Forecast = [.. Growing("a", 50, 0)] }, Today).Warnings, Says)
        );
    }

    [Fact]
    public void An_outlook_warns_of_a_hybrid_that_takes_the_total_past_the_portfolio()
    {
        var study = Study.With(s => s with { Trials = 200 }) with
        {
            Combinations = [Study.Combinations[0] with { Profile = "flat", MfoMw = 100 }],
        };

        var outlook = Run(study, new() { Forecast = [.. Growing("solar", 300, 0)] }, Today);

        Assert.True(
            outlook.Years[0].Resources.Sum(r => r.Terms.UcapMw()) > outlook.Years[0].PortfolioUcapMw.Value.Value + 1
        );
        Assert.Single(outlook.Warnings, warning =>
            warning.Contains("may pass the Portfolio UCAP", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_forecast_may_retire_unlimited_units_and_end_a_class()
    {
        var last = Run(
            Made.Mixed(2000),
            new() { Forecast = [.. Growing("coal", 800, -40), .. Growing("wind", 200, -20)] },
            Today
        ).Years[^1];
        var engine = (
            Made.Mixed(2000) with
            {
                Units = [.. Study.Units.Select(unit => unit.Class == "coal" ? unit with { Mw = unit.Mw / 2 } : unit)],
                Variable = [Made.Mixed().Variable[0]],
            }
        ).Elcc();

        Assert.Equal(engine.LoadScale.Value, last.LoadScale.Value);
        Assert.Equal(0, Class(last, "wind").Modelled.UcapMw.Value);
        Assert.InRange(Class(last, "wind").Rating.Value, 0.05, 0.55);
    }

    [Fact]
    public void Simulation_finds_the_interactions_that_bend_a_floor_forecast()
    {
        var outlook = WithFloors.Value;
        Interaction Of(string subject, string other) =>
            outlook.Interactions.Single(i => i.Subject == subject && i.Other == other).Interaction;

        // Solar pushes the risk into the evening, which the hybrid's own solar then misses. Storage moves it back.
        Assert.Equal(
            (Interaction.Antagonistic, Interaction.Complementary),
            (Of("hybrid", "solar"), Of("solar", "storage_4h"))
        );
        var solar = Class(outlook.Years[9], "solar");
        Assert.Equal(300 + 2 * 500, solar.FloorForecastMw.Value, 1e-9);
        Assert.Equal(
            Scaled(300 + 2 * 500, 100 + 200 / 2).Elcc().Class("solar").Rating.Value,
            solar.Floor.Value.Value,
            1e-7
        );
    }

    [Fact]
    public void Each_class_and_each_hydropower_plant_has_floors_no_higher_than_its_rating() =>
        Assert.All(WithFloors.Value.Years, year =>
        {
            Assert.Contains(year.Classes, c => c.Modelled.Class == "hydro/dam");
            Assert.All(year.Classes, c => Assert.InRange(c.Floor.Value.Value, 0.01, c.Modelled.Rating.Value + 1e-12));
        });

    [Fact]
    public void A_combination_merges_the_floors_of_its_components()
    {
        var year = WithFloors.Value.Years[5];
        var (variable, storage) = (Resource(year, "hybrid").Terms.Parts[0], Resource(year, "hybrid").Terms.Parts[1]);

        Assert.Equal(Class(year, "solar").Floor.Value.Value, variable.Floor);
        Assert.Equal(
            (40 * variable.Floor.Value + 20 * storage.Floor.Value) / 50,
            Class(year, "hybrid").Floor.Value.Value,
            1e-12
        );
    }

    [Fact]
    public void A_tenth_year_floor_is_the_same_for_all_cohorts()
    {
        var solar = WithFloors
            .Value.NewFloors.Where(floor => floor.Class == "solar")
            .ToLookup(floor => floor.Year == new DeliveryYear(2036));

        Assert.Equal([2024, 2025, 2026, 2027], solar[true].Select(floor => floor.Cohort));
        Assert.Single(solar[true].DistinctBy(floor => floor.Floor));
        Assert.Equal(Enumerable.Repeat(2027, 9), solar[false].Select(floor => floor.Cohort));
    }

    [Fact]
    public void No_resource_is_rated_under_its_floor_and_the_portfolio_is_never_exceeded() =>
        Assert.All(WithFloors.Value.Years, year =>
        {
            double Ucap(string name) => Resource(year, name).Accredited.AccreditedUcapMw.Value;
            var floor = year.Year.StartYear < 2036 ? 0.45 : Class(year, "solar").Floor.Value.Value;
            var growth =
                Class(year, "solar").Rating.Value * (Class(year, "solar").Modelled.NameplateMw - 300)
                + Ucap("battery") * (Class(year, "storage_4h").Modelled.NameplateMw / 100 - 1);

            Assert.Equal(150 * Math.Max(floor, Class(year, "solar").Rating.Value), Ucap("old"), 1e-9);
            Assert.All(year.Resources, r => Assert.Equal(r.Terms.UcapMw(), r.Accredited.AccreditedUcapMw.Value, 1e-9));
            Assert.Equal(year.PortfolioUcapMw.Value.Value, year.Resources.Sum(r => r.Terms.UcapMw()) + growth, 1e-6);
        });

    [Fact]
    public void A_floor_passes_neither_to_an_uprate_nor_to_another_resource()
    {
        var year = WithFloors.Value.Years[8];

        Assert.Equal(Sharing.Group, year.Sharing);
        Assert.True(Class(year, "solar").Rating.Value < Class(year, "solar").Modelled.Rating.Value);
        Assert.Equal(
            [0.45, null, null],
            new[] { "old", "uprate", "new" }.Select(name => Resource(year, name).Terms.Parts[0].Floor)
        );
    }

    [Fact]
    public void A_validated_submission_reaches_accredited_ucap_in_its_years()
    {
        Submission worn = new("battery", "mwh", "200", new(2026, 5, 1), new(2029), new(2030))
        {
            Verdict = Verdict.Validated,
            Decided = new(2026, 8, 1),
        };
        var years = Run(
            Made.Mixed(1000),
            new() { Forecast = [.. Growing("solar", 300, 0)], Submissions = [worn] },
            Today
        ).Years;

        Assert.Equal(
            [1, 1, 0.5, 0.5, 1],
            years
                .Take(5)
                .Select(year => Resource(year, "battery").Terms.UcapMw() / Resource(years[0], "battery").Terms.UcapMw())
        );
    }

    [Theory]
    [InlineData("battery", "mw", "120", 100)]
    [InlineData("battery", "mwh", "200", 50)]
    [InlineData("hybrid", "storage_mw", "30", 20)]
    [InlineData("hybrid", "storage_mwh", "40", 10)]
    public void Storage_that_a_submission_leaves_under_four_hours_is_derated_in_its_class(
        string resource,
        string parameter,
        string value,
        double nameplateMw
    )
    {
        Submission shorter = new(resource, parameter, value, new(2026, 5, 1), new(2027), new(2027))
        {
            Verdict = Verdict.Validated,
            Decided = new(2026, 8, 1),
        };

        var outlook = Run(
            Study.With(s => s with { Trials = 200 }),
            new() { Forecast = [.. Growing("solar", 300, 0)], Submissions = [shorter] },
            Today
        );

        Assert.Equal(nameplateMw, Resource(outlook.Years[0], resource).Terms.Parts[^1].NameplateMw);
    }

    [Fact]
    public void An_outlook_runs_on_a_replica_from_its_stored_inputs()
    {
        var (study, inputs) = (
            Study.With(s => s with { Trials = 200 }),
            StudyJson.Read<OutlookInputs>(StudyJson.Write(Inputs))
        );
        var (run, replica) = (
            Outlooks.Start(study, inputs, Today),
            new Simulator(Outlooks.Modelled(study, inputs, Today))
        );
        while (run.Round is { } round)
        {
            run.Complete(
                replica.Run(
                    round,
                    [.. Enumerable.Range(0, Round.Chunks).Reverse()],
                    threads: 2,
                    cancellation: TestContext.Current.CancellationToken
                )
            );
        }

        Assert.Equal(
            StudyJson.Write(Run(study, Inputs, Today)),
            StudyJson.Write(StudyJson.Read<OutlookResult>(StudyJson.Write(run.Result)))
        );
    }
}
