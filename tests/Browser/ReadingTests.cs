using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>The amounts are worked out in the example's README.</summary>
public class ReadingTests(Chromium chromium, Example example)
{
    [Fact]
    public async Task A_total_leads_through_a_seller_a_resource_and_a_day_to_an_input_row()
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.Page.GotoAsync(example.Url);
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$1,289,580.00");
        await Expect(tab.Figure("Credited")).ToHaveTextAsync("$1,289,580.00");
        await tab.FollowAsync("NORTHGEN");
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$414,400.00");
        await tab.FollowAsync("RIVER", tab.Card("By resource"));
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$150,880.00");
        await tab.FollowAsync("2026-07-01", tab.Card("Charge lines"));

        // 18 MW x $360, less a 31st of July's Non-Performance Charge.
        await tab.FollowAsync("$4,867.09");
        await Expect(tab.Heading).ToContainTextAsync("$4,867.09");
        await Expect(tab.Card("Working")).ToContainTextAsync("Attachment DD");
        await tab.Field("Search Input rows").FillAsync("derate");
        await tab.FollowAsync("capacity.csv, line 3", tab.Card("Input rows"));
        await Expect(tab.Rows("Revisions")).ToContainTextAsync(["RIVERNORTHGEN2026-07-012026-07-31360"]);

        await tab.Page.GoBackAsync();
        await Expect(tab.Field("Search Input rows")).ToHaveValueAsync("derate");
    }

    [Fact]
    public async Task The_keyboard_finds_a_resource_reads_its_chart_and_opens_a_day()
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync("");
        await tab.Page.Keyboard.TypeAsync("/river\n");
        await Expect(tab.Heading).ToHaveTextAsync("RIVER");
        await tab.DrawnAsync();
        for (var tabs = 0; await tab.Page.Locator(".plot:focus").CountAsync() == 0; tabs++)
        {
            Assert.InRange(tabs, 0, 10);
            await tab.Page.Keyboard.PressAsync("Tab");
        }

        await tab.Page.Keyboard.PressAsync("PageDown");
        await Expect(tab.Page.Locator(".plot:focus .readout"))
            .ToHaveTextAsync("2026-07-01Position270.0 MWCommitment288.0 MWShort18.0 MW");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab.Heading).ToHaveTextAsync("Wednesday 2026-07-01");
    }

    [Fact]
    public async Task A_table_is_sorted_searched_and_downloaded_and_its_address_brings_it_back()
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync("sellers");
        var names = tab.Rows("Charges by seller").Locator("td:first-child");
        await Expect(names).ToHaveTextAsync(["PRAIRIE", "NORTHGEN", "FLEXLOAD", "BAYWIRES", "TOWNPOWER"]);
        await tab.PressAsync("Billed");
        await tab.Field("Search Charges by seller").FillAsync("w");
        await tab.Page.ReloadAsync();
        await Expect(names).ToHaveTextAsync(["TOWNPOWER", "BAYWIRES"]);
        await Expect(tab.Main.Locator("tfoot")).ToContainTextAsync("$174,380.00");
        Assert.Equal(
            ["TOWNPOWER 65880.00", "BAYWIRES 108500.00"],
            Run.Parse(await tab.DownloadAsync("Download Charges by seller"))
                .Select(row => $"{row["seller"]} {row["billed"]}")
        );
    }

    [Fact]
    public async Task An_LSEs_daily_credit_leads_to_its_explanation()
    {
        var credit = (await Run.Settle(Repo.File("examples", "case")))
            .Rows("credits")
            .First(row => row["lse"] == "BAYSUPPLY" && row["charge"] == "load_test");
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync("lses");
        await tab.FollowAsync("BAYSUPPLY");
        await tab.FollowAsync($"${credit["amount"]}", tab.Card("Daily credits"));
        await Expect(tab.Heading).ToContainTextAsync($"${credit["amount"]}");
        await Expect(tab.Card("Input rows")).ToContainTextAsync("obligations.csv, line 3");
    }

    [Theory]
    [InlineData("live")]
    [InlineData("empty")]
    public async Task Every_page_draws_and_fits_a_phone(string market)
    {
        if (market == "empty")
        {
            await example.MakeBareAsync(market);
        }

        await using var tab = await chromium.OpenAsync(example.Url, market, width: 360);
        await tab.GoAsync("");
        string[] details =
        [
            "seller?id=NORTHGEN",
            "resource?id=PEAKER",
            "resource?id=MILLS",
            "lse?id=CITYLIGHT",
            "explain?request=R2",
            "explain?resource=RIDGE",
            "month-end?as_of=2026-12-31&seller=NORTHGEN",
            "advice?seller=NORTHGEN&today=2026-05-01",
        ];
        var menu = await tab
            .Page.Locator("#menu a")
            .EvaluateAllAsync<string[]>("links => links.map(link => link.pathname.replace('/console/', ''))");
        Assert.Contains("operations", menu);
        foreach (var view in menu.Concat(["replace", "day?date=2026-07-01", .. market == "live" ? details : []]))
        {
            await tab.GoAsync(view);
            var overflow = await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth - innerWidth");
            var alarms = await tab
                .Main.Locator(".notice.bad, :text-matches('Not found|cannot be shown|undefined|NaN|object ')")
                .AllInnerTextsAsync();
            Assert.Equal((view, 0, ""), (view, overflow, string.Join(' ', alarms)));
        }
    }
}
