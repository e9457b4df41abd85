using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Capsettle.Platform.Loading;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Storage;

/// <summary>Work loads the years that it is about, and no others.</summary>
public class YearTests
{
    private const string Week = "2029-W28";

    private static readonly DeliveryYear Last = new(2029);

    /// <summary>From 2025/2026 to 2029/2030, G has 9 MW and owes 10, at $200. A week bills $1,680.</summary>
    public static List<Fact> FiveYears() =>
        [
            .. Enumerable
                .Range(2025, 5)
                .SelectMany(year =>
                    Bench.Corrections(new Scenario(year).Unit("G", 9, 10).Change("commitments", "", $"id=C{year}"))
                ),
        ];

    public static Fact Obligation(string lse, string start, string end, string mw, long revision = 0) =>
        new()
        {
            Revision = revision,
            Obligations = new()
            {
                Lse = lse,
                Zone = "PECO",
                Start = start,
                End = end,
                UcapMw = mw,
            },
        };

    [Fact]
    public async Task A_restart_and_a_close_load_only_the_year_that_is_closed()
    {
        await using var stored = await WithFiveYearsAsync();
        await stored.Market.GapsAsync();
        await stored.RestartAsync();
        Assert.All(stored.Nodes, node => Assert.Empty(node.LoadedYears(Markets.Live)));

        // The request is approved by the close, and an approval has no date of its own.
        var request = new Scenario(2029)
            .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=0.5")
            .Add(
                "replacements",
                "id=R seller=S1 resource=G source_type=buy_bid source=B ucap_mw=0.5 start=2029-07-09 end=2029-07-15 submitted=2029-06-01"
            );
        await stored.Market.SubmitAsync(Bench.Corrections(request));
        Assert.Equal("840.00", (await stored.Market.CloseAsync(Week)).Closing.Charged);

        // The other years' gaps were remembered.
        Assert.Empty(await stored.Market.GapsAsync());
        Assert.Equal([2029], stored.Nodes.SelectMany(node => node.LoadedYears(Markets.Live)).Distinct());

        // So were the other services' problems, which a read of an old day's credits asks for.
        await CreditsOnAsync(stored, "2025-07-01");
        var withOldYear = stored.Nodes.Where(node => node.LoadedYears(Markets.Live).Contains(2025));
        Assert.Equal(Services.Allocation, Assert.Single(withOldYear).Name);
    }

    [Fact]
    public async Task Idle_years_are_let_go_but_for_the_last_one_used()
    {
        await using var stored = await WithFiveYearsAsync();
        foreach (var day in (string[])["2025-07-01", "2027-07-01", "2026-07-01"])
        {
            await stored.Market.SubmitAsync([Obligation("L2", day, day, "1")]);
        }

        var allocation = stored[Services.Allocation];
        Assert.Equal([2025, 2026, 2027], allocation.LoadedYears(Markets.Live).Distinct());
        await stored.IdleAsync();
        Assert.Equal([2026], allocation.LoadedYears(Markets.Live));
    }

    [Fact]
    public async Task With_no_memory_to_spare_each_service_keeps_only_the_year_that_it_last_used()
    {
        await using var stored = await WithFiveYearsAsync();
        var files = await Generated.FilesOf(stored.Market);
        await stored.RestartAsync();
        stored[Services.Allocation].BookBudget.Bytes = 0;

        Generated.AssertSameFiles(files, await Generated.FilesOf(stored.Market));
        await CreditsOnAsync(stored, "2026-07-01");
        await CreditsOnAsync(stored, "2027-07-01");

        Assert.All(stored.Nodes, node => Assert.InRange(node.LoadedYears(Markets.Live).Count, 0, 1));
        Assert.Equal([2027], stored[Services.Allocation].LoadedYears(Markets.Live));
    }

    [Fact]
    public async Task A_list_of_every_years_credits_shows_a_correction_that_follows_it()
    {
        await using var stored = await WithFiveYearsAsync();
        const string Credit = "2026-07-01,deficiency,L2,180.00";
        Assert.DoesNotContain(Credit, (await Generated.FilesOf(stored.Market))["credits.csv"]);

        await stored.Market.SubmitAsync([Obligation("L2", "2026-07-01", "2026-07-01", "300")]);

        Assert.Contains(Credit, (await Generated.FilesOf(stored.Market))["credits.csv"]);
    }

