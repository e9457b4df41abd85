using Capsettle.Cli.Generating;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.WholeBill.Scenarios;

namespace Capsettle.Tests.WholeBill;

/// <summary>The whole bill in a market whose facts keep changing.</summary>
public class RunningMarketTests
{
    private const string Week = "2025-W28";

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public async Task Corrections_end_at_the_files_of_the_facts_that_stand_and_every_kind_is_explained(int seed)
    {
        var facts = FactsOf(seed, "whole");
        await using var fresh = await Loaded.OfAsync(facts);
        var files = await Generated.FilesOf(fresh.Market);
        Assert.Empty(Run.Parse(files["gaps.csv"]));

        // Another market of the same year is read at each step, and is then corrected into this one.
        await using var corrected = await Loaded.OfAsync(FactsOf(seed + 4, "penalties"));
        await corrected.MarketLinesAsync();
        var others = FactsOf(seed + 4, "whole");
        var gone = others.ExceptBy(facts.Select(KeyOf), KeyOf).Select(fact => new Fact(fact) { Withdrawn = true });
        await corrected.SubmitAsync(others.Where(fact => fact.Years is not null));
        foreach (var table in facts.Concat(gone).GroupBy(fact => fact.RowCase))
        {
            await corrected.MarketLinesAsync(new ListRequest { PageSize = 1 });
            await corrected.SubmitAsync(table);
        }

        Generated.AssertSameFiles(files, await Generated.FilesOf(corrected.Market));
        var lines = (await fresh.MarketLinesAsync(new ListRequest { PageSize = 50_000 })).Lines;
        Assert.Equal(lines.Count, Run.Parse(files["market_lines.csv"]).Count);
        foreach (var line in lines.GroupBy(line => line.Line).SelectMany(kind => kind.Take(4)))
        {
            Assert.Equal(decimal.Parse(line.Amount), Arithmetic.Check(await fresh.ExplainAsync(line, line.End)));
        }
    }

    [Theory]
    [InlineData("market-lines")]
    [InlineData("price-responsive-demand")]
    public async Task Where_a_withdrawn_fact_opens_a_gap_each_market_line_is_the_same_or_marked(string name)
    {
        var facts = Case.Read(new DiskPath(WorkedCase.Folder(name)), ReadOptions.Default, new Findings())
            .Facts.ToList();
        await using var loaded = await Loaded.OfAsync(facts);
        var full = EachDayOf(await loaded.MarketLinesAsync());
        var marked = 0;

        // Without its row a year bills penalties alone. An LDA without a price of its own takes the RTO's.
        foreach (var fact in facts.Where(fact => fact.Years is null && fact.Prices?.Lda != "EMAAC"))
        {
            await loaded.SubmitAsync(new Fact(fact) { Withdrawn = true });

            // Nothing calls for the line of a commitment or an obligation that is simply absent.
            var makesALine = fact.Commitments is not null || fact.Obligations is not null;
            if (!makesALine && (await loaded.Market.GapsAsync()).Count > 0)
            {
                var listed = await loaded.MarketLinesAsync();
                var now = EachDayOf(listed);
                foreach (var (line, party, day, _) in full.Except(now).Union(now.Except(full)))
                {
                    var isMarked = listed.Wholeness.Withheld.Any(one =>
                        one.Charge == line && (one.Party == "" || one.Party == party) && one.Days.Contains(day)
                    );
                    Assert.True(
                        isMarked,
                        $"Without {fact}, {line} of {party} differs on {day}, and {listed.Wholeness}"
                    );
                    marked++;
                }
            }

            await loaded.SubmitAsync(fact);
        }

        Assert.NotEqual(0, marked);

        static List<(string Line, string Party, DateOnly Day, string Amount)> EachDayOf(
            ListMarketLinesResponse listed
        ) =>
            [
                .. listed.Lines.SelectMany(
                    line => line.Days.EachDay(),
                    (line, day) => (line.Line, line.Party, day, line.Amount)
                ),
            ];
    }

    [Fact]
    public async Task A_corrected_zonal_price_puts_the_week_out_of_date_and_bills_the_difference()
    {
        await using var loaded = await Loaded.OfAsync(Whole().Unit("G", 10, 10));
        var market = loaded.Market;
        await market.CloseAsync(Week);
        Assert.Equal(["lse L1 -175000.00", "seller S1 -14000.00"], Ledgers.Billed(await market.StatementsAsync()));

        await loaded.SubmitAsync(ZonalPrice("260"));
        var stale = await market.Allocation.ListOutOfDateAsync(new MarketRequest(), market.Options);
        Assert.Equal("-7000.00", Assert.Single(stale.Periods).CreditsDifference);
        await market.CloseAsync(Week);
        var second = (await market.StatementsAsync())[^1];
        Assert.Equal(("L1", "-7000.00", "pays"), (second.Party, second.Difference, second.Charges[0].Direction));

        var comparison = await loaded.Insight.CompareStatementsAsync(
            new() { Statement = second.Number },
            market.Options
        );
        Assert.Equal("-7000.00", comparison.CreditsDifference);
        Assert.Equal("zonal_prices", comparison.Facts[Assert.Single(Assert.Single(comparison.Parties).Causes)].Table);
    }

