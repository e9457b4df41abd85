using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Emergencies;

/// <summary>What holds of any storm. The seed is in each test's name, so a failure says how to replay it.</summary>
public class PropertyTests
{
    public static TheoryData<int> Seeds => [1, 2, 4];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task The_money_balances_stays_within_each_stop_loss_and_is_all_billed(int seed)
    {
        await using var loaded = await Loaded.OfAsync(new SeededStorm(seed).Facts);
        var run = new Run(0, "", "", await Generated.FilesOf(loaded.Market));
        var lines = run.Rows("performance_lines");
        Assert.Empty(run.Rows("gaps"));

        var byTime = lines.ToLookup(line => line["time"]);
        Assert.All(run.Rows("performance_intervals"), interval =>
            Assert.Equal(
                SumOf(byTime[interval["time"]], "amount"),
                SumOf(byTime[interval["time"]], "credit") + decimal.Parse(interval["undistributed"])
            )
        );

        var limits = await loaded.Market.Charges.ListStopLossesAsync(new ListRequest(), loaded.Market.Options);
        Assert.All(limits.StopLosses, limit =>
        {
            var soFar = lines.Where(line =>
                line["party"] == limit.Seller
                && line["resource"] == limit.Resource
                && MonthOf(line) <= BillMonth.Parse(limit.Month)
            );
            Assert.Equal(decimal.Parse(limit.Used), SumOf(soFar, "amount"));
            Assert.InRange(decimal.Parse(limit.Used), 0, decimal.Parse(limit.Limit));
        });
        Assert.Equal(Generated.YearOf(seed).HasStopLossAtAuctionPrice, SumOf(lines, "amount") < SumOf(lines, "gross"));

        // July's and December's instalments end in May, and April is billed alone in July.
        var billed = run.Rows("bill")
            .ToLookup(row => (row["party"], row["line"], row["month"].EndsWith("-07", StringComparison.Ordinal)));
        Assert.All(lines.GroupBy(line => (Party: line["party"], IsApril: MonthOf(line).FirstDay.Month == 4)), own =>
        {
            Assert.Equal(
                SumOf(own, "amount"),
                SumOf(billed[(own.Key.Party, "non_performance", own.Key.IsApril)], "amount")
            );
            Assert.Equal(
                -SumOf(own, "credit"),
                SumOf(billed[(own.Key.Party, "bonus_performance", own.Key.IsApril)], "amount")
            );
        });
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Splitting_a_row_in_time_or_writing_it_as_a_list_changes_nothing(int seed)
    {
        var storm = new SeededStorm(seed);
        var split = storm
            .Readings.Index()
            .SelectMany(row => row.Index % 2 == 0 ? InIntervals(row.Item) : AsLists(row.Item));

        Generated.AssertSameFiles(await FilesOf(storm.Facts), await FilesOf(storm.Market.Concat(split)));
    }

    /// <summary>Each batch is a commit of its own, so what is worked out again must be just what the batch touches.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public async Task Facts_in_any_order_and_after_wrong_ones_give_the_same_files(int seed)
    {
        var storm = new SeededStorm(seed);
        var random = new Random(seed);
        var wrong = storm
            .Readings.Where(_ => random.Next(10) == 0)
            .Select(row => new PerformanceFact(row) { Mw = "1", End = "" });
        Fact[] facts =
        [
            .. storm.Facts.Select(fact => new Fact(fact) { Revision = 2 }),
            .. wrong.Select(row => new Fact { Revision = 1, Performance = row }),
        ];
        random.Shuffle(facts);
        await using var loaded = await Loaded.OfAsync([]);
        foreach (var batch in facts[..^40].Chunk(200).Concat(facts[^40..].Chunk(1)))
        {
            await loaded.Market.SubmitAsync(batch);
            await loaded.Market.CatchUpAsync();
        }

        Generated.AssertSameFiles(await FilesOf(storm.Facts), await Generated.FilesOf(loaded.Market));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public async Task An_amount_that_is_settled_over_missing_readings_is_the_one_that_they_would_give(int seed)
    {
        var storm = new SeededStorm(seed);
        var year = Generated.YearOf(seed).Days;
        var posted = new PostedIntervalFact
        {
            Start = $"{year.Start:O}",
            End = $"{year.End:O}",
            BalancingRatio = "0.9",
        };
        storm.Market.Add(new Fact { PostedIntervals = posted });
        var whole = await LinesOf(storm.Facts);
        var random = new Random(seed);
        storm.Readings.RemoveAll(_ => random.Next(25) == 0);

        var settled = await LinesOf(storm.Facts);

        Assert.InRange(settled.Count, whole.Count / 2, whole.Count - 1);
        Assert.All(settled, line =>
            Assert.All(line.Value.Where(cell => cell.Value.Length > 0), cell =>
                Assert.Equal(whole[line.Key][cell.Key], cell.Value)
            )
        );

        static async Task<Dictionary<string, Dictionary<string, string>>> LinesOf(IEnumerable<Fact> facts) =>
            Run.Parse((await FilesOf(facts))["performance_lines.csv"])
                .ToDictionary(line => $"{line["time"]} {line["party"]} {line["resource"]}");
    }

    private static decimal SumOf(IEnumerable<Dictionary<string, string>> rows, string column) =>
        rows.Sum(row => decimal.Parse(row[column]));

    private static BillMonth MonthOf(Dictionary<string, string> line) => BillMonth.Parse(line["time"][..7]);

    private static async Task<Dictionary<string, string>> FilesOf(IEnumerable<Fact> facts)
    {
        await using var loaded = await Loaded.OfAsync(facts);
        return await Generated.FilesOf(loaded.Market);
    }

    private static IEnumerable<Fact> InIntervals(PerformanceFact row) =>
        MarkSpan
            .Between(row.Start, row.End)
            .EachInterval()
            .Select(interval => new Fact
            {
                Performance = new PerformanceFact(row) { Start = $"{interval}", End = "" },
            });

    private static IEnumerable<Fact> AsLists(PerformanceFact row) =>
        from interval in MarkSpan.Between(row.Start, row.End).EachInterval()
        group interval by interval.Day into day
        select new Fact
        {
            PerformanceDays = new PerformanceDayFact
            {
                Resource = row.Resource,
                Start = $"{day.First()}",
                Mw = string.Join(' ', day.Select(_ => row.Mw)),
                ExcusedMw = row.ExcusedMw,
                DispatchedMw = string.Join(' ', day.Select(_ => row.DispatchedMw.Length > 0 ? row.DispatchedMw : "x")),
                DispatchedShare = row.DispatchedShare,
            },
        };
}
