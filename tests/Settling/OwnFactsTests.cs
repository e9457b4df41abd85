using Capsettle.Contracts;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Settling;

/// <summary>A running market that holds just one seller's own facts, through the API.</summary>
public class OwnFactsTests
{
    private const string Week = "2025-W27";

    private static Fact Row(string seller, bool withdrawn = false) =>
        new()
        {
            OwnFacts = new OwnFactsFact { Seller = seller },
            Withdrawn = withdrawn,
        };

    /// <summary>S2 is 5 MW short on what it received from the absent S1. S3 is short too, and S4 lacks a factor.</summary>
    private static Scenario OfReceiver() =>
        new Scenario(2025)
            .Drop("obligations")
            .Unit("G", 45, 0, "unlimited", seller: "S2")
            .Add("transfers", "id=T resource=G from_seller=S1 to_seller=S2 auction=BRA ucap_mw=50 $all")
            .Tested("G", 45, 45)
            .Unit("H", 9, 10, seller: "S3")
            .Unit("K", 9, 10, seller: "S4", factor: null);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_close_bills_that_seller_alone_whenever_the_row_arrives(bool isFirst)
    {
        var facts = Generated.Facts(OfReceiver().WriteTo);
        await using var loaded = await Loaded.OfAsync(isFirst ? [Row("S2")] : facts);
        await loaded.SubmitAsync(isFirst ? facts : [Row("S2")]);

        Assert.Empty(await loaded.Market.GapsAsync());
        var warning = Assert.Single(await loaded.Market.ProblemsAsync());
        Assert.True(warning.Warning);
        Assert.StartsWith("the case lacks what S1 cleared on G.", warning.Message);

        var closing = (await loaded.Market.CloseAsync(Week)).Closing;
        Assert.Equal(
            ("8400.00", "", OwnSeller.WhyNotSettled),
            (closing.Charged, closing.Credited, closing.WhyNoCredits)
        );
        var statement = Assert.Single(await loaded.Market.StatementsAsync());
        Assert.Equal(("S2", "8400.00", true), (statement.Party, statement.Total, statement.Wholeness.IsWhole));
        Assert.Equal(ClosePeriodResponse.Unchanged, (await loaded.Market.CloseAsync(Week)).Status);

        await loaded.SubmitAsync(Row("S2", withdrawn: true));
        Assert.Contains("takes S1 past", Assert.Single(await loaded.Market.ProblemsAsync()).Message);
        Assert.Equal(ClosePeriodResponse.HasGaps, (await loaded.Market.CloseAsync(Week)).Status);
    }

    [Theory]
    [InlineData("S4", "factor")]
    [InlineData("S9", "correction")]
    public async Task The_sellers_own_gap_or_a_slip_in_its_name_holds_up_the_close(string seller, string missing)
    {
        await using var loaded = await Loaded.OfAsync(OfReceiver().Add("own_facts", $"seller={seller}"));
        var reply = await loaded.Market.CloseAsync(Week);
        Assert.Equal((ClosePeriodResponse.HasGaps, missing), (reply.Status, Assert.Single(reply.Gaps).Missing));
    }

    [Fact]
    public async Task A_second_row_is_a_problem() =>
        Assert.Contains(
            "more than one seller",
            (await OfReceiver().Add("own_facts", "seller=S2", "seller=S3").Settle(2)).Errors
        );

    [Fact]
    public async Task Credits_and_other_sellers_lines_are_never_whole()
    {
        await using var loaded = await Loaded.OfAsync(
            OfReceiver().Add("obligations", "lse=L1 zone=PECO $all ucap_mw=1").Add("own_facts", "seller=S2")
        );
        var market = loaded.Market;
        foreach (var seller in new[] { "", "S2", "S3", "S9" })
        {
            var request = new ListRequest { Seller = seller };
            Assert.Equal(
                seller == "S2",
                (await market.Charges.ListChargesAsync(request, market.Options)).Wholeness.IsWhole
            );
            Assert.Equal(
                seller == "S2",
                (await market.Allocation.GetChargeTotalsAsync(request, market.Options)).Wholeness.IsWhole
            );
        }

        var all = await market.Allocation.GetChargeTotalsAsync(new ListRequest(), market.Options);
        Assert.Equal([("S2", false), ("S3", true)], all.Parties.Select(row => (row.Name, row.Partial)));
        foreach (var lse in new[] { "", "L1", "L9" })
        {
            var credits = await market.Allocation.ListCreditsAsync(new ListRequest { Lse = lse }, market.Options);
            var totals = await market.Allocation.GetCreditTotalsAsync(new ListRequest { Lse = lse }, market.Options);
            Assert.Empty(credits.Days);
            Assert.Contains(OwnSeller.WhyNotSettled, credits.Wholeness.Notice);
            Assert.Contains(OwnSeller.WhyNotSettled, totals.Wholeness.Notice);
        }

        var question = new ExplainCreditRequest
        {
            Date = "2025-07-01",
            Charge = "deficiency",
            Lse = "L1",
        };
        var refusal = await Assert.ThrowsAsync<RpcException>(() =>
            market.Insight.ExplainCreditAsync(question, market.Options).ResponseAsync
        );
        Assert.Contains(OwnSeller.WhyNotSettled, refusal.Status.Detail);
    }

