using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

public class ExampleTests
{
    [Fact]
    public async Task The_built_in_example_settles_as_its_README_works_it_out()
    {
        using var scratch = new Scratch();
        await Run.Of("example", scratch["examples"]);

        var run = await Run.Settle(Path.Combine(scratch["examples"], "emergency"));

        Assert.True(run.Status == 0 && run.Errors.Length == 0, run.Output + run.Errors);
        Assert.Empty(run.Rows("charges"));
        Assert.Equal(["0.9", "0.8", "0.75", "0.85"], run.Show("performance_intervals", "balancing_ratio").Distinct());
        Assert.Equal(
            ["BATTERY 350400.00", "MEADOW 148920.00", "MILLS 35040.00", "RIVER 2365200.00"],
            from line in run.Rows("performance_lines")
            group decimal.Parse(line["amount"]) by line["resource"] into amounts
            where amounts.Sum() > 0
            orderby amounts.Key
            select $"{amounts.Key} {amounts.Sum()}"
        );
    }

    [Fact]
    public async Task The_example_has_the_retroactive_request_that_its_README_names()
    {
        var example = Repo.File("examples", "emergency");

        var run = await Run.Of("advise", example, "--seller", "NORTHGEN", "--today", "2027-01-20");

        Assert.Matches(@"RIVER \(cp\) +resource PEAKER +30 +2027-01-19 +2027-01-19 +2027-01-22", run.Output);
    }

    [Fact]
    public async Task Generate_adds_an_emergency_with_every_reading_to_the_same_market()
    {
        using var scratch = new Scratch();
        string[] flags = ["generate", "--resources", "40", "--lses", "3", "--out"];
        await Run.Of([.. flags, scratch["calm"]]);
        await Run.Of([.. flags, scratch["storm"], "--emergency", "90"]);

        var run = await Run.Settle(scratch["storm"]);

        Assert.True(run.Status == 0, run.Output + run.Errors);
        Assert.Equal(90, run.Rows("performance_intervals").Count);
        Assert.Contains(run.Rows("performance_lines"), line => line["amount"] != "0.00");
        Assert.Equal(
            File.ReadAllText(Path.Combine(scratch["calm"], "replacements.csv")),
            File.ReadAllText(Path.Combine(scratch["storm"], "replacements.csv"))
        );
    }

    [Fact]
    public async Task Generate_refuses_an_emergency_before_the_rules_apply()
    {
        var run = await Run.Writing("generate", "--emergency", "1", "--delivery-year", "2019/2020");

        Assert.Equal(2, run.Status);
        Assert.Contains("--emergency: ", run.Errors);
    }
}
