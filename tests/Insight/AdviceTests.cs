using Capsettle.Contracts;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Insight;

public class AdviceTests
{
    private const string Today = "2025-06-20";

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public async Task Advice_once_applied_is_accepted_and_saves_what_it_said(int seed)
    {
        await using var loaded = await Loaded.OfAsync(Generated.Facts(Generated.Market(seed).WriteTo));
        var saved = 0m;
        foreach (var (seller, today) in new[] { ("S000", "-05-20"), ("S001", "-08-10"), ("S002", "-11-05") })
        {
            var before = await BilledAsync(loaded, seller);
            var advice = await loaded.Insight.AdviseAsync(
                new AdviseRequest { Seller = seller, Today = $"{2023 + (seed % 4)}{today}" },
                loaded.Market.Options
            );
            await loaded.SubmitAsync(advice.Proposals.Select(proposal => new Fact { Replacements = proposal.Request }));
            var after = await loaded.SettlementAsync();
            Assert.All(advice.Proposals, proposal =>
                Assert.Equal("accepted", after.Verdicts.Single(verdict => verdict.Id == proposal.Request.Id).Status)
            );
            Assert.Equal(
                (before, before - decimal.Parse(advice.Saving)),
                (decimal.Parse(advice.ChargesBefore), await BilledAsync(loaded, seller))
            );
            Assert.Empty(after.Gaps);
            saved += decimal.Parse(advice.Saving);
        }

        Assert.True(saved > 0);
    }

    /// <summary>Two units are short on the same days. Every way of giving them whole MW of three sources is settled, and the best must be no better than the advice.</summary>
    [Theory]
    [InlineData(1, "plain")]
    [InlineData(2, "plain")]
    [InlineData(3, "plain")]
    [InlineData(4, "plain")]
    [InlineData(5, "source under a failed test")]
    [InlineData(6, "short unit under a failed test")]
    [InlineData(7, "lesser product")]
    [InlineData(8, "energy efficiency")]
    public async Task Advice_equals_the_best_that_an_exhaustive_search_finds(int seed, string shape)
    {
        var random = new Random(seed);
        string Lda() => new[] { "PECO", "PECO", "EMAAC", "RTO" }[random.Next(4)];
        var scenario = new Scenario(2025)
            .Add(
                "prices",
                $"delivery_year=$year auction=BRA lda=EMAAC price={random.Next(210, 300)}",
                $"delivery_year=$year auction=BRA lda=PECO price={random.Next(300, 400)}"
            )
            .Unit("A", 10, 10, lda: Lda())
            .Derate("A", "2025-07-01", "2025-07-10", random.Next(7, 10))
            .Unit("B", 10, 10, lda: "RTO")
            .Derate("B", "2025-07-01", "2025-07-10", random.Next(7, 10))
            .Unit("SPARE", 12, 10, "unlimited", lda: Lda())
            .Tested("SPARE", random.Next(10, 13), 12)
            .Unit("THEIRS", 10, 0, seller: "S2", lda: Lda())
            .Add("buy_bids", $"id=BID seller=S1 delivery_year=$year lda={Lda()} ucap_mw={random.Next(1, 3)}")
            .Add("locational_ucap", "id=LOC resource=THEIRS seller=S2 buyer=S1 ucap_mw=1 $all");
        _ = shape switch
        {
            "source under a failed test" => scenario
                .Add("operational_failures", "resource=SPARE start=2025-07-01 end=2025-07-10")
                .Drop("commitments", "resource=SPARE")
                .Change("capacity", "resource=SPARE", "icap_mw=2"),
            "short unit under a failed test" => scenario
                .Change("resources", "resource=B", "type=unlimited")
                .Tested("B", 10, 10)
                .Add("operational_failures", "resource=B start=2025-07-01 end=2025-07-10"),
            "lesser product" => scenario.Change("buy_bids", "id=BID", "product=summer"),
            "energy efficiency" => scenario
                .Change("resources", "resource=THEIRS", "type=energy_efficiency")
                .Change("resources", "resource=B", "type=energy_efficiency"),
            _ => scenario,
        };
        SourcePrice[] prices =
        [
            .. new[] { ("resource", "SPARE"), ("buy_bid", "BID"), ("locational_ucap", "LOC") }.Select(
                source => new SourcePrice
                {
                    SourceType = source.Item1,
                    Source = source.Item2,
                    Price = $"{random.Next(4) * 90}",
                }
            ),
        ];
        await using var loaded = await Loaded.OfAsync(scenario);

        var best = 0m;
        foreach (
            var amounts in from spare in Splits(2)
            from bid in Splits(2)
            from located in Splits(1)
            select new[] { spare, bid, located }
        )
        {
            var requests = prices
                .Zip(amounts)
                .SelectMany(pair =>
                    new[]
                    {
                        (Price: pair.First, Resource: "A", Mw: pair.Second.A),
                        (Price: pair.First, Resource: "B", Mw: pair.Second.B),
                    }
                )
                .Where(one => one.Mw > 0)
                .ToList();
            var whatIf =
                requests.Count == 0
                    ? null
                    : await loaded.Insight.WhatIfAsync(
                        new WhatIfRequest
                        {
                            Lse = "L1",
                            Facts =
                            {
                                requests.Select(one => new Fact
                                {
                                    Replacements = new()
                                    {
                                        Id = one.Resource + one.Price.Source,
                                        Seller = "S1",
                                        Resource = one.Resource,
                                        SourceType = one.Price.SourceType,
                                        Source = one.Price.Source,
                                        UcapMw = $"{one.Mw}",
                                        Start = "2025-07-01",
                                        End = "2025-07-10",
                                        Submitted = Today,
                                    },
                                }),
                            },
                        },
                        loaded.Market.Options
                    );

            // The one LSE is credited all that is charged. A rejected request saves nothing and is still paid for, so it never wins.
            best = Math.Max(
                best,
                -decimal.Parse(whatIf?.CreditsDifference ?? "0")
                    - requests.Sum(one => 10 * one.Mw * decimal.Parse(one.Price.Price))
            );
        }

        var advice = await loaded.Insight.AdviseAsync(
            new AdviseRequest
            {
                Seller = "S1",
                Today = Today,
                Prices = { prices },
            },
            loaded.Market.Options
        );
        Assert.Equal((best, true), (decimal.Parse(advice.Saving), advice.ProvenBest));

        static IEnumerable<(int A, int B)> Splits(int most) =>
            from a in Enumerable.Range(0, most + 1)
            from b in Enumerable.Range(0, most + 1 - a)
            select (a, b);
    }

