using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

public class RuleChoiceTests
{
    /// <summary>Under load_test_shortfall it is 1 MW short; otherwise 3.</summary>
    private static Scenario Market() =>
        new Scenario(2025)
            .Unit("D", 10, 10, "demand")
            .Add("registrations", "registration=a resource=D delivery_year=$year nominated_mw=8")
            .Add("load_tests", "registration=a date=2025-08-01 reduction_mw=7");

    private static Task<Run> Compare(string name, params string[] flags) =>
        Run.Writing(["compare", WorkedCase.Folder(name), .. flags]);

    [Theory]
    [InlineData("1", "rules=manual18")]
    [InlineData("1", "delivery_year=$year load_test_shortfall=manual18")]
    [InlineData("3", "rules=manual18 load_test_shortfall=tariff")]
    [InlineData("3", "delivery_year=2024/2025 rules=manual18")]
    [InlineData("3", "rules=manual18", "delivery_year=$year location=manual18")]
    public async Task Options_are_chosen_together_or_alone_and_a_years_own_row_wins(string mw, params string[] rules) =>
        Assert.Equal(mw, (await Market().Add("rules", rules).Settle()).Show("charges", "mw")[0]);

    [Theory]
    [InlineData("tariff", "3")]
    [InlineData("location", "3")]
    [InlineData("manual18", "1")]
    [InlineData("location,load_test_shortfall", "1")]
    public async Task The_flag_stands_in_place_of_the_table(string rules, string mw) =>
        Assert.Equal(
            mw,
            (await Market().Add("rules", "delivery_year=$year rules=manual18").Settle(0, "--rules", rules)).Show(
                "charges",
                "mw"
            )[0]
        );

    [Fact]
    public async Task An_unknown_option_or_two_rows_for_every_year_are_refused()
    {
        Assert.Contains("--rules: 'm18' is not an option", (await Market().Settle(2, "--rules", "m18")).Errors);
        Assert.Contains(
            "rules.csv, line 3, column delivery_year: line 2 also has",
            (await Market().Add("rules", "rules=tariff", "rules=manual18").Settle(2)).Errors
        );
    }

    [Fact]
    public async Task A_statement_records_the_rules_of_each_year_that_it_bills_and_keeps_them_when_they_change()
    {
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        var market = services.Client(TestContext.Current.CancellationToken);
        await market.SubmitAsync(
            Generated.Facts(Market().Add("rules", "rules=manual18", "delivery_year=$year location=manual18").WriteTo)
        );
        await CloseAsync();
        await market.SubmitAsync([
            new Fact
            {
                Withdrawn = true,
                Rules = new RulesFact { DeliveryYear = "2025/2026" },
            },
        ]);
        await CloseAsync();

        var statements = (
            await market.Allocation.ListStatementsAsync(new ListStatementsRequest { Seller = "S1" }, market.Options)
        ).Statements;
        Assert.Equal(
            ["262800.00 location manual18", "87600.00 manual18 manual18"],
            statements.Select(statement =>
                $"{statement.Total} {statement.Rules["2025/2026"]} {statement.Rules["2026/2027"]}"
            )
        );

        async Task CloseAsync() =>
            await market.Allocation.ClosePeriodAsync(
                new ClosePeriodRequest { Period = "2026-08", Early = true },
                market.Options
            );
    }

    [Fact]
    public async Task Compare_lists_each_line_that_changes_and_no_other()
    {
        var run = await Compare("option-replacement-price");
        Assert.Equal(
            ["deficiency H 2025-07-10 2025-07-11 174 870.00 120 600.00 -540.00"],
            run.Show("changes", "charge resource start end from_rate from_amount to_rate to_amount change")
        );
        Assert.Contains("the amount billed changes by -$540.00", run.Output);
        Assert.Contains("No charge differs", (await Compare("option-replacement-price", "--to", "location")).Output);
    }

    [Fact]
    public async Task Compare_lists_the_verdicts_that_change() =>
        Assert.Equal(
            ["R2 accepted rejected: performance"],
            (await Compare("option-retroactive-replacement")).Show("verdict_changes", "id from to")
        );

    [Fact]
    public async Task A_line_that_a_gap_withholds_is_no_saving()
    {
        using var scratch = new Scratch();
        new Scenario(2025)
            .Unit("G", 9, 10)
            .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=RTO ucap_mw=1")
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=buy_bid source=B ucap_mw=1 start=2025-07-01 end=2025-07-31 submitted=2025-06-15"
            )
            .WriteTo(scratch.Path);
        var run = await Run.Writing("compare", scratch.Path);
        Assert.Equal(
            (3, "2025-07-01 2025-07-31 240.00"),
            (run.Status, run.Show("changes", "start end from_amount to_amount change").Single())
        );
        Assert.Contains("changes by $0.00", run.Output);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public async Task The_changes_add_up_to_the_difference_between_two_settlements(int seed)
    {
        using var scratch = new Scratch();
        var market = Generated.Market(seed, finePoints: true);
        market.WriteTo(scratch.Path);
        var difference =
            Sum(await market.Settle("--rules", "manual18"), "charges", "amount")
            - Sum(await market.Settle("--rules", "tariff"), "charges", "amount");
        Assert.NotEqual(0, difference);
        Assert.Equal(difference, Sum(await Run.Writing("compare", scratch.Path), "changes", "change"));

        static decimal Sum(Run run, string table, string column) =>
            run.Rows(table).Sum(row => decimal.Parse(row[column]));
    }
}
