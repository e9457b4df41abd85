using Capsettle.Contracts;
using Capsettle.Insight.Billing;
using Capsettle.Market;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

/// <summary>Reconciling a bill as PJM issues it.</summary>
public class IssuedBillTests
{
    /// <summary>S1 is 20 MW short for ten days of July, for $48,000, and tests 5 MW short in summer, for $220,800.</summary>
    private static Scenario Penalties =>
        new Scenario(2025)
            .Unit("U1", 100, 100)
            .Derate("U1", "2025-07-01", "2025-07-10", 80)
            .Unit("U2", 50, 50, "unlimited")
            .Tested("U2", 45, 50);

    /// <summary>An LSE that knows only its own load, and PJM's total of one day.</summary>
    private static Scenario OwnLoad =>
        new Scenario(2025)
            .Drop("prices")
            .Drop("obligations")
            .Change("years", "", "fpr=0.9387")
            .Add("zones", "delivery_year=$year zone=PECO scaling_factor=1.027")
            .Add("obligations", "lse=L zone=PECO start=2025-07-01 end=2025-07-31 peak_load_mw=300")
            .Add("posted_totals", "date=2025-07-01 charge=deficiency amount=100000 rto_ucap_mw=135684");

    [Theory]
    [InlineData("month,line,amount|2025-07,Capacity Resource Deficiency,48000", "--seller S1")]
    [InlineData("bill,line,amount|July 2025,1661 CAPACITY RESOURCE DEFICIENCY CHARGE,48000", "--seller S1")]
    [InlineData("month,line,amount|2025-07,Capacity Resource Deficiency,(48000.00)", "--lse L1")]
    [InlineData("month,section,line,amount|07/01/2025,Credits,Capacity Resource Deficiency,48000", "--lse L1")]
    [InlineData("month,line,amount|2026-06,Generation Resource Rating Test Failure,220800", "--seller S1")]
    [InlineData("month,party,line,amount|2026-06,L1,rating_test_credit,-220800", "")]
    [InlineData(
        "month,line,adjusts,amount|2025-07,deficiency,,50000|2025-09,deficiency,2025-07-01,-2000",
        "--seller S1"
    )]
    [InlineData(
        "month,line,adjusts,amount|2026-06,rating_test,2025-07,37200|2026-06,rating_test,2026-05,183600",
        "--seller S1"
    )]
    [InlineData("month,line,adjusts,amount|2026-06,rating_test,,220000|2026-09,rating_test,2026-06,800", "--seller S1")]
    public async Task A_line_agrees_under_PJMs_name_and_sign_and_with_its_adjustments(string billed, string flags)
    {
        var answer = await Reconcile(Penalties, billed, flags);

        Assert.Equal((1, 0, 0), (answer.Agreed, answer.Differences.Count, answer.Unchecked.Count));
    }

    [Fact]
    public async Task What_is_settled_here_and_not_billed_is_listed_with_its_leads()
    {
        var answer = await Reconcile(
            Penalties,
            "month,line,amount|2026-06,Day-ahead Spot Market Energy,-9",
            "--seller S1"
        );

        var missing = Assert.Single(answer.Differences);
        Assert.Equal((true, "rating_test", "220800.00"), (missing.NotBilled, missing.Billed.Line, missing.Settled));
        Assert.Contains(missing.Leads, lead => lead.Message.Contains("the summer test of U2 was waived"));
        Assert.Equal("Day-ahead Spot Market Energy", Assert.Single(answer.Unchecked).Billed.Line);
    }

    [Theory]
    [InlineData("60000", "--seller S1", "S1's ICAP on U1 was 75 MW")]
    [InlineData("48000", "--lse L1", "if its sign is the other one")]
    public async Task A_difference_has_its_leads(string amount, string flags, string lead)
    {
        var answer = await Reconcile(
            Penalties,
            $"month,line,amount|2025-07,Capacity Resource Deficiency,{amount}",
            flags
        );

        Assert.Contains(Assert.Single(answer.Differences).Leads, one => one.Message.Contains(lead));
    }

