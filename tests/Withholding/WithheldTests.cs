using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Tests.Access;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Withholding;

/// <summary>What a gap says that it withholds, and what each party is told.</summary>
public class WithheldTests
{
    /// <summary>S1 is 1 MW short all year, S2 is not short, and there is no price.</summary>
    private static Scenario Unpriced =>
        new Scenario(2025).Unit("G", 9, 10).Unit("H", 10, 10, seller: "S2").Drop("prices");

    private static string[] Show(IEnumerable<Withheld> withheld) =>
        [
            .. withheld.Select(one =>
                string.Join(
                    ' ',
                    new[] { one.Role, one.Party, one.Charge, one.Resource, one.Zone, one.Start, one.End }.Where(part =>
                        part != ""
                    )
                )
            ),
        ];

    private static async Task<Run> RunAsync(Scenario market, string command, params string[] flags)
    {
        using var scratch = new Scratch();
        market.WriteTo(scratch.Path);
        return await Run.Of([command, scratch.Path, .. flags]);
    }

    [Fact]
    public async Task A_missing_price_withholds_only_what_is_short_and_the_shares_of_that()
    {
        await using var loaded = await Loaded.OfAsync(Unpriced);
        var gaps = await loaded.Market.GapsAsync();
        Assert.Equal(
            ["seller S1 deficiency G 2025-06-01 2026-05-31", "lse deficiency 2025-06-01 2026-05-31"],
            Show(gaps[0].Withholds)
        );
        Assert.Equal(("H", true), (gaps[1].Resource, gaps[1].WithholdsNothing));
    }

    [Theory]
    [InlineData(2024, "2024-06-01 2025-05-31")]
    [InlineData(2025, "2025-07-01 2025-07-02")]
    public async Task One_owners_gap_withholds_the_other_owners_rating_test(int year, string days)
    {
        var market = new Scenario(year)
            .Unit("G", 5, 5, "unlimited")
            .Owner("G", "S2", 5, 5)
            .Tested("G", 8, 8)
            .Derate("G", $"{year}-07-01", $"{year}-07-02", null, "S2");
        await using var loaded = await Loaded.OfAsync(market);
        var charges = await loaded.Market.Charges.ListChargesAsync(
            new ListRequest { Seller = "S1" },
            loaded.Market.Options
        );
        Assert.Equal([$"seller S1 rating_test G {days}"], Show(charges.Wholeness.Withheld));
    }

    [Fact]
    public async Task An_LSE_learns_that_its_credit_is_withheld_and_not_whose_data_is_missing()
    {
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        await using var provider = await MockProvider.StartAsync();
        await using var gateway = await new Guarded(services.Peers, url =>
            Guarded.Everything(url, provider)
        ).StartAsync();
        await gateway.As("publisher").SubmitAsync(Generated.Facts(Unpriced.WriteTo));
        var lse = gateway.As("lse:L1");
        await lse.CatchUpAsync();

        var totals = await lse.Allocation.GetCreditTotalsAsync(
            new ListRequest { Start = "2025-07-01", End = "2025-07-31" },
            lse.Options
        );
        Assert.Equal(["lse L1 deficiency 2025-07-01 2025-07-31"], Show(totals.Wholeness.Withheld));
        var gap = Assert.Single(await lse.GapsAsync());
        Assert.DoesNotMatch(@"\b(S1|G|price)\b", $"{gap}");
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await lse.Insight.ExplainCreditAsync(new() { Date = "2025-07-01", Charge = "deficiency" }, lse.Options)
        );
        Assert.StartsWith("The deficiency credit of L1 for 2025-07-01 is withheld", refusal.Status.Detail);