    [Fact]
    public async Task The_command_writes_requests_that_stop_where_the_sources_own_test_would_fail()
    {
        using var scratch = new Scratch();
        new Scenario(2025)
            .Unit("U1", 100, 100)
            .Derate("U1", "2025-07-01", "2025-07-10", 70)
            .Unit("U2", 50, 20, "unlimited")
            .Tested("U2", 32, 50)
            .WriteTo(scratch.Path);
        var run = await Run.Writing("advise", scratch.Path, "--seller", "S1", "--today", "2025-07-03", "--json");
        var advice = Advice.Parser.ParseJson(run.Output);
        Assert.Equal(
            (0, $"{12 * 7 * 240}.00", true, "2025-07-03"),
            (run.Status, advice.Saving, advice.ProvenBest, Assert.Single(advice.Proposals).SubmitBy)
        );
        Assert.Equal(["replacements.csv"], run.Files.Keys);
        Assert.Equal(
            ["S1 U1 resource U2 12 2025-07-04 2025-07-10 2025-07-03"],
            run.Show("replacements", "seller resource source_type source ucap_mw start end submitted")
        );
    }

    [Fact]
    public async Task A_source_whose_test_is_missing_is_not_used_since_its_cost_is_not_known()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("U1", 100, 100)
                .Derate("U1", "2025-07-01", "2025-07-10", 70)
                .Unit("U2", 50, 0, "unlimited")
        );
        var advice = await loaded.Insight.AdviseAsync(
            new AdviseRequest { Seller = "S1", Today = Today },
            loaded.Market.Options
        );
        Assert.Equal(("0.00", 0), (advice.Saving, advice.Proposals.Count));
    }

    [Fact]
    public async Task A_run_that_is_partly_offset_is_still_cleared_in_full()
    {
        // $24,000 and then $12,000, less $20,000 that is dated in either half.
        foreach (var day in new[] { "2025-07-01", "2025-07-10" })
        {
            await using var loaded = await Loaded.OfAsync(
                new Scenario(2025)
                    .Unit("U1", 100, 100)
                    .Derate("U1", "2025-07-01", "2025-07-05", 80)
                    .Derate("U1", "2025-07-06", "2025-07-10", 90)
                    .Unit("U2", 50, 0)
                    .Add("nonperformance", $"resource=U1 seller=S1 date={day} amount=20000")
            );
            var advice = await loaded.Insight.AdviseAsync(
                new AdviseRequest { Seller = "S1", Today = Today },
                loaded.Market.Options
            );
            Assert.Equal(("16000.00", "0.00", true), (advice.Saving, advice.ChargesAfter, advice.ProvenBest));
        }
    }

    [Fact]
    public async Task A_demand_resource_is_replaced_to_the_end_of_the_year()
    {
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("DR", 10, 10, "demand")
                .Derate("DR", "2025-12-01", "2025-12-10", 6)
                .Unit("U2", 50, 0)
                .Add("registrations", "registration=REG resource=DR delivery_year=$year nominated_mw=10 waived=true")
        );
        var advice = await loaded.Insight.AdviseAsync(
            new AdviseRequest { Seller = "S1", Today = Today },
            loaded.Market.Options
        );
        var request = Assert.Single(advice.Proposals).Request;
        Assert.Equal(
            ("9600.00", "4", "2025-12-01", "2026-05-31"),
            (advice.Saving, request.UcapMw, request.Start, request.End)
        );
    }

    [Fact]
    public async Task Advice_is_not_called_proven_where_a_chain_saves_more()
    {
        // DR is 4 MW short for ten days. X can stand in to the end of the year only once the Locational UCAP frees it from January.
        const string Late = "start=2026-01-01 end=2026-05-31";
        await using var loaded = await Loaded.OfAsync(
            new Scenario(2025)
                .Unit("DR", 10, 10, "demand")
                .Derate("DR", "2025-07-01", "2025-07-10", 6)
                .Add("registrations", "registration=REG resource=DR delivery_year=$year nominated_mw=10 waived=true")
                .Unit("X", 14, 10)
                .Derate("X", "2026-01-01", "2026-05-31", 10)
                .Unit("THEIRS", 10, 0, seller: "S2")
                .Add("locational_ucap", $"id=LOC resource=THEIRS seller=S2 buyer=S1 ucap_mw=4 {Late}")
        );

        var advice = await loaded.Insight.AdviseAsync(
            new AdviseRequest { Seller = "S1", Today = Today },
            loaded.Market.Options
        );
        var request = new ReplacementFact
        {
            Seller = "S1",
            UcapMw = "4",
            End = "2026-05-31",
            Submitted = Today,
        };
        await loaded.SubmitAsync(
            new Fact
            {
                Replacements = new(request)
                {
                    Id = "1",
                    Resource = "X",
                    SourceType = "locational_ucap",
                    Source = "LOC",
                    Start = "2026-01-01",
                },
            },
            new Fact
            {
                Replacements = new(request)
                {
                    Id = "2",
                    Resource = "DR",
                    SourceType = "resource",
                    Source = "X",
                    Start = "2025-07-01",
                },
            }
        );

        Assert.Equal(("9600.00", 0), (advice.ChargesAfter, await BilledAsync(loaded, "S1")));
        Assert.False(advice.ProvenBest);
        Assert.Contains("one source might free another", advice.Proof);
    }

    [Theory]
    [InlineData("--seller S11 --today 2025-06-20", "seller: 'S11' was not found. Did you mean S1?")]
    [InlineData("--seller S1 --today soon", "today: 'soon' is not a date")]
    [InlineData(
        "--seller S1 --prices source_type,source,price|resource,U22,5",
        "source: 'U22' was not found. Did you mean U2?"
    )]
    [InlineData("--seller S1 --prices source_type,source,price|resource,U2,cheap", "prices.csv, line 2, column price")]
    public async Task Bad_input_is_named_and_nothing_is_written(string flags, string message)
    {
        using var scratch = new Scratch();
        new Scenario(2025).Unit("U1", 100, 100).Unit("U2", 50, 20).WriteTo(scratch["case"]);
        await File.WriteAllLinesAsync(
            scratch["prices.csv"],
            flags.Split(' ')[^1].Split('|'),
            TestContext.Current.CancellationToken
        );
        var run = await Run.Writing([
            "advise",
            scratch["case"],
            .. flags.Split(' ').Select(word => word.Contains('|') ? scratch["prices.csv"] : word),
        ]);
        Assert.Equal((2, "", 0), (run.Status, run.Output, run.Files.Count));
        Assert.Contains(message, run.Errors);
    }

    private static async Task<decimal> BilledAsync(Loaded loaded, string seller) =>
        (await loaded.SettlementAsync())
            .Charges.Where(line => line.Seller == seller)
            .Sum(line => decimal.Parse(line.Amount) * Loaded.DaysOf(line.Start, line.End).Count());
}