    [Fact]
    public async Task An_adjustment_to_a_bill_that_is_not_given_is_left_unchecked()
    {
        var answer = await Reconcile(
            Penalties,
            "month,line,adjusts,amount|2025-09,deficiency,2025-07,-2000",
            "--seller S1"
        );

        Assert.Equal((0, 0), (answer.Agreed, answer.Differences.Count));
        Assert.EndsWith("It agrees if 50000.00 was billed before.", Assert.Single(answer.Unchecked).Reason);
    }

    // In August S1 is paid 150 MW x $200 a day, and pays 10 MW x $50. L1 pays 100 MW x $210, and gets $5 back.
    [Theory]
    [InlineData("2025-08,RPM Auction,-914500", "--seller S1", 1)]
    [InlineData("2025-08,RPM Auction,15500|2025-08,RPM Auction,-930000", "--seller S1", 1)]
    [InlineData("2025-08,RPM Auction Charge,15500|2025-08,RPM Auction Credit,-930000", "--seller S1", 2)]
    [InlineData("2025-08,Locational Reliability,651000|2025-08,Capacity Transfer Rights,-15500", "--lse L1", 2)]
    public async Task The_markets_own_lines_agree_by_side_or_net(string rows, string flags, int agreed)
    {
        var whole = Penalties
            .Change("years", "", "bill=whole")
            .Add("prices", "delivery_year=$year auction=3IA lda=RTO price=50 cleared_mw=10")
            .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=10 auction=3IA")
            .Add("zonal_prices", "delivery_year=$year zone=PECO price=210 ctr_rate=5");

        var answer = await Reconcile(whole, $"month,line,amount|{rows}", flags);

        Assert.Equal((agreed, 0, true), (answer.Agreed, answer.Differences.Count, answer.Wholeness.IsWhole));
    }

    // December's $29,200 are billed from March to May.
    [Theory]
    [InlineData("month,line,amount|2026-03,Non-Performance,9733.34|2026-05,Non-Performance Charge,9733.33", "S1", 2)]
    [InlineData("month,line,adjusts,amount|2026-04,Bonus Performance,2025-12,-9733.33", "S2", 1)]
    [InlineData(
        "month,line,adjusts,amount|2026-03,non_performance,,9000|2026-06,non_performance,2026-03,733.34",
        "S1",
        1
    )]
    public async Task An_emergencys_instalments_agree(string billed, string seller, int agreed)
    {
        var answer = await Reconcile(Emergencies.Storms.OneShortOneLong(), billed, $"--seller {seller} --tolerance 0");

        Assert.Equal((agreed, 0), (answer.Agreed, answer.Differences.Count));
    }

    [Theory]
    [InlineData("RPM Auction", "Give --bill whole")]
    [InlineData("Non-Performance", "No emergency before this bill is given")]
    [InlineData("Capacity Resource Deficency", "Did you mean Capacity Resource Deficiency?")]
    public async Task A_line_that_is_not_worked_out_here_is_left_unchecked(string line, string reason)
    {
        var answer = await Reconcile(Penalties, $"month,line,amount|2026-03,{line},5", "--seller S1");

        Assert.Empty(answer.Differences);
        Assert.Contains(reason, Assert.Single(answer.Unchecked).Reason);
    }

    [Fact]
    public async Task A_line_that_a_gap_withholds_is_not_taken_for_nothing()
    {
        var untested = Penalties.Drop("rating_tests");

        var absent = await Reconcile(untested, "month,line,amount|2026-06,deficiency,0", "--seller S1");
        var billed = await Reconcile(untested, "month,line,amount|2026-06,rating_test,5", "--seller S1");

        Assert.Contains("Rating test (2025-06-01 to 2026-05-31)", absent.Wholeness.Notice);
        var difference = Assert.Single(billed.Differences);
        Assert.Equal((true, "gap"), (difference.Partial, difference.Leads[0].Kind));
    }