    [Fact]
    public async Task A_seasonal_product_in_one_year_cuts_the_files_rows_in_every_year()
    {
        await using var stored = await WithFiveYearsAsync();
        var seasonal = new Scenario(2026)
            .Unit("E", 10, 0, "energy_efficiency")
            .Add("commitments", "id=S resource=E seller=S1 delivery_year=$year auction=BRA product=summer ucap_mw=1");
        var relieved = new Scenario(2027)
            .Unit("E", 10, 10, "energy_efficiency")
            .Add("relief", "id=X resource=E seller=S1 start=2028-04-30 ucap_mw=1");
        await stored.Market.SubmitAsync([.. Bench.Corrections(seasonal), .. Bench.Corrections(relieved)]);

        var files = await Generated.FilesOf(stored.Market);

        Assert.Contains("E,S1,2027-06-01,2027-10-31,", files["positions.csv"]);
        Assert.Equal(
            [
                "2028-04-30,2028-04-30,S1,E,X,1.000000,200.000000,200.00,200.00",
                "2028-05-01,2028-05-31,S1,E,X,1.000000,200.000000,200.00,6200.00",
            ],
            files["forfeits.csv"].Trim().Split('\n').Skip(1)
        );
    }

    [Fact]
    public async Task A_commit_goes_through_while_a_read_holds_its_book()
    {
        await using var stored = await WithFiveYearsAsync();
        var cancel = TestContext.Current.CancellationToken;
        var isReading = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var mayEnd = new ManualResetEventSlim();
        var read = Task.Run(() => stored[Services.Allocation].ReadAsync(Markets.Live, HoldAsync, cancel), cancel);
        await isReading.Task;
        try
        {
            await stored.Market.SubmitAsync([Obligation("L2", "2029-07-09", "2029-07-09", "300")]);
        }
        finally
        {
            mayEnd.Set();
        }

        Assert.Equal(1, await read);
        Assert.Equal([2029, 2029], stored[Services.Allocation].LoadedYears(Markets.Live).Where(year => year == 2029));
        Assert.Equal(["L1 60.00", "L2 180.00"], await CreditsOnAsync(stored, "2029-07-09"));

        Task<int> HoldAsync(MarketBooks books) => books.ReadAsync(Last, (Book book) =>
            {
                isReading.SetResult();
                Assert.True(mayEnd.Wait(TimeSpan.FromMinutes(2), cancel), "The commit waited for the read.");
                return book.Standing("obligations").Count();
            });
    }

    [Fact]
    public async Task A_corrected_obligation_leaves_the_other_days_as_they_were_worked_out()
    {
        await using var stored = await WithFiveYearsAsync();
        await stored.Market.SubmitAsync(
            Last.Days.EachDay().Select(day => Obligation("L2", day.ToText(), day.ToText(), "5"))
        );
        var before = await DaysAsync();
        await stored.Market.SubmitAsync([Obligation("L2", "2029-07-09", "2029-07-09", "6")]);
        var after = await DaysAsync();

        var changed = Last.Days.EachDay().Where((_, place) => !ReferenceEquals(before[place], after[place]));
        Assert.Equal([new DateOnly(2029, 7, 9)], changed);

        Task<List<Allocation.Rules.DailyObligations>> DaysAsync() =>
            stored[Services.Allocation]
                .ReadAsync(
                    Markets.Live,
                    books =>
                        books.ReadAsync(Last, (Allocation.AllocationBook book) =>
                            Last.Days.EachDay().Select(book.ObligationsOn).ToList()
                        ),
                    TestContext.Current.CancellationToken
                );
    }

    [Fact]
    public async Task A_row_that_is_cut_short_leaves_the_later_year_and_a_late_revision_does_not_bring_it_back()
    {
        await using var stored = await WithFiveYearsAsync();
        await stored.Market.SubmitAsync([Obligation("L2", "2028-05-31", "2029-07-09", "100", revision: 1)]);
        Assert.Equal(["L1 120.00", "L2 120.00"], await CreditsOnAsync(stored, "2029-07-09"));

        await stored.Market.SubmitAsync([
            Obligation("L2", "2028-05-31", "2028-05-31", "100", revision: 2),
            Obligation("L2", "2028-05-31", "2028-05-31", "300", revision: 4),
            Obligation("L2", "2028-05-31", "2029-07-09", "100", revision: 3),
        ]);
        await AssertCutAsync();
        await stored.RestartAsync();
        await AssertCutAsync();

        async Task AssertCutAsync()
        {
            Assert.Equal(["L1 240.00"], await CreditsOnAsync(stored, "2029-07-09"));
            Assert.Equal(["L1 60.00", "L2 180.00"], await CreditsOnAsync(stored, "2028-05-31"));
        }
    }

