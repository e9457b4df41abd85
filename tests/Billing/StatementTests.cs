using Capsettle.Allocation.Rules;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Nodes;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Billing;

public sealed class StatementTests : IAsyncLifetime
{
    private EmbeddedServices services;
    private MarketClient market;

    public async ValueTask InitializeAsync() =>
        market = (services = await Embedded.StartAsync(TestContext.Current.CancellationToken)).Client(
            TestContext.Current.CancellationToken
        );

    public ValueTask DisposeAsync() => services.DisposeAsync();

    [Theory]
    [InlineData(
        "2026-W01",
        "accreditation_deficiency 2025-12-29 to 2026-01-04; deficiency 2025-12-29 to 2026-01-04; "
            + "frr_deficiency 2025-12-29 to 2026-01-04; prd_compliance 2025-12-29 to 2026-01-04; transmission_delay 2025-12-29 to 2026-01-04"
    )]
    [InlineData("2028-02", "der_test 2028-02-01 to 2028-02-29; operational_test 2028-02-01 to 2028-02-29")]
    [InlineData(
        "2026-06",
        "der_test 2026-06-01 to 2026-06-30; operational_test 2026-06-01 to 2026-06-30; rating_test 2025-06-01 to 2026-05-31"
    )]
    [InlineData(
        "2026-08",
        "der_test 2026-08-01 to 2026-08-31; load_test 2025-06-01 to 2026-05-31; "
            + "operational_test 2026-08-01 to 2026-08-31; prd_test 2025-06-01 to 2026-05-31"
    )]
    [InlineData("2025-W53", null)]
    [InlineData("2025-13", null)]
    [InlineData("2025-7", null)]
    [InlineData("July", null)]
    public void The_billing_calendar_says_which_bill_carries_each_charge(string period, string? billed) =>
        Assert.Equal(
            billed,
            BillingPeriod.Parse(period) is { } known
                ? string.Join(
                    "; ",
                    known
                        .Carried.Where(kind => LineKinds.Billed.Contains(LineKinds.Named(kind.Key)))
                        .Select(kind => $"{kind.Key} {kind.Value}")
                )
                : null
        );

