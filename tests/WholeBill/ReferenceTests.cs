using Capsettle.Tests.Support;

namespace Capsettle.Tests.WholeBill;

/// <summary>The reference cases of the whole bill. They skip where the reference data is absent.</summary>
public class ReferenceTests
{
    [Fact]
    public async Task The_whole_bill_matches_to_the_cent()
    {
        var folder = Repo.Shared("bill-cases", "whole-bill");
        var run = await Run.Settle(folder);
        Assert.Equal(0, run.Status);
        Assert.Equal(Expected(folder, "bill"), run.Rows("bill"));
        Assert.Equal(
            Expected(folder, "market_lines").Select(row => string.Join(' ', row.Values)),
            run.Show("market_lines", "start end line party subject amount")
        );
    }

    [Fact]
    public async Task Each_line_of_the_2025_auction_is_within_a_cent_of_PJMs_own_figure()
    {
        var folder = Repo.Shared("bill-cases", "pjm-auction-2025");
        var run = await Run.Settle(folder);
        Assert.Equal(0, run.Status);
        var ours = run.Rows("market_lines")
            .ToDictionary(row => (row["line"], row["subject"]), row => decimal.Parse(row["amount"]));
        var published = Expected(folder, "pjm");
        Assert.Equal(published.Count, ours.Count);
        Assert.All(published, row =>
            Assert.InRange(ours[(row["line"], row["subject"])] - decimal.Parse(row["amount"]), -0.01m, 0.01m)
        );
    }

    private static List<Dictionary<string, string>> Expected(string folder, string table) =>
        Run.Parse(File.ReadAllText(Path.Combine(folder, "expected", $"{table}.csv")));
}