        Assert.Equal("G", Assert.Single(await gateway.As("seller:S1").GapsAsync()).Subject);
        Assert.Empty(await gateway.As("seller:S2").GapsAsync());
    }

    [Fact]
    public async Task An_obligation_that_is_known_in_only_one_zone_is_listed_as_unknown()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("G", 9, 10)
                .Add("obligations", "lse=L1 zone=PS start=2025-07-01 end=2026-05-31 peak_load_mw=5")
        );
        var listed = await loaded.Market.Allocation.ListObligationsAsync(
            new ListRequest { Lse = "L1" },
            loaded.Market.Options
        );
        Assert.Equal(
            ["2025-06-01 2025-06-30 100", "2025-07-01 2026-05-31 "],
            listed.Obligations.Concat(listed.Unknown).Select(row => $"{row.Start} {row.End} {row.UcapMw}")
        );
    }

    [Fact]
    public async Task A_statement_is_whole_for_a_party_that_the_gap_does_not_touch_and_is_issued_again_once_it_is_whole()
    {
        var market = new Scenario(2025).Unit("G", 9, 10).Unit("H", 9, 10, seller: "S2").Unit("K", 10, 10, factor: null);
        await using var loaded = await Loaded.OfAsync(market);
        Assert.True((await loaded.Market.CloseAsync("2025-W27", withGaps: true)).Closing.Partial);
        await loaded.SubmitAsync(
            Generated.Facts(market.Add("accreditation", "resource=K delivery_year=$year ucap_factor=1").WriteTo)
        );
        await loaded.Market.CloseAsync("2025-W27");
        Assert.Equal(
            ["S1 withheld 1680.00", "S2 whole 1680.00", "L1 withheld 3360.00", "S1 whole 0.00", "L1 whole 0.00"],
            (await loaded.Market.StatementsAsync()).Select(one => $"{one.Party} {one.Wholeness.State} {one.Difference}")
        );
    }

    [Fact]
    public async Task A_row_about_a_resource_that_nobody_holds_could_be_any_sellers()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("G", 9, 10)
                .Add("operational_failures", "resource=GG start=2025-07-01 end=2025-07-02")
        );
        var totals = await loaded.Market.Allocation.GetChargeTotalsAsync(
            new ListRequest { Seller = "S1" },
            loaded.Market.Options
        );
        Assert.Equal(["operational_test", "rating_test"], totals.Parties.Single().WithheldCharges);
        Assert.Equal(["2025-07-01", "2025-07-02"], totals.Days.Where(day => day.Partial).Select(day => day.Name));
    }

    [Fact]
    public async Task While_a_service_is_down_amounts_are_still_given_but_not_as_whole()
    {
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        var market = services.Client(TestContext.Current.CancellationToken);
        await market.SubmitAsync(Generated.Facts(new Scenario(2025).Unit("G", 9, 10).WriteTo));
        await market.CatchUpAsync();
        using var stopped = RemoteCalls.ToPeer(Services.Testing, $"127.0.0.1:{Tools.FreePort()}", key: null);
        var peers = new Peers(service =>
            service == Services.Testing ? stopped.Invoker : services.Peers.CallsTo(service)
        );
        var charges = await new ChargesService.ChargesServiceClient(
            Gateway.Api.FrontDoor.Local(peers)
        ).ListChargesAsync(new ListRequest(), market.Options);
        Assert.Equal(("240.00", Wholeness.Unknown), (charges.Lines.Single().Amount, charges.Wholeness.State));
    }

    [Fact]
    public async Task A_request_waits_for_the_capacity_row_of_a_source_that_is_committed()
    {
        var market = new Scenario(2025)
            .Unit("G", 9, 10)
            .Unit("H", 10, 5)
            .Drop("capacity", "resource=H")
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=resource source=H ucap_mw=1 start=2026-05-01 end=2026-05-31 submitted=2025-06-15"
            );
        var run = await market.Settle(3);
        Assert.Empty(run.Rows("rejected"));
        Assert.Contains("G verdict 2026-05-01 2026-05-31", run.Gaps);
    }

    [Fact]
    public async Task An_approved_request_in_which_a_resource_replaces_itself_is_a_warning()
    {
        var market = new Scenario(2025)
            .Unit("G", 10, 5)
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=resource source=G ucap_mw=1 $all submitted=2025-05-01 approved=yes"
            );
        Assert.Contains("column source: G cannot replace itself", (await market.Settle()).Errors);
    }

    [Fact]
    public async Task A_unit_transfer_waits_for_the_capacity_row_of_a_sender_that_is_committed()
    {
        var market = new Scenario(2025)
            .Unit("G", 9, 10)
            .Owner("G", "S2", 10, 5)
            .Drop("capacity", "seller=S2")
            .Add("unit_transfers", "id=U resource=G from_seller=S2 to_seller=S1 icap_mw=1 $all submitted=2025-05-01");
        var run = await market.Settle(3);
        Assert.Equal((0, 0), (run.Rows("rejected").Count, run.Rows("charges").Count));
    }

    [Fact]
    public async Task A_slip_in_one_owners_row_puts_the_other_owners_test_in_doubt()
    {
        var market = new Scenario(2025)
            .Unit("PEAKER", 5, 5, "unlimited")
            .Owner("PEAKER", "S2", 5, 5)
            .Tested("PEAKER", 8, 8)
            .Unit("WIND", 9, 10, seller: "S3");
        await using var loaded = await Loaded.OfAsync(market.Change("commitments", "seller=S2", "resource=PEAKR"));
        var charges = await loaded.Market.Charges.ListChargesAsync(
            new ListRequest { Seller = "S1" },
            loaded.Market.Options
        );
        Assert.Contains("seller S1 rating_test PEAKER 2025-06-01 2026-05-31", Show(charges.Wholeness.Withheld));
        Assert.True(
            (await loaded.Market.Charges.ListChargesAsync(new ListRequest { Seller = "S3" }, loaded.Market.Options))
                .Wholeness
                .IsWhole
        );
    }

    [Theory]
    [InlineData(true, ClosePeriodResponse.HasGaps)]
    [InlineData(false, ClosePeriodResponse.Closed)]
    public async Task A_doubt_about_some_days_reaches_others_only_through_an_offset(bool hasOffset, string status)
    {
        var market = new Scenario(2025)
            .Unit("G", 9, 10)
            .Unit("H", 1, 0)
            .Add(
                "replacements",
                "id=R seller=S1 resource=GG source_type=resource source=H ucap_mw=1 start=2025-07-25 end=2025-07-31 submitted=2025-06-15"
            );
        await using var loaded = await Loaded.OfAsync(
            hasOffset ? market.Add("nonperformance", "resource=G seller=S1 date=2025-07-15 amount=500") : market
        );
        Assert.Equal(status, (await loaded.Market.CloseAsync("2025-W27")).Status);
    }

    [Fact]
    public async Task The_LDA_price_waits_for_every_auction_in_which_somebody_cleared()
    {
        var market = new Scenario(2025)
            .Unit("G", 10, 10)
            .Change("commitments", "resource=G", "auction=IA")
            .Unit("H", 0, 0, seller: "S2")
            .Add("locational_ucap", "id=L resource=H seller=S2 buyer=S1 ucap_mw=1 $all");
        var run = await market.Settle(3);
        Assert.Equal(["G price", "H price"], run.Show("gaps", "subject missing"));
        Assert.Empty(run.Rows("charges"));
    }

    [Fact]
    public async Task The_summary_shows_what_is_withheld_and_a_seller_alone_has_no_credits()
    {
        var withheld = (await Unpriced.Settle(3, "--seller", "S1")).Output;
        Assert.Matches(@"deficiency +0 +withheld +withheld +withheld", withheld);
        Assert.DoesNotMatch(@"\$0\.00|Credited|Nothing is charged", withheld);
        Assert.Contains("Nothing is charged.", (await Unpriced.Settle(0, "--seller", "S2")).Output);
        var part = await new Scenario(2025).Unit("G", 9, 10).Derate("G", "2025-07-01", "2025-07-01", null).Settle(3);
        Assert.Matches(@"Total .*\$87,360\.00 \(part\) +\$87,360\.00 \(part\)", part.Output);
    }

    [Fact]
    public async Task A_what_if_that_a_standing_gap_hides_is_not_shown_as_no_change()
    {
        var run = await RunAsync(
            Unpriced,
            "what-if",
            "--seller",
            "S2",
            "--derate",
            "resource=H,start=2025-07-01,end=2025-07-02,icap_mw=1"
        );
        Assert.Equal(3, run.Status);
        Assert.Contains("Deficiency (2025-07-01 to 2025-07-02)", run.Output);
        Assert.DoesNotContain("No charge or credit differs", run.Output);
    }

    [Fact]
    public async Task Advice_is_not_proven_best_while_a_source_waits_for_its_winter_test()
    {
        var market = new Scenario(2025).Unit("G", 9, 10).Unit("H", 5, 0, "unlimited").Tested("H", 5, 5);
        string[] flags = ["--seller", "S1", "--today", "2025-10-01"];
        Assert.Contains("Proven best", (await RunAsync(market, "advise", flags)).Output);
        var waiting = await RunAsync(market.Drop("rating_tests", "date=2026-01-15"), "advise", flags);
        Assert.Contains("is not proven best: H was not weighed as a source", waiting.Output);
    }
}