    [Fact]
    public async Task A_price_that_goes_missing_holds_up_a_close_and_gives_nothing_back()
    {
        await using var loaded = await Loaded.OfAsync(Whole().Unit("G", 10, 10));
        var market = loaded.Market;
        await market.CloseAsync(Week);
        var price = new PriceFact
        {
            DeliveryYear = "2025/2026",
            Auction = "BRA",
            Lda = "RTO",
        };
        await loaded.SubmitAsync(
            new Fact(ZonalPrice("")) { Withdrawn = true },
            new Fact { Withdrawn = true, Prices = price }
        );

        Assert.Equal(ClosePeriodResponse.HasGaps, (await market.CloseAsync(Week)).Status);
        await market.CloseAsync(Week, withGaps: true);
        var statements = await market.StatementsAsync();
        Assert.Equal(["lse L1 -175000.00", "seller S1 -14000.00"], Ledgers.Billed(statements));
        Assert.Equal(
            ["auction_credit", "locational_reliability"],
            statements.SelectMany(one => one.CarriedOver, (_, kept) => kept.Charge)
        );
    }

    [Theory]
    [InlineData("whole", true)]
    [InlineData("penalties", false)]
    public async Task A_stray_row_puts_its_sellers_market_lines_in_doubt_only_in_the_whole_bill(
        string bill,
        bool isInDoubt
    )
    {
        await using var loaded = await Loaded.OfAsync(
            Whole()
                .Change("years", "", $"bill={bill}")
                .Unit("G", 10, 10)
                .Add("commitments", "id=STRAY resource=NOWHERE seller=S1 delivery_year=$year auction=BRA ucap_mw=1")
        );
        var ofSeller = (await loaded.MarketLinesAsync(new ListRequest { Seller = "S1" })).Wholeness;
        Assert.Equal(isInDoubt, ofSeller.Withheld.Any(one => one.Charge == "auction_credit"));
        Assert.Equal(isInDoubt, !ofSeller.IsWhole);
        Assert.True((await loaded.MarketLinesAsync(new ListRequest { Lse = "L1" })).Wholeness.IsWhole);
    }

    [Fact]
    public async Task A_what_if_names_the_fact_behind_each_line_that_moves()
    {
        await using var loaded = await Loaded.OfAsync(Whole(2024).Unit("G", 10, 10).Frr(load: 50, plan: 50));
        var changed = Whole(2024)
            .Unit("G", 10, 10)
            .Frr(load: 51, plan: 50)
            .Change("commitments", "", "price=210")
            .Change("zonal_prices", "", "ctr_rate=2");
        var comparison = await loaded.Insight.WhatIfAsync(
            new WhatIfRequest { Facts = { Generated.Facts(changed.WriteTo) } },
            loaded.Market.Options
        );

        Assert.Equal(
            ["auction_credit G-S1 -36500.00 commitments", "frr_deficiency PECO 87600.00 obligations"],
            comparison.Lines.Select(line =>
                $"{line.Charge} {line.Row}{line.Zone} {line.Difference} {comparison.Facts[Assert.Single(line.Causes)].Table}"
            )
        );
        Assert.Equal(
            ["ctr_credit 73000.00", "frr_deficiency 87600.00"],
            comparison.Parties.Where(party => party.Party == "L1").Select(party => $"{party.Charge} {party.Difference}")
        );
    }

    private static (Fact.RowOneofCase, string) KeyOf(Fact fact) => (fact.RowCase, FactTable.Of(fact)!.KeyOf(fact));

    private static Fact ZonalPrice(string price) =>
        new()
        {
            ZonalPrices = new ZonalPriceFact
            {
                DeliveryYear = "2025/2026",
                Zone = "PECO",
                Price = price,
            },
        };

    private static List<Fact> FactsOf(int seed, string bill)
    {
        var market = new MarketGenerator(seed, Generated.YearOf(seed), resources: 30, lses: 25, trouble: 35);
        var facts = Generated.Facts(market.Generate().WithWholeBill().WriteTo);
        facts.Single(fact => fact.Years is not null).Years.Bill = bill;
        return facts;
    }
}
