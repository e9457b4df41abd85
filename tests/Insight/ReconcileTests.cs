using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

public class ReconcileTests
{
    /// <summary>20 MW short for ten days: $4,800 a day.</summary>
    private static Scenario Short =>
        new Scenario(2025).Unit("U1", 100, 100).Derate("U1", "2025-07-01", "2025-07-10", 80);

    [Fact]
    public async Task Amounts_by_day_month_and_year_are_listed_only_beyond_the_tolerance()
    {
        var run = await Reconcile(
            Short,
            "period,charge,seller,lse,amount|2025-07-01,deficiency,S1,,4800.40|2025-07,,S1,,48000|2025/2026,deficiency,,L1,48000|2025-08,,,L1,3",
            "--tolerance",
            "0.50",
            "--json"
        );
        var reconciliation = Reconciliation.Parser.ParseJson(run.Output);
        var difference = Assert.Single(reconciliation.Differences);
        Assert.Equal(
            (3, "billed.csv, line 5", "0.00", "3.00", 0),
            (
                reconciliation.Agreed,
                difference.Billed.Origin,
                difference.Settled,
                difference.Difference,
                difference.Leads.Count
            )
        );
    }

    [Theory]
    [InlineData("month,seller,amount|2025-07,S1,60000", "S1's ICAP on U1 was 75 MW on 2025-07-01 to 2025-07-10")]
    [InlineData(
        "date,seller,resource,amount|2025-08-01,S1,U1,1200|2025-08-02,S1,U1,1200",
        "S1's ICAP on U1 was 95 MW on 2025-08-01 to 2025-08-02"
    )]
    [InlineData("delivery_year,seller,amount|2025/2026,S1,46765.44", "Non-Performance Charges of $1234.56 more on U1")]
    [InlineData("month,seller,amount|2025-07,S1,0", "request LATE, which is rejected here, was approved")]
    [InlineData(
        "date,charge,seller,resource,amount|2025-09-05,operational_test,S1,U2,7200",
        "U2 was under a failed operational test on 2025-09-05"
    )]
    [InlineData("month,charge,seller,amount|2026-01,rating_test,S1,0", "the winter test of U2 was waived")]
    [InlineData(
        "month,seller,resource,amount|2025-10,S1,U3,777.77",
        "U3: S1 is committed on these days. Supply a row in capacity"
    )]
    public async Task A_missing_fact_that_would_account_for_a_difference_is_named(string billed, string lead)
    {
        var scenario = Short
            .Unit("U2", 50, 30, "unlimited")
            .Tested("U2", 50, billed.Contains("2026-01") ? 25 : 50)
            .Unit("U3", 5, 5)
            .Derate("U3", "2025-10-01", "2025-10-02", null)
            .Add(
                "replacements",
                "id=LATE seller=S1 resource=U1 source_type=resource source=U2 ucap_mw=20 start=2025-07-01 end=2025-07-10 submitted=2025-07-05"
            );
        var run = await Reconcile(scenario, billed);
        Assert.Equal(0, run.Status);
        Assert.Contains(lead, run.Output);
    }

    [Fact]
    public async Task A_rule_option_that_would_account_for_a_difference_is_named_for_seller_and_LSE()
    {
        // U2 cleared 10 MW at $100 and takes on 10 at an LDA price of $190. It fails its test by 5 MW: at W = $145 by the tariff, and $100 by Manual 18.
        var scenario = Short
            .Add("prices", "delivery_year=$year auction=IA3 lda=RTO price=100 cleared_mw=100")
            .Unit("U2", 50, 10, "unlimited")
            .Change("commitments", "resource=U2", "auction=IA3")
            .Tested("U2", 15, 50)
            .Add(
                "replacements",
                "id=R1 seller=S1 resource=U1 source_type=resource source=U2 ucap_mw=10 start=2025-07-01 end=2025-07-10 submitted=2025-06-20"
            );
        var reconciliation = Reconciliation.Parser.ParseJson(
            (
                await Reconcile(
                    scenario,
                    "month,charge,seller,lse,amount|2025-07,rating_test,S1,,6000|2025-07,rating_test,,L1,6000",
                    "--json"
                )
            ).Output
        );
        Assert.Equal(["8700.00", "8700.00"], reconciliation.Differences.Select(one => one.Settled));
        Assert.All(reconciliation.Differences, one =>
            Assert.Equal(
                "It agrees if the option replacement_price follows Manual 18 in 2025/2026.",
                one.Leads.Single(lead => lead.Kind == "rule_option").Message
            )
        );
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(40, true)]
    public async Task It_says_when_changes_were_left_untried(int years, bool cutShort)
    {
        // Each year that differs has every rule option tried.
        var run = await Reconcile(
            Short,
            $"month,seller,amount|{string.Join('|', Enumerable.Range(2026, years).Select(year => $"{year}-07,S1,5"))}"
        );
        Assert.Equal(
            (0, cutShort),
            (run.Status, run.Output.Contains("too many possible changes", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("month,seller,amount|July,S1,5", "period: 'July' is not a day, a month or a delivery year")]
    [InlineData(
        "month,seller,amount|2025-07,S11,5",
        "seller: 'S11' was not found. Did you mean S1? (billed.csv, line 2)"
    )]
    [InlineData("month,amount|2025-07,5", "either a seller's")]
    [InlineData("month,seller,amount|2025-07,S1,", "amount: '' is not a number")]
    [InlineData("month,seller,amount|2025-07,S1,much", "billed.csv, line 2, column amount")]
    public async Task A_bad_row_is_named(string billed, string message)
    {
        var run = await Reconcile(Short, billed);
        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(message, run.Errors);
    }

    private static async Task<Run> Reconcile(Scenario scenario, string billed, params string[] flags)
    {
        using var scratch = new Scratch();
        scenario.WriteTo(scratch["case"]);
        await File.WriteAllLinesAsync(scratch["billed.csv"], billed.Split('|'));
        return await Run.Of(["reconcile", scratch["case"], "--billed", scratch["billed.csv"], .. flags]);
    }
}