    [Fact]
    public async Task Each_row_of_a_block_is_a_fact_with_its_own_entry_revision_and_origin()
    {
        await using var stored = await StoredServices.StartAsync();
        string[] origins = ["", "0", "a.csv:17", "a.csv:007", "a.csv:100", "x 12345678901234567890", "é|\\ 3"];
        string[] amounts =
        [
            "0",
            "0.001",
            "179.123",
            "999999.9999999",
            "0.1234567890123456789",
            "268435.455",
            "268435.456",
        ];
        var sent = origins
            .Select(
                (origin, place) =>
                    new Fact(Obligation($"L|{place}", "2029-07-09", "2029-07-09", amounts[place]))
                    {
                        Origin = origin,
                        Revision = Outcome.HighestRevision >> (place * 8),
                    }
            )
            .ToList();
        await stored.Market.SubmitAsync(sent.Select(fact => fact.Clone()));
        await stored.RestartAsync();

        var listed = new List<RecordedFact>();
        var request = new ListFactsRequest { Table = "obligations", PageSize = 3 };
        while (await stored.Market.Market.ListFactsAsync(request, stored.Market.Options) is { Facts.Count: > 0 } page)
        {
            listed.AddRange(page.Facts);
            request.After = page.Facts[^1].Entry;
        }

        Assert.Equal(sent, listed.Select(recorded => recorded.Fact));
        Assert.Equal(Enumerable.Range(1, sent.Count), listed.Select(recorded => (int)recorded.Entry));
        var byKey = new ListFactsRequest { Table = "obligations", Key = listed[2].Key };
        Assert.Equal([listed[2]], (await stored.Market.Market.ListFactsAsync(byKey, stored.Market.Options)).Facts);
        Assert.All(await stored.Market.SubmitAsync(sent), outcome => Assert.Equal(Outcome.AlreadyHad, outcome.Status));
    }

    [Fact]
    public async Task A_superseded_revision_with_other_content_is_refused_after_a_restart()
    {
        await using var stored = await WithFiveYearsAsync();
        var cleared = FiveYears().First(fact => fact.Commitments is not null);
        await stored.Market.SubmitAsync([
            Obligation("L1", "2025-06-01", "2026-05-31", "7"),
            Cleared("2027/2028", revision: 2),
        ]);
        await stored.RestartAsync();

        var outcomes = await stored.Market.SubmitAsync([
            Obligation("L1", "2025-06-01", "2026-05-31", "100", revision: 1),
            Obligation("L1", "2025-06-01", "2026-05-31", "101", revision: 1),
            Cleared("2025/2026", revision: 1),
            Cleared("2026/2027", revision: 1),
        ]);
        Assert.Equal(
            [Outcome.AlreadyHad, Outcome.Refused, Outcome.AlreadyHad, Outcome.Refused],
            outcomes.Select(outcome => outcome.Status)
        );

        Fact Cleared(string year, long revision) =>
            new()
            {
                Revision = revision,
                Commitments = new(cleared.Commitments) { DeliveryYear = year },
            };
    }

    [Fact]
    public async Task An_old_statement_is_explained_and_compared_from_the_database()
    {
        await using var stored = await WithFiveYearsAsync();
        await stored.Market.CloseAsync(Week);
        await stored.Market.SubmitAsync([Obligation("L2", "2029-07-09", "2029-07-09", "300")]);
        await stored.Market.CloseAsync(Week);
        await stored.RestartAsync();

        var market = stored.Market;
        var versions = (await market.StatementsAsync()).FindAll(statement => statement.Party == "L1");
        Assert.Equal("240.00", await CreditAsync(versions[0]));
        Assert.Equal("60.00", await CreditAsync(versions[1]));
        var comparison = await market.Insight.CompareStatementsAsync(
            new() { Statement = versions[1].Number },
            market.Options
        );
        Assert.Equal("L2|PECO|2029-07-09|false", Assert.Single(comparison.Facts).Key);

        async Task<string> CreditAsync(Statement statement)
        {
            var request = new ExplainCreditRequest
            {
                Date = "2029-07-09",
                Charge = "deficiency",
                Lse = "L1",
                Statement = statement.Number,
            };
            return (await market.Insight.ExplainCreditAsync(request, market.Options)).Steps[0].Value;
        }
    }

    [Fact]
    public async Task A_what_if_that_moves_a_row_to_another_year_changes_both_and_stores_nothing()
    {
        await using var stored = await WithFiveYearsAsync();
        var files = await Generated.FilesOf(stored.Market);
        var moved = FiveYears().First(fact => fact.Commitments is not null);
        moved.Commitments.DeliveryYear = "2029/2030";

        var comparison = await stored.Market.Insight.WhatIfAsync(new() { Facts = { moved } }, stored.Market.Options);

        Assert.Equal(["2025-06-01", "2029-06-01"], comparison.Lines.Select(line => line.Start).Order());
        Generated.AssertSameFiles(files, await Generated.FilesOf(stored.Market));
    }

    private static async Task<StoredServices> WithFiveYearsAsync()
    {
        var stored = await StoredServices.StartAsync();
        await stored.Market.SubmitAsync(FiveYears());
        await stored.Market.CatchUpAsync();
        return stored;
    }

    private static async Task<IEnumerable<string>> CreditsOnAsync(StoredServices stored, string day)
    {
        var reply = await stored.Market.Allocation.ListCreditsAsync(
            new() { Start = day, End = day },
            stored.Market.Options
        );
        return Assert.Single(reply.Days).Credits.Select(credit => $"{credit.Lse} {credit.Amount}");
    }
}
