using Capsettle.Contracts;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

/// <summary>With a second reading of 20 MW in place of 40, G1's December costs $32,850 and not $29,200.</summary>
public class DiffTests
{
    [Fact]
    public async Task Two_cases_differ_by_day_and_only_the_reading_that_mattered_is_a_cause()
    {
        using var scratch = new Scratch();
        OneShortOneLong().WriteTo(scratch["before"]);
        OneShortOneLong()
            .Change("performance", $"resource=G1 start={Second}", "mw=20")
            .Add("performance", "resource=G2 start=2025-12-25T10:00 mw=1")
            .WriteTo(scratch["after"]);

        var all = await Run.Of("diff", scratch["before"], scratch["after"]);
        var own = await Run.Of("diff", scratch["before"], scratch["after"], "--seller", "S2", "--json");

        Assert.Contains("That counts $3,650.00 of non_performance and -$3,650.00 of bonus_performance.", all.Output);
        var comparison = Comparison.Parser.ParseJson(own.Output);
        Assert.Equal(["bonus_performance S2 G2 2025-12-23 -3650.00"], comparison.Shown());
        Assert.Equal(["mw 40 -> 20"], comparison.Facts.Select(fact => fact.Change));
    }

    [Theory]
    [InlineData("S1", "non_performance 9733.33 13383.33 32850.00", "3650.00")]
    [InlineData("S2", "bonus_performance -9733.33 -13383.33 -32850.00", "-3650.00")]
    public async Task Two_versions_of_a_monthly_statement_show_the_changed_instalment_and_its_cause(
        string party,
        string instalment,
        string difference
    )
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        foreach (var period in new[] { "2026-03", "2026-04", "2026-05" })
        {
            await loaded.Market.CloseAsync(period);
        }

        await loaded.SubmitAsync(Reading("G1", Second, "20"), Reading("G2", "2025-12-25T10:00", "1"));
        await loaded.Market.CloseAsync("2026-05");
        var later = (await loaded.Market.StatementsAsync()).Single(one => one.Party == party && one.Version == 2);

        var comparison = await loaded.Insight.CompareStatementsAsync(
            new() { Statement = later.Number },
            loaded.Market.Options
        );

        var changed = Assert.Single(comparison.Instalments);
        Assert.Equal(
            instalment,
            $"{changed.Charge} {changed.Before.Amount} {changed.After.Amount} {changed.After.MonthTotal}"
        );
        Assert.Equal(["mw 40 -> 20"], changed.Causes.Select(place => comparison.Facts[place].Change));
        Assert.Equal(difference, comparison.ChargesDifference);
        Assert.Equal(difference, later.Difference);
    }
}
