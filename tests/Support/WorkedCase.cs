namespace Capsettle.Tests.Support;

/// <summary>Holds a run against the expected/ folder of a case.</summary>
public static class WorkedCase
{
    public static TheoryData<string> Small =>
        [.. Directory.GetDirectories(Repo.File("tests", "Cases")).Select(folder => Path.GetFileName(folder)).Order()];

    public static string Folder(string name) =>
        name.StartsWith("pjm-", StringComparison.Ordinal)
            ? Repo.Shared("cases", name)
            : Repo.File("tests", "Cases", name);

    public static void AssertMatches(string folder, Run run)
    {
        var hasGaps = File.Exists(Path.Combine(folder, "expected", "gaps.csv"));
        Assert.True(run.Status == (hasGaps ? 3 : 0), run.Errors + run.Output);
        AssertBillMatches(folder, run);
        AssertBillAddsUp(run);
        foreach (var (table, totals) in new[] { ("charges", "charge_totals"), ("credits", "credit_totals") })
        {
            var isFolded = File.Exists(Path.Combine(folder, "expected", $"{table}.csv"));
            var expected = Expected(isFolded ? table : totals);
            Assert.Equal(
                isFolded ? Unfold(expected) : Lines(expected),
                isFolded ? Lines(run.Rows(table)) : Totals(run.Rows(table), [.. expected[0].Keys.SkipLast(1)])
            );
        }

        var hasMarketLines = File.Exists(Path.Combine(folder, "expected", "market_lines.csv"));
        Assert.Equal(hasMarketLines ? Unfold(Expected("market_lines")) : [], Unfold(run.Rows("market_lines")));

        var (required, given) = (
            Expected("rejected").ConvertAll(row => $"{row["id"]} {row["reason"]}"),
            run.Show("rejected", "id reason")
        );
        Assert.Subset(given.ToHashSet(), required.ToHashSet());
        Assert.Equal(Expected("rejected").Select(row => row["id"]).ToHashSet(), run.Show("rejected", "id").ToHashSet());

        List<Dictionary<string, string>> Expected(string table) =>
            Run.Parse(File.ReadAllText(Path.Combine(folder, "expected", $"{table}.csv")));
    }

    /// <summary>
    /// Holds a run to those of bill.csv and the files of an emergency that a case expects, in the columns that it gives.
    /// </summary>
    public static void AssertBillMatches(string folder, Run run)
    {
        foreach (var table in new[] { "bill", "performance_lines", "performance_intervals", "frr_additions", "gaps" })
        {
            var path = Path.Combine(folder, "expected", $"{table}.csv");
            if (!File.Exists(path))
            {
                continue;
            }

            var columns = File.ReadLines(path).First().Split(',');
            Assert.Equal(Cells(Run.Parse(File.ReadAllText(path))), Cells(run.Rows(table)));

            IEnumerable<string> Cells(List<Dictionary<string, string>> rows) =>
                rows.Select(row => string.Join(',', columns.Select(column => row[column])));
        }
    }

    /// <summary>The bill carries every cent of the daily files, whatever else it carries.</summary>
    private static void AssertBillAddsUp(Run run)
    {
        var daily = run.Rows("charges")
            .Select(row => (Party: row["seller"], Line: row["charge"], Amount: decimal.Parse(row["amount"])))
            .Concat(
                run.Rows("credits")
                    .Select(row =>
                        (Party: row["lse"], Line: $"{row["charge"]}_credit", Amount: -decimal.Parse(row["amount"]))
                    )
            );
        var billed = run.Rows("bill").ToLookup(row => (row["party"], row["line"]), row => decimal.Parse(row["amount"]));
        Assert.All(daily.GroupBy(row => (row.Party, row.Line), row => row.Amount), line =>
            Assert.Equal(line.Sum(), billed[line.Key].Sum())
        );
    }

    private static List<string> Sorted(IEnumerable<string> lines) => [.. lines.Order(StringComparer.Ordinal)];

    private static List<string> Lines(List<Dictionary<string, string>> rows) =>
        Sorted(rows.Select(row => string.Join(',', row.Values)));

    private static List<string> Unfold(List<Dictionary<string, string>> rows) =>
        Sorted(
            from row in rows
            from day in new Capsettle.Market.DateSpan(
                DateOnly.Parse(row["start"]),
                DateOnly.Parse(row["end"])
            ).EachDay()
            select string.Join(',', [day.ToString("O"), .. row.Values.Skip(2)])
        );

    private static List<string> Totals(List<Dictionary<string, string>> rows, string[] columns) =>
        Sorted(
            rows.GroupBy(row => string.Join(',', columns.Select(column => row[column])))
                .Select(group => $"{group.Key},{group.Sum(row => decimal.Parse(row["amount"])):F2}")
        );
}