    [Fact]
    public async Task Closing_every_period_bills_each_cent_of_a_year_once()
    {
        await market.SubmitAsync(
            Generated.Facts(folder =>
                Directory
                    .GetFiles(Repo.File("examples", "case"))
                    .ToList()
                    .ForEach(file => File.Copy(file, Path.Combine(folder, Path.GetFileName(file))))
            )
        );
        var weeks = Enumerable
            .Range(23, 31)
            .Select(week => $"2026-W{week:D2}")
            .Concat(Enumerable.Range(1, 22).Select(week => $"2027-W{week:D2}"));
        foreach (
            var period in weeks.Concat(
                Enumerable.Range(0, 15).Select(month => $"{new DateOnly(2026, 6, 1).AddMonths(month):yyyy-MM}")
            )
        )
        {
            Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync(period)).Status);
        }

        var statements = await market.StatementsAsync();
        Assert.Equal(
            Ledgers.Owed(await Run.Settle(Repo.File("examples", "case")), _ => true),
            Ledgers.Billed(statements)
        );
        Assert.Equal(
            132_125m,
            statements.SelectMany(statement => statement.Forfeits).Sum(forfeit => decimal.Parse(forfeit.Total))
        );
    }

    [Fact]
    public async Task A_party_whose_charge_is_corrected_away_gets_it_back_and_closing_again_does_nothing()
    {
        var scenario = new Scenario(2025).Unit("G", 9, 10);
        await LoadAsync(scenario);
        await market.CloseAsync("2025-W27");
        await LoadAsync(scenario.Change("capacity", "", "icap_mw=10"));
        Assert.Equal(
            [ClosePeriodResponse.Closed, ClosePeriodResponse.Unchanged],
            [(await market.CloseAsync("2025-W27")).Status, (await market.CloseAsync("2025-W27")).Status]
        );
        Assert.Equal(
            ["S1 1 1680.00 1680.00 0", "L1 1 1680.00 1680.00 0", "S1 2 0.00 -1680.00 1", "L1 2 0.00 -1680.00 2"],
            (await market.StatementsAsync()).Select(one =>
                $"{one.Party} {one.Version} {one.Total} {one.Difference} {one.Supersedes}"
            )
        );
    }

    [Fact]
    public async Task A_period_with_gaps_closes_only_on_an_order_and_says_what_it_withheld()
    {
        await LoadAsync(new Scenario(2025).Unit("G", 9, 10).Derate("G", "2025-07-01", "2025-07-01", icap: null));
        var refused = await market.CloseAsync("2025-W27");
        Assert.Equal((ClosePeriodResponse.HasGaps, "capacity"), (refused.Status, refused.Gaps.Single().Missing));
        Assert.Empty(await market.StatementsAsync());
        Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync("2025-W28")).Status);

        var closing = (await market.CloseAsync("2025-W27", withGaps: true)).Closing;
        Assert.Equal(("1440.00", "2025-07-01"), (closing.Charged, closing.Withheld.Single().Start));

        await LoadAsync(new Scenario(2025).Unit("G", 9, 10).Derate("G", "2025-07-01", "2025-07-01", 9));
        await market.CloseAsync("2025-W27");
        Assert.Equal(
            [("1440.00", true), ("240.00", false)],
            (await market.StatementsAsync())
                .Where(one => one is { Period: "2025-W27", Party: "S1" })
                .Select(one => (one.Difference, one.Incomplete))
        );
    }

    [Fact]
    public async Task A_test_that_is_not_yet_in_holds_up_only_the_bill_that_carries_it()
    {
        await LoadAsync(new Scenario(2025).Unit("G", 9, 10, "unlimited").Unit("D", 9, 9, "demand"));
        Assert.Equal(
            ["", "", "rating_test", "registration"],
            await Task.WhenAll(
                new[] { "2025-W27", "2025-07", "2026-06", "2026-08" }.Select(async period =>
                    string.Join(' ', (await market.CloseAsync(period)).Gaps.Select(gap => gap.Missing).Distinct())
                )
            )
        );
    }

    [Fact]
    public async Task An_offset_that_waits_for_the_winter_test_does_not_hold_up_the_summers_weekly_bills()
    {
        await LoadAsync(
            new Scenario(2025)
                .Unit("G", 10, 10, "unlimited")
                .Add("rating_tests", "resource=G date=2025-07-01 tested_mw=9")
                .Add("nonperformance", "resource=G seller=S1 date=2025-07-15 amount=1")
        );
        Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync("2025-W29")).Status);
        Assert.Contains("rating_test_offset", (await market.CloseAsync("2026-06")).Gaps.Select(gap => gap.Missing));
    }

    [Fact]
    public async Task Days_that_a_conflict_withholds_are_a_gap_of_the_bill_itself_so_no_close_can_miss_them()
    {
        await LoadAsync(
            new Scenario(2025)
                .Unit("G", 9, 10)
                .Add("capacity", "resource=G seller=S1 start=2025-07-01 end=2025-07-02 icap_mw=1")
        );
        var gap = Assert.Single((await market.Allocation.ListGapsAsync(new ListRequest(), market.Options)).Gaps);
        Assert.Equal("G correction 2025-07-01 2025-07-02", $"{gap.Subject} {gap.Missing} {gap.Start} {gap.End}");
    }

    [Fact]
    public async Task Closing_the_week_in_which_a_replacement_starts_makes_its_verdict_final()
    {
        var scenario = new Scenario(2025)
            .Unit("G", 9, 10)
            .Unit("H", 1, 0)
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=resource source=H ucap_mw=1 start=2025-07-01 end=2025-07-31 submitted=2025-06-15"
            );
        await LoadAsync(scenario);
        await market.CloseAsync("2025-W26");
        Assert.Equal(Verdict.Accepted, await VerdictAsync());
        await LoadAsync(scenario.Change("capacity", "resource=H", "icap_mw=0"));
        Assert.Equal(Verdict.Rejected, await VerdictAsync());
        await LoadAsync(scenario.Change("capacity", "resource=H", "icap_mw=1"));
        await market.CloseAsync("2025-W27");
        await LoadAsync(scenario.Change("capacity", "resource=H", "icap_mw=0"));
        Assert.Equal(Verdict.Approved, await VerdictAsync());

        // The approval was of the request as it then stood.
        await LoadAsync(scenario.Change("replacements", "", "ucap_mw=2"));
        Assert.Equal(Verdict.Rejected, await VerdictAsync());

        async Task<string> VerdictAsync() =>
            (await market.Commitments.ListVerdictsAsync(new ListRequest(), market.Options)).Verdicts.Single().Status;
    }

    [Fact]
    public async Task A_period_that_has_not_ended_closes_only_if_that_is_asked_for()
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await market.Allocation.ClosePeriodAsync(new ClosePeriodRequest { Period = "2099-07" }, market.Options)
        );
        Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
    }

    [Fact]
    public async Task The_same_key_and_revision_is_nothing_new_for_ever_and_with_other_content_is_refused()
    {
        Fact[] facts =
        [
            Year(2, "1.2"),
            Year(1, "1.1"),
            Year(1, "1.10"),
            Year(1, "1.3"),
            new(Year(3, "")) { Withdrawn = true },
            Year(2, "1.2"),
            Year(2, "1.3"),
        ];
        Assert.Equal(
            ["accepted", "accepted", "already_had", "refused", "accepted", "already_had", "refused"],
            (await market.SubmitAsync(facts)).Select(outcome => outcome.Status)
        );
        Assert.Equal(
            [2, 1, 3],
            (await market.Market.ListFactsAsync(new ListFactsRequest { Table = "years" }, market.Options)).Facts.Select(
                recorded => recorded.Fact.Revision
            )
        );

        static Fact Year(int revision, string fpr) =>
            new()
            {
                Revision = revision,
                Years = new YearFact { DeliveryYear = "2025/2026", Fpr = fpr },
            };
    }

    [Fact]
    public async Task A_corrected_fact_publishes_only_the_results_that_it_changes()
    {
        var scenario = Enumerable.Range(0, 30).Aggregate(new Scenario(2025), (all, i) => all.Unit($"G{i}", 9, 10));
        await LoadAsync(scenario);
        var before = await JournalsAsync();
        await LoadAsync(scenario.Change("capacity", "resource=G7", "icap_mw=8"));

        // Each service records what it got and what it sent: one result, and that parcel's number.
        Assert.Equal([0, 3, 4, 4, 2], (await JournalsAsync()).Zip(before, (now, then) => now - then));

        async Task<long[]> JournalsAsync() =>
            [
                .. (await market.Market.GetStatusAsync(new MarketRequest(), market.Options)).Services.Select(service =>
                    service.Progress.Version
                ),
            ];
    }

    private async Task LoadAsync(Scenario scenario)
    {
        await market.SubmitAsync(Generated.Facts(scenario.WriteTo).Select(fact => new Fact(fact) { Revision = 0 }));
        await market.CatchUpAsync();
    }
}
