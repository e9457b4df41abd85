using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Access;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Extensions.Caching.Hybrid;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Tests.Billing;

/// <summary>What later facts, gaps and lost obligations do to a period's bill. S1 owes $240 a day, which L1 and L2 share 1 to 3.</summary>
public sealed class RecloseTests : IAsyncLifetime
{
    // 30 June to 6 July 2025.
    private const string Week = "2025-W27";

    private readonly Scenario facts = new Scenario(2025)
        .Unit("G", 9, 10)
        .Add("obligations", "lse=L2 zone=PECO $all ucap_mw=300");
    private readonly ServiceProvider caches = new ServiceCollection().AddHybridCache().Services.BuildServiceProvider();
    private EmbeddedServices services;
    private MarketClient market;

    public async ValueTask InitializeAsync()
    {
        var cancel = TestContext.Current.CancellationToken;
        services = await EmbeddedServices.StartAsync(
            Embedded.Modules,
            null,
            new Cache(caches.GetRequiredService<HybridCache>()),
            TimeProvider.System,
            NullLogger.Instance,
            cancel
        );
        market = services.Client(cancel);
    }

    public async ValueTask DisposeAsync()
    {
        await services.DisposeAsync();
        await caches.DisposeAsync();
    }

    [Fact]
    public async Task A_day_that_does_not_add_up_to_its_zones_total_is_a_gap_even_for_the_LSE_that_stopped()
    {
        await LoadAsync(
            facts
                .Change("obligations", "lse=L2", "end=2025-07-02")
                .Add("zones", "delivery_year=$year zone=PECO scaling_factor=1 ucap_obligation_mw=400.09")
        );
        var refused = await market.CloseAsync(Week);
        Assert.Equal(
            (ClosePeriodResponse.HasGaps, "PECO zone_obligation 2025-07-03 2025-07-06"),
            (refused.Status, Show(refused.Gaps.Single()))
        );
        var stopped = await market.Allocation.GetCreditTotalsAsync(new ListRequest { Lse = "L2" }, market.Options);
        Assert.Equal("2025-07-03", stopped.Wholeness.Withheld.Single().Start);
        Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync("2025-W26")).Status);
    }

    [Theory]
    [InlineData("ucap_obligation_mw=400.1", "less")]
    [InlineData("ucap_obligation_mw=399.9", "more")]
    [InlineData("ucap_obligation_mw=5 zone=PS", "less")]
    public async Task A_zone_is_held_to_its_total_within_a_tenth_of_a_MW(string cells, string how)
    {
        var run = await facts.Add("zones", $"delivery_year=$year zone=PECO scaling_factor=1 {cells}").Settle(3);
        Assert.Contains($"add up to {how} than", run.Output);
        Assert.Empty(run.Rows("credits"));
    }

    [Fact]
    public async Task Without_a_total_a_sudden_fall_is_a_warning_at_each_close_until_the_zone_recovers()
    {
        await LoadAsync(
            facts
                .Change("obligations", "lse=L2", "end=2025-07-02")
                .Add("obligations", "lse=L3 zone=PECO start=2025-07-14 end=2026-05-31 ucap_mw=299")
        );
        var closed = await market.CloseAsync(Week);
        Assert.Equal(ClosePeriodResponse.Closed, closed.Status);
        Assert.StartsWith(
            "PECO's obligations fall from 400 MW to 100 MW on 2025-07-03",
            closed.Warnings.Single().Message
        );
        Assert.Equal(
            (0, 1, 0),
            (await WarningsAsync("2025-W26"), await WarningsAsync("2025-W28"), await WarningsAsync("2025-W29"))
        );

        async Task<int> WarningsAsync(string period) => (await market.CloseAsync(period)).Warnings.Count;
    }

    [Theory]
    [InlineData("obligation")]
    [InlineData("price")]
    [InlineData("capacity")]
    [InlineData("resource")]
    public async Task What_was_billed_and_is_now_withheld_stays_billed(string lost)
    {
        await LoadAsync(facts);
        await market.CloseAsync(Week);
        var all = Generated.Facts(facts.WriteTo);
        var tiny = new Fact
        {
            Obligations = new()
            {
                Lse = "L3",
                Zone = "PS",
                Start = "2025-07-01",
                End = "2025-07-06",
                PeakLoadMw = "0.001",
            },
        };
        var change = lost switch
        {
            "obligation" => tiny,
            "price" => new Fact(all.Single(fact => fact.Prices is not null)) { Withdrawn = true },
            "capacity" => new Fact(all.Single(fact => fact.Capacity is not null)) { Withdrawn = true },
            _ => new Fact(all.Single(fact => fact.Resources is not null)) { Withdrawn = true },
        };
        await market.SubmitAsync([new Fact(change) { Revision = 0 }]);
        var closing = (await market.CloseAsync(Week, withGaps: true)).Closing;
        Assert.Equal((2, "1680.00", "1680.00"), (closing.Version, closing.Charged, closing.Credited));
        var statements = await market.StatementsAsync();
        Assert.Equal(["lse L1 420.00", "lse L2 1260.00", "seller S1 1680.00"], Ledgers.Billed(statements));

        var carried = statements.Last(one => one.Party == "L1");
        Assert.Equal(
            (Wholeness.SomeWithheld, "2025-07-06"),
            (carried.Wholeness.State, carried.CarriedOver.Single().End)
        );
        var request = new ExplainCreditRequest
        {
            Date = "2025-07-02",
            Charge = "deficiency",
            Lse = "L1",
            Statement = carried.Number,
        };
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await market.Insight.ExplainCreditAsync(request, market.Options)
        );
        Assert.Contains("carries this amount over", refusal.Status.Detail);
        Assert.Equal(ClosePeriodResponse.Unchanged, (await market.CloseAsync(Week, withGaps: true)).Status);

        // Once the gap is filled, the difference is from what stayed billed.
        await market.SubmitAsync([new Fact(tiny) { Withdrawn = true }]);
        await LoadAsync(facts.Change("capacity", "", "icap_mw=8"));
        await market.CloseAsync(Week);
        Assert.Equal(
            ["lse L1 840.00", "lse L2 2520.00", "seller S1 3360.00"],
            Ledgers.Billed(await market.StatementsAsync())
        );
    }

    [Theory]
    [InlineData("resources", "resource=D", "zone=NOWHERE")]
    [InlineData("prices", "lda=PECO", "lda=NOWHERE")]
    [InlineData("registrations", "registration=A", "resource=DD")]
    [InlineData("obligations", "lse=L2", "zone=NOWHERE ucap_mw=900")]
    public async Task What_a_slip_puts_in_doubt_stays_as_it_was_billed(string table, string row, string slip)
    {
        facts
            .Unit("D", 10, 10, "demand")
            .Add("prices", "delivery_year=$year auction=BRA lda=PECO price=300 cleared_mw=1")
            .Add(
                "registrations",
                "registration=A resource=D delivery_year=$year nominated_mw=5",
                "registration=B resource=D delivery_year=$year nominated_mw=5"
            )
            .Add(
                "load_tests",
                "registration=A date=2025-07-01 reduction_mw=5",
                "registration=B date=2025-07-01 reduction_mw=4"
            );
        var before = Generated.Facts(facts.WriteTo);
        await LoadAsync(facts);
        await market.CloseAsync("2026-08");
        var billed = Ledgers.Billed(await market.StatementsAsync());
        Assert.Contains("seller S1 131400.00", billed);

        await market.SubmitAsync(before.Select(fact => new Fact(fact) { Revision = 0, Withdrawn = true }));
        await LoadAsync(facts.Change(table, row, slip));
        Assert.True((await market.CloseAsync("2026-08", withGaps: true)).Closing.Partial);
        Assert.Equal(billed, Ledgers.Billed(await market.StatementsAsync()));

        // The slip is no longer new to the last close, but it is to the one that billed.
        await LoadAsync(
            facts.Add("commitments", "id=X resource=STRAY seller=S9 delivery_year=$year auction=BRA ucap_mw=1")
        );
        Assert.Equal(3, (await market.CloseAsync("2026-08", withGaps: true)).Closing.Version);
        Assert.Equal(billed, Ledgers.Billed(await market.StatementsAsync()));
    }

    [Fact]
    public async Task A_fault_that_every_close_had_lets_corrections_through()
    {
        await LoadAsync(
            facts.Add("commitments", "id=X resource=STRAY seller=S1 delivery_year=$year auction=BRA ucap_mw=1")
        );
        await market.CloseAsync(Week, withGaps: true);
        await LoadAsync(facts.Change("capacity", "", "icap_mw=10"));
        await market.CloseAsync(Week, withGaps: true);
        Assert.Empty(Ledgers.Billed(await market.StatementsAsync()));
    }

    [Fact]
    public async Task A_period_is_out_of_date_once_the_shares_of_its_carried_lines_are_known()
    {
        await LoadAsync(facts);
        await market.CloseAsync(Week);
        await market.SubmitAsync([
            new Fact(Generated.Facts(facts.WriteTo).Single(fact => fact.Prices is not null))
            {
                Revision = 0,
                Withdrawn = true,
            },
        ]);
        await market.CloseAsync(Week, withGaps: true);
        facts.Drop("prices").Change("obligations", "lse=L2", "ucap_mw=100");
        await LoadAsync(facts.Add("zones", "delivery_year=$year zone=PECO scaling_factor=1 ucap_obligation_mw=400"));
        Assert.Empty(await OutOfDateAsync(market));
        await LoadAsync(facts.Change("zones", "", "ucap_obligation_mw=200"));
        Assert.Equal(["2025-W27 0.00 0.00 L1 L2"], await OutOfDateAsync(market));
    }

    [Fact]
    public async Task A_correction_beside_a_gap_is_billed_and_the_gaps_days_stay()
    {
        await LoadAsync(facts);
        await market.CloseAsync(Week);
        await LoadAsync(facts.Change("capacity", "", "icap_mw=10").Derate("G", "2025-07-01", "2025-07-02", null));
        await market.CloseAsync(Week, withGaps: true);
        Assert.Equal(
            ["lse L1 120.00", "lse L2 360.00", "seller S1 480.00"],
            Ledgers.Billed(await market.StatementsAsync())
        );
    }

    [Fact]
    public async Task A_stray_obligation_holds_up_only_the_bills_that_share_by_it()
    {
        await LoadAsync(facts.Add("obligations", "lse=L3 zone=NOWHERE start=2025-07-01 end=2025-07-01 ucap_mw=0.001"));
        Assert.Equal("has_gaps", (await market.CloseAsync(Week)).Status);
        Assert.Equal("closed", (await market.CloseAsync("2025-W28")).Status);
        Assert.Equal("closed", (await market.CloseAsync("2025-07")).Status);
    }

    [Fact]
    public async Task A_year_of_daily_rows_under_an_unknown_zone_is_one_gap()
    {
        await LoadAsync(facts);
        var rows =
            from lse in Enumerable.Range(0, 25)
            from day in new Capsettle.Market.DeliveryYear(2025).Days.EachDay()
            select new Fact
            {
                Obligations = new()
                {
                    Lse = $"N{lse:D2}",
                    Zone = "NOWHERE",
                    Start = $"{day:O}",
                    End = $"{day:O}",
                    UcapMw = "1",
                },
            };
        await market.SubmitAsync(rows);
        var gap = Assert.Single((await market.CloseAsync(Week, withGaps: true)).Closing.Withheld);
        Assert.Matches("^obligations N00.* and 24 more ldas 2025-06-01 2026-05-31$", Show(gap));
    }

    [Fact]
    public async Task A_correction_names_the_periods_that_it_leaves_out_of_date_and_one_command_closes_them()
    {
        await using var provider = await MockProvider.StartAsync();
        await using var gateway = await new Guarded(services.Peers, _ => []).StartAsync();
        await using var guarded = await new Guarded(services.Peers, url =>
            Guarded.Everything(url, provider)
        ).StartAsync();
        await LoadAsync(facts.Unit("H", 9, 10, seller: "S2"));
        foreach (var period in new[] { "2025-W26", Week, "2025-W28", "2025-07" })
        {
            await market.CloseAsync(period);
        }

        Assert.Empty(await OutOfDateAsync(market));
        await LoadAsync(facts.Derate("G", "2025-07-05", "2025-07-07", 8));
        Assert.Equal(
            ["2025-W27 480.00 480.00 S1 L1 L2", "2025-W28 240.00 240.00 S1 L1 L2"],
            await OutOfDateAsync(market)
        );
        Assert.Equal(["2025-W27 0.00 120.00 L1", "2025-W28 0.00 60.00 L1"], await OutOfDateAsync(guarded.As("lse:L1")));
        Assert.Empty(await OutOfDateAsync(guarded.As("seller:S2")));
        Assert.Matches(@"2025-W27 +\$480\.00", (await Run.Of("status", "--server", gateway.Url)).Output);

        var run = await Run.Of("reclose", "--server", gateway.Url);
        Assert.Equal((0, 2), (run.Status, run.Output.Split("version 2").Length - 1));
        Assert.Empty(await OutOfDateAsync(market));
        var listed = await market.Allocation.ListStatementsAsync(
            new ListStatementsRequest
            {
                Period = Week,
                Seller = "S1",
                WithSuccessor = true,
            },
            market.Options
        );
        Assert.Equal([listed.Statements[1].Number, 0], listed.Statements.Select(one => one.SupersededBy));
        var shown = await Run.Of("statements", "show", $"{listed.Statements[0].Number}", "--server", gateway.Url);
        Assert.Contains($"superseded by statement {listed.Statements[1].Number}", shown.Output);

        // An obligation moves credits alone.
        await LoadAsync(
            facts
                .Change("obligations", "lse=L2", "end=2025-07-12")
                .Add("obligations", "lse=L2 zone=PECO start=2025-07-13 end=2026-05-31 ucap_mw=100")
        );
        Assert.Equal(["2025-W28 0.00 0.00 L1 L2"], await OutOfDateAsync(market));
    }

    [Fact]
    public async Task A_preview_gives_the_bill_and_the_requests_that_a_close_would_approve_and_changes_nothing()
    {
        await LoadAsync(
            facts
                .Unit("H", 1, 0)
                .Add(
                    "replacements",
                    "id=R seller=S1 resource=G source_type=resource source=H ucap_mw=1 start=2025-07-01 end=2025-07-31 submitted=2025-06-15"
                )
        );
        var before = await market.Market.GetStatusAsync(new MarketRequest(), market.Options);
        var preview = await market.Allocation.PreviewCloseAsync(
            new PreviewCloseRequest { Period = Week },
            market.Options
        );
        Assert.Equal(
            ("240.00", "R", false),
            (preview.Bill.ChargesDifference, preview.Approvals.Single().Id, preview.ApprovalsChangeVerdicts)
        );
        var after = await market.Market.GetStatusAsync(new MarketRequest(), market.Options);
        Assert.Equal(
            before.Services.Select(service => service.Progress.Version),
            after.Services.Select(service => service.Progress.Version)
        );

        await market.CloseAsync(Week);
        Assert.Equal(
            preview.Bill.Statements.Select(one => $"{one.Party} {one.Difference}"),
            (await market.StatementsAsync()).Select(one => $"{one.Party} {one.Difference}")
        );
    }

    private static string Show(Gap gap) => $"{gap.Subject} {gap.Missing} {gap.Start} {gap.End}";

    private static async Task<string[]> OutOfDateAsync(MarketClient client)
    {
        var found = await client.Allocation.ListOutOfDateAsync(new MarketRequest(), client.Options);
        return
        [
            .. found.Periods.Select(bill =>
                string.Join(
                    ' ',
                    [
                        bill.Period,
                        bill.ChargesDifference,
                        bill.CreditsDifference,
                        .. bill.Statements.Select(one => one.Party),
                    ]
                )
            ),
        ];
    }

    private async Task LoadAsync(Scenario scenario)
    {
        await market.SubmitAsync(Generated.Facts(scenario.WriteTo).Select(fact => new Fact(fact) { Revision = 0 }));
        await market.CatchUpAsync();
    }
}
