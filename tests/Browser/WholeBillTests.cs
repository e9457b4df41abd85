using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>The amounts are worked out in the README of tests/Cases/market-lines.</summary>
public class WholeBillTests(Chromium chromium, Example example)
{
    private const string Net = "Net position by month";

    [Fact]
    public async Task A_partys_page_shows_its_net_position_and_leads_to_each_lines_working()
    {
        var market = await LoadAsync("whole-bill", leftOut: "");
        await using var tab = await OpenAsync(market, "lse?id=LSE-A");

        // July is 31 x (198,575.00 - 2,762.50 + 270.00).
        await Expect(tab.Rows(Net)).ToHaveCountAsync(12);
        await Expect(tab.Rows(Net).Nth(1)).ToContainTextAsync("2025-07$6,078,557.50");
        await tab.ShootAsync("whole-bill-lse");
        await tab.Field("Search Market lines").FillAsync("locational 650");
        await tab.FollowAsync("Explain", tab.Card("Market lines"));
        await Expect(tab.Heading).ToContainTextAsync("$198,575.00");
        await Expect(tab.Card("Input rows")).ToContainTextAsync("zonal_prices.csv, line 2");

        // June is 30 x (-16,000.00 + 400.00 - 1,200.00 + 7.50).
        await GoAsync(tab, market, "seller?id=S1");
        await Expect(tab.Rows(Net).First).ToContainTextAsync("2025-06−$503,775.00");
        await tab.ShootAsync("whole-bill-seller");
        await tab.Field("Search Market lines").FillAsync("C2");
        await tab.FollowAsync("Explain", tab.Card("Market lines"));
        await Expect(tab.Heading).ToContainTextAsync("−$800.00");

        await example.CloseAsync(market, "2025-W28");
        await GoAsync(tab, market, "statements?lse=LSE-B");
        await tab.Rows("Statements").GetByRole(Microsoft.Playwright.AriaRole.Link).First.ClickAsync();
        await Expect(tab.Figure("To pay")).ToHaveTextAsync("$667,598.75");
        await tab.ShootAsync("whole-bill-statement");
        await tab.FollowAsync("Explain", tab.Card("Credit lines"));
        await Expect(tab.Heading).ToContainTextAsync("$47.50");

        await GoAsync(tab, market, "seller?id=EXPORTER");
        await Expect(tab.Rows(Net)).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task A_month_with_a_withheld_line_is_never_shown_as_whole()
    {
        var market = await LoadAsync("unpriced-load", leftOut: "zonal_prices.csv");
        await using var tab = await OpenAsync(market, "lse?id=LSE-A");
        await Expect(tab.Rows(Net).First).ToContainTextAsync("2025-06withheld");
        await Expect(tab.Rows(Net).Nth(1)).ToContainTextAsync("2025-07$8,370.00 (part)");
    }

    private async Task<Tab> OpenAsync(string market, string view)
    {
        var tab = await chromium.OpenAsync(example.Url, market);
        await GoAsync(tab, market, view);
        return tab;
    }

    private async Task GoAsync(Tab tab, string market, string view)
    {
        await tab.Page.GotoAsync($"{example.Url}/console/{view}&year=2025/2026&market={market}");
        await tab.Heading.WaitForAsync();
        await tab.DrawnAsync();
    }

    private async Task<string> LoadAsync(string market, string leftOut)
    {
        using var folder = new Scratch();
        foreach (var file in Directory.GetFiles(Repo.File("tests", "Cases", "market-lines"), "*.csv"))
        {
            if (Path.GetFileName(file) != leftOut)
            {
                File.Copy(file, folder[Path.GetFileName(file)]);
            }
        }

        Assert.Contains(" 0 refused", await example.RunAsync(market, "load", folder.Path));
        return market;
    }
}
