using Capsettle.Cli.Cases;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.WebConsole;

public class TotalsTests
{
    private static readonly string Example = Repo.File("examples", "case");

    [Theory]
    [InlineData("", "", "", "", "")]
    [InlineData("2026-07-10", "2026-10-05", "", "", "")]
    [InlineData("2026-06-20", "2027-01-05", "rating_test", "NORTHGEN", "LAKESHORE")]
    public async Task Totals_are_the_sums_of_the_rows_that_settle_writes(
        string start,
        string end,
        string charge,
        string seller,
        string lse
    )
    {
        var run = await Run.Settle(Example);
        await using var services = await Embedded.StartAsync(TestContext.Current.CancellationToken);
        var market = services.Client(TestContext.Current.CancellationToken);
        await Case.Read(new DiskPath(Example), ReadOptions.Default, new Findings()).LoadAsync(market);
        var filter = new ListRequest
        {
            Start = start,
            End = end,
            Charge = charge,
            Seller = seller,
            Lse = lse,
        };

        var (charges, lines) = (
            await market.Allocation.GetChargeTotalsAsync(filter, market.Options),
            RowsOf("charges", "seller", seller)
        );
        AssertSums(lines, "date", charges.Days);
        AssertSums(lines, "seller", charges.Parties);
        AssertSums(lines, "resource", charges.Resources);
        Assert.Equal((Sum(lines, "amount"), Sum(lines, "offset")), (charges.Amount, charges.Offset));

        var (credits, shares) = (
            await market.Allocation.GetCreditTotalsAsync(filter, market.Options),
            RowsOf("credits", "lse", lse)
        );
        AssertSums(shares, "date", credits.Days);
        AssertSums(shares, "lse", credits.Parties);
        Assert.Equal(Sum(shares, "amount"), credits.Amount);

        List<Dictionary<string, string>> RowsOf(string table, string role, string party) =>
            run.Rows(table)
                .FindAll(row =>
                    (party == "" || row[role] == party)
                    && (charge == "" || row["charge"] == charge)
                    && (
                        start == ""
                        || (
                            string.CompareOrdinal(start, row["date"]) <= 0
                            && string.CompareOrdinal(row["date"], end) <= 0
                        )
                    )
                );
    }

    [Fact]
    public async Task Cached_credit_totals_follow_a_correction()
    {
        using var scratch = new Scratch();
        var correction = Directory.CreateDirectory(scratch["correction"]).FullName;
        File.WriteAllText(
            Path.Combine(correction, "nonperformance.csv"),
            File.ReadAllText(Path.Combine(Example, "nonperformance.csv")).Replace("50000", "49000")
        );
        var amounts = await ServeTests.ServeAsync(scratch["market.db"], async url =>
        {
            using var http = new HttpClient();
            var seen = new List<string>();
            foreach (var folder in new[] { Example, correction })
            {
                await Run.Of("load", folder, "--server", url);
                seen.Add(Totals.Parser.ParseJson(await http.GetStringAsync($"{url}/v1/totals/credits")).Amount);
            }

            return seen;
        });
        Assert.Equal(["1289580.00", "1290580.00"], amounts);
    }

    [Fact]
    public async Task Serve_refuses_a_bad_case_and_two_cases()
    {
        using var scratch = new Scratch();
        File.WriteAllText(scratch["resources.csv"], "resource,type,lda\nU1,steam,PECO\n");
        var bad = await Run.Of("serve", scratch.Path, "--listen", "127.0.0.1:0");
        Assert.Equal((2, ""), (bad.Status, bad.Output));
        Assert.Matches("resources.csv.*2.*type", bad.Errors);
        Assert.Contains("either a case folder or --example", (await Run.Of("serve", Example, "--example")).Errors);
    }

    private static string Sum(IEnumerable<Dictionary<string, string>> rows, string column) =>
        $"{rows.Sum(row => decimal.Parse(row[column])):0.00}";

    private static void AssertSums(
        List<Dictionary<string, string>> rows,
        string column,
        IEnumerable<Subtotal> subtotals
    )
    {
        Assert.NotEmpty(rows);
        Assert.Equal(
            rows.GroupBy(row => (row[column], row["charge"]))
                .Select(group => (group.Key, Sum(group, "amount")))
                .Where(sum => sum.Item2 != "0.00")
                .Order(),
            subtotals
                .SelectMany(subtotal => subtotal.ByCharge, (subtotal, part) => ((subtotal.Name, part.Key), part.Value))
                .Order()
        );
    }
}
