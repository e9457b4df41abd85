using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Storage;

/// <summary>A series is a quicker way to send facts, and nothing else.</summary>
public class SeriesTests
{
    private static readonly string[] Amounts =
    [
        "5",
        "5.0",
        " 05",
        "0.125",
        "123456.5",
        "0.1234567890123",
        "-1",
        "x",
        "",
    ];

    private static (string Cause, Action<SubmitRequest> Spoil)[] Misshapen =>
        [
            ("it is sent with revise, and without facts", request => request.Revise = false),
            ("it is sent with revise, and without facts", request => request.Facts.Add(new Fact())),
            ("its table must be one of", request => request.Series.Table = "capacity"),
            ("its table must be one of", request => request.Series.Table = "nothing"),
            ("it has 10002 rows", request => request.Series.Lines.Add(new int[10_000])),
            ("its origin is longer", request => request.Series.Origin = new string('o', 992)),
            ("each of its lines must be from 1", request => request.Series.Lines[0] = 0),
            ("its columns must be among lse, zone", request => request.Series.Columns[0].Name = "zone"),
            ("its column lse has 3 places for 2 lines", request => request.Series.Columns[0].Places.Add(0)),
            ("its column lse has more texts", request => request.Series.Columns[0].Texts.Add("C")),
            ("its column lse has a place that is outside", request => request.Series.Columns[0].Places[1] = 2),
            ("its column lse has a text of more than", request =>
                request.Series.Columns[0].Texts[0] = new string('A', 201)
            ),
            ("its column frr has a text that is not true", request => request.Series.Columns[^1].Texts[0] = "yes"),
            ("two of its rows have the key A|PECO|2026-07-01|false", request =>
                request.Series.Columns[0].Texts[1] = " A"
            ),
        ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Rows_sent_as_a_series_are_stored_just_as_the_same_facts_are(int seed)
    {
        var random = new Random(seed);
        await using var byFacts = await StoredServices.StartAsync();
        await using var bySeries = await StoredServices.StartAsync();
        await byFacts.Market.SubmitAsync(YearTests.FiveYears());
        await bySeries.Market.SubmitAsync(YearTests.FiveYears());
        var total = new SeriesOutcome();
        for (var round = 0; round < 6; round++)
        {
            var rows = RandomRows(random);
            var series = SeriesOf(rows);
            var places = Enumerable.Range(0, rows.Count);
            var expected = new SeriesOutcome();
            expected.Add(places.Zip(await byFacts.Market.SubmitAsync(places.Select(series.FactAt))));

            Assert.Equal(expected, await SubmitAsync(bySeries.Market, series));

            total.Accepted += expected.Accepted;
            total.AlreadyHad += expected.AlreadyHad;
            total.Refused.Add(expected.Refused);
            var withdrawals = rows.Take(10).Select(row => new Fact(row) { Withdrawn = true }).ToList();
            await byFacts.Market.SubmitAsync(withdrawals.Select(fact => fact.Clone()));
            await bySeries.Market.SubmitAsync(withdrawals);
            await (round % 2 == 0 ? bySeries.RestartAsync() : Task.CompletedTask);
        }

        Assert.All([total.Accepted, total.AlreadyHad, total.Refused.Count], count => Assert.InRange(count, 5, 900));
        Assert.Equal(await RevisionsAsync(byFacts.Market), await RevisionsAsync(bySeries.Market));
        Generated.AssertSameFiles(await Generated.FilesOf(byFacts.Market), await Generated.FilesOf(bySeries.Market));
    }

    [Fact]
    public async Task A_series_that_cannot_be_read_as_rows_is_refused_whole()
    {
        await using var stored = await StoredServices.StartAsync();
        foreach (var (cause, spoil) in Misshapen)
        {
            var series = SeriesOf([
                YearTests.Obligation("A", "2026-07-01", "2026-07-01", "1"),
                YearTests.Obligation("B", "2026-07-01", "2026-07-01", "2"),
            ]);
            var request = new SubmitRequest { Revise = true, Series = series };
            spoil(request);

            var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
                await stored.Market.Market.SubmitAsync(request, stored.Market.Options)
            );

            Assert.Equal(StatusCode.InvalidArgument, refusal.StatusCode);
            Assert.StartsWith($"series: {cause}", refusal.Status.Detail);
        }

        Assert.Empty(await RevisionsAsync(stored.Market));
    }

    [Fact]
    public void A_number_that_is_not_parsed_is_one_that_parsing_would_leave_as_it_is()
    {
        var column = FactTable.Named("obligations")!.Columns.Single(one => one.Name == "ucap_mw");
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var text = random.GetString("0019.", random.Next(1, 10));
            var isMw = decimal.TryParse(text, out var mw) && mw <= column.Maximum;
            Assert.Equal(isMw ? mw.ToText() : null, column.Canonical(text));
        }
    }

    public static FactSeries SeriesOf(List<Fact> facts)
    {
        var table = FactTable.Of(facts[0])!;
        var series = new FactSeries
        {
            Table = table.Name,
            Origin = "made, line ",
            Lines = { Enumerable.Range(2, facts.Count) },
        };
        foreach (var column in table.Columns)
        {
            var cells = facts.ConvertAll(fact => column.Get(table.RowOf(fact)));
            var texts = cells.Distinct().ToList();
            series.Columns.Add(
                new SeriesColumn
                {
                    Name = column.Name,
                    Texts = { texts },
                    Places = { cells.Select(cell => texts.IndexOf(cell)) },
                }
            );
        }

        return series;
    }

    internal static async Task<SeriesOutcome> SubmitAsync(MarketClient market, FactSeries series)
    {
        var request = new SubmitRequest
        {
            Market = market.Name,
            Revise = true,
            Series = series,
        };
        return (await market.Market.SubmitAsync(request, market.Options)).Series;
    }

    /// <summary>Few keys, so that many come again. They lie at the ends of five years, and some run on or backwards.</summary>
    private static List<Fact> RandomRows(Random random)
    {
        var rows = Enumerable
            .Range(0, 150)
            .Select(_ =>
            {
                var start = new DateOnly(2026 + random.Next(5), 5, 28).AddDays(random.Next(4));
                var end = start.AddDays(random.Next(6) == 0 ? random.Next(-1, 5) : 0);
                return YearTests.Obligation(
                    $"M{random.Next(6)}",
                    start.ToText(),
                    end.ToText(),
                    Amounts[random.Next(Amounts.Length)]
                );
            });
        return [.. rows.DistinctBy(fact => (fact.Obligations.Lse, fact.Obligations.Start))];
    }

    private static async Task<List<Fact>> RevisionsAsync(MarketClient market)
    {
        var request = new ListFactsRequest { Table = "obligations", PageSize = 10_000 };
        var listed = (await market.Market.ListFactsAsync(request, market.Options)).Facts;
        var inOrder = listed.OrderBy(one => one.Key, StringComparer.Ordinal).ThenBy(one => one.Fact.Revision);
        return [.. inOrder.Select(one => one.Fact)];
    }
}
