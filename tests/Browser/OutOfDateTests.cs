using Microsoft.Playwright;

namespace Capsettle.BrowserTests;

public class OutOfDateTests(Chromium chromium, Example example)
{
    [Fact]
    public async Task A_correction_shows_as_out_of_date_is_previewed_and_is_billed_with_one_button()
    {
        var market = await example.LoadAsync("corrected");
        await example.RunAsync(market, "close", "2026-W27", "--early");
        await example.LoadAsync(market, ("360,,turbine", "356,,turbine"));
        await using var tab = await chromium.OpenAsync(example.Url, market);
        await tab.GoAsync("statements");

        // 4 MW x 0.75 x $360 on 1 to 5 July.
        await Expect(tab.Rows("Out of date")).ToContainTextAsync(["+$5,400.00"]);
        await Expect(tab.Page.Locator("#alerts")).ToContainTextAsync("2026-W27");
        await tab.FillAsync(("Period", "2026-W27"));
        await tab.Field("Only preview it").CheckAsync();
        await tab.PressAsync("Close the period");
        await Expect(tab.Figure("Charges to bill")).ToHaveTextAsync("+$5,400.00");
        await Expect(tab.Rows("Closings")).ToHaveCountAsync(1);
        await tab.ShootAsync("out-of-date");

        await tab.PressAsync("Close them all again");
        await Expect(tab.Main).ToContainTextAsync("No closed period is out of date.");
        await tab.GoAsync("statements?seller=NORTHGEN");
        await tab.Rows("Statements").Last.Locator("a").First.ClickAsync();
        await tab.Main.GetByRole(AriaRole.Link, new() { Name = "Open statement" }).ClickAsync();
        await Expect(tab.Figure("To pay")).ToHaveTextAsync("+$5,400.00");
    }
}