    [Theory]
    [InlineData("month,charge,amount|2025-07,deficiency,213.15", "213.15")]
    [InlineData("month,line,amount|2025-07,Capacity Resource Deficiency,-213.17", "-213.15")]
    public async Task An_LSE_alone_is_held_against_its_share_of_the_posted_totals(string billed, string settled)
    {
        var answer = await Reconcile(OwnLoad, billed, "--lse L");

        Assert.Equal((1, settled, true), (answer.Agreed, answer.Settled, answer.Wholeness.IsWhole));
    }

    [Fact]
    public async Task An_LSE_alone_is_told_which_totals_it_lacks()
    {
        var answer = await Reconcile(OwnLoad, "month,line,amount|2026-06,rating_test_credit,-70", "--lse L");

        var difference = Assert.Single(answer.Differences);
        Assert.Equal((true, "posted_totals"), (difference.Partial, difference.Leads[0].Kind));
    }

    [Theory]
    [InlineData("238464", 1, "238464.00")]
    [InlineData("239464", 0, "238464.00")]
    [InlineData("0", 1, "0.00")]
    public async Task A_charge_for_the_June_after_its_year_is_held_against_that_bill(
        string amount,
        int agreed,
        string settled
    )
    {
        var mill = new Scenario(2025)
            .Drop("obligations")
            .Change("prices", "", "price=270")
            .Unit("MILL", 100, 80, "unlimited", 0.8m)
            .Tested("MILL", 95, 100);

        var answer = await Reconcile(mill, $"month,charge,amount|2026-06,rating_test,{amount}", "--seller S1");

        Assert.Equal((agreed, settled), (answer.Agreed, answer.Settled));
        Assert.Equal(amount != "0", answer.Notes.Any(note => note.Contains("carries $238,464.00")));
    }

    [Theory]
    [InlineData(
        "month,line,amount|2025/2026,deficiency,1",
        "bill: '2025/2026' is not a month such as 2026-07. (billed.csv, line 2)"
    )]
    [InlineData("bill,line,amount|2025-07-15,deficiency,1", "line 2, column bill: '2025-07-15' is not a month")]
    [InlineData("month,line,adjusts,amount|2025-07,deficiency,2025-08,1", "adjusts: 2025-08 is after the bill")]
    [InlineData("month,line,resource,amount|2025-07,deficiency,U1,1", "has no period, charge or resource")]
    [InlineData("month,section,line,amount|2025-07,fees,deficiency,1", "section: give charges or credits")]
    [InlineData("month,party,line,amount|2025-07,S2,deficiency,1", "'S2' is not the party that is being reconciled")]
    public async Task A_bad_line_is_named(string billed, string message)
    {
        var run = await RunOn(Penalties, billed, "--seller S1");

        Assert.Equal((2, ""), (run.Status, run.Output));
        Assert.Contains(message, run.Errors);
    }

    [Fact]
    public void Every_line_is_found_by_its_name_and_its_label_and_every_name_of_PJMs_has_its_kinds()
    {
        Assert.All(LineKinds.All, kind => Assert.Contains(BillLine.All, line => line.Kind == kind));
        Assert.All(BillLine.All, line =>
        {
            var ofRole = BillLine.All.Where(other => other.Role == line.Role).ToList();
            Assert.Equal([line], LineNames.Find(line.Name, ofRole));
            Assert.Contains(line, LineNames.Find(line.Kind.Label, ofRole));
        });
        Assert.All(LineNames.OfPjm.SelectMany(row => row.Kinds), kind => Assert.NotNull(LineKinds.Find(kind)));
    }

    private static async Task<Reconciliation> Reconcile(Scenario scenario, string billed, string flags)
    {
        var run = await RunOn(scenario, billed, $"{flags} --json");
        Assert.True(run.Status == 0, run.Errors);
        return Reconciliation.Parser.ParseJson(run.Output);
    }

    private static async Task<Run> RunOn(Scenario scenario, string billed, string flags)
    {
        using var scratch = new Scratch();
        scenario.WriteTo(scratch["case"]);
        await File.WriteAllLinesAsync(scratch["billed.csv"], billed.Split('|'));
        var words = flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return await Run.Of(["reconcile", scratch["case"], "--billed", scratch["billed.csv"], .. words]);
    }
}