    [Fact]
    public async Task A_stray_row_in_a_market_that_has_billed_others_stops_every_close()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025).Unit("G", 9, 10).Unit("H", 5, 10, seller: "S2")
        );
        await loaded.Market.CloseAsync(Week);
        var issued = await loaded.Market.StatementsAsync();
        Assert.Equal(3, issued.Count);

        await loaded.SubmitAsync(Row("S1"));
        foreach (var period in new[] { Week, "2025-W28" })
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                loaded.Market.CloseAsync(period, withGaps: true)
            );
            Assert.Contains("Withdraw that row", refusal.Status.Detail);
        }

        await loaded.SubmitAsync(Row("S1", withdrawn: true));
        Assert.Equal(ClosePeriodResponse.Unchanged, (await loaded.Market.CloseAsync(Week)).Status);
        Assert.Equal(issued, await loaded.Market.StatementsAsync());
    }

    [Fact]
    public async Task The_problems_warn_once_of_a_co_owner_and_only_in_such_a_market()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("G", 50, 50, "unlimited")
                .Tested("G", 80, 80)
                .Change("accreditation", "", "icap_mw=80")
        );
        Assert.Empty(await loaded.Market.ProblemsAsync());
        await loaded.SubmitAsync(Row("S1"));
        var warning = Assert.Single(await loaded.Market.ProblemsAsync());
        Assert.Equal(("accreditation", "icap_mw", true), (warning.Table, warning.Column, warning.Warning));
    }

    [Fact]
    public async Task The_row_in_a_file_does_what_the_flag_does()
    {
        var flagged = await OfReceiver().Settle(0, "--seller", "S2");
        var filed = await OfReceiver().Add("own_facts", "seller=S2").Settle();
        Assert.Equal(flagged.Files, filed.Files);
        Assert.Equal(flagged.Errors, filed.Errors);
    }

    [Fact]
    public async Task A_question_about_a_seller_infers_its_absent_sender()
    {
        using var scratch = new Scratch();
        OfReceiver().WriteTo(scratch.Path);
        var run = await Run.Of(
            "explain",
            scratch.Path,
            "--date",
            "2025-07-01",
            "--charge",
            "deficiency",
            "--seller",
            "S2",
            "--resource",
            "G"
        );
        Assert.Equal(0, run.Status);
        Assert.Contains("$1200.00", run.Output);
        Assert.DoesNotContain("not whole", run.Output);
    }

    [Fact]
    public async Task Posted_credits_are_one_LSEs_and_say_whether_they_are_whole()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Add("obligations", "lse=L2 zone=PS $all ucap_mw=50")
                .Add(
                    "posted_totals",
                    "date=2025-07-01 charge=deficiency amount=900 rto_ucap_mw=300",
                    "date=2025-07-02 charge=deficiency amount=900 rto_ucap_mw=149"
                )
        );
        var market = loaded.Market;
        var both = await market.Allocation.ListPostedCreditsAsync(new ListRequest { Lse = "L2" }, market.Options);
        Assert.Equal([("2025-07-01", "L2", "150.00")], both.Credits.Select(row => (row.Date, row.Lse, row.Amount)));
        Assert.Equal("2025-07-02", Assert.Single(both.Wholeness.Withheld).Start);

        var firstDay = new ListRequest { Lse = "L2", End = "2025-07-01" };
        Assert.True((await market.Allocation.ListPostedCreditsAsync(firstDay, market.Options)).Wholeness.IsWhole);
    }
}
