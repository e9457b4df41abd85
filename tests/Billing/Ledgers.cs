using Capsettle.Cli.Settling;
using Capsettle.Contracts;

namespace Capsettle.Tests.Billing;

/// <summary>What billing does with a market.</summary>
internal static class Ledgers
{
    public static async Task<ClosePeriodResponse> CloseAsync(
        this MarketClient market,
        string period,
        bool withGaps = false
    ) =>
        await market.Allocation.ClosePeriodAsync(
            new ClosePeriodRequest
            {
                Market = market.Name,
                Period = period,
                WithGaps = withGaps,
                Early = true,
            },
            market.Options
        );

    /// <summary>All of them, through the cursor, in small pages. No number is missing and no version is doubled.</summary>
    public static async Task<List<Statement>> StatementsAsync(this MarketClient market)
    {
        var (statements, request) = (
            new List<Statement>(),
            new ListStatementsRequest { Market = market.Name, PageSize = 7 }
        );
        while (await market.Allocation.ListStatementsAsync(request, market.Options) is { Statements.Count: > 0 } page)
        {
            statements.AddRange(page.Statements);
            request.After = page.Cursor;
        }

        Assert.Equal(Enumerable.Range(1, statements.Count), statements.Select(statement => (int)statement.Number));
        Assert.All(statements.GroupBy(one => (one.Period, one.Role, one.Party)), party =>
            Assert.Equal(Enumerable.Range(1, party.Count()), party.Select(one => one.Version))
        );
        return statements;
    }

    /// <summary>What each party has been billed in all, as "role party dollars". Those at zero are left out.</summary>
    public static string[] Billed(IEnumerable<Statement> statements) =>
        Totals(statements.Select(one => ($"{one.Role} {one.Party}", one.Difference)));

    /// <summary>The same, from the files of a settlement.</summary>
    public static string[] Owed(Support.Run run, Func<Dictionary<string, string>, bool> billed) =>
        Totals([
            .. run.Rows("charges").Where(billed).Select(row => ($"seller {row["seller"]}", row["amount"])),
            .. run.Rows("credits").Where(billed).Select(row => ($"lse {row["lse"]}", row["amount"])),
        ]);

    private static string[] Totals(IEnumerable<(string Party, string Amount)> amounts) =>
        [
            .. amounts
                .GroupBy(one => one.Party, one => decimal.Parse(one.Amount))
                .Where(party => party.Sum() != 0)
                .Select(party => $"{party.Key} {party.Sum():F2}")
                .Order(StringComparer.Ordinal),
        ];
}
