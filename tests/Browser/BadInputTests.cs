using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

public class BadInputTests(Chromium chromium, Example example)
{
    [Theory]
    [InlineData("seller?id=NORTGEN", "NORTHGEN")]
    [InlineData("resource?id=rivr", "RIVER")]
    [InlineData("lse?id=CITYLITE", "CITYLIGHT")]
    [InlineData("facts?table=price", "prices")]
    [InlineData("selers", "sellers")]
    public async Task An_unknown_name_is_not_found_and_the_nearest_comes_first(string view, string nearest)
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync(view);
        await Expect(tab.Main.Locator(".notice strong")).ToHaveTextAsync("Not found");
        await Expect(tab.Main.Locator(".notice a").First).ToHaveTextAsync(nearest);
    }

    [Fact]
    public async Task A_bad_form_keeps_what_was_typed_and_marks_the_field()
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync(
            "replace?id=R9&seller=NORTHGEN&resource=RIVER&source=BATTERY&ucap_mw=1&start=2026-07-01&end=2026-07-02"
        );
        (string Label, string Typed, string Fault)[] mistakes =
        [
            ("UCAP MW", "ten", "not a number"),
            ("First day", "2026-02-30", "not a date"),
            ("Request id", "R1", "exists already"),
            ("Source", "BATERY", "Nearest: BATTERY"),
            ("Seller", "NORTH", "Nearest: NORTHGEN"),
            // Only the server knows these.
            ("UCAP MW", "2000000", "1,000,000"),
            ("Submitted", "soon", "soon"),
        ];
        foreach (var (label, typed, fault) in mistakes)
        {
            var sound = await tab.Field(label).InputValueAsync();
            await tab.FillAsync((label, typed));
            await tab.PressAsync("Check the verdict");
            await Expect(tab.Main.Locator("[aria-invalid=true]:focus")).ToHaveValueAsync(typed);
            await Expect(tab.Main.Locator(".fault:not(:empty)")).ToContainTextAsync([fault]);
            await tab.FillAsync((label, sound));
        }
    }

    [Fact]
    public async Task A_name_that_holds_markup_shows_as_text_and_a_formula_is_not_downloaded_as_one()
    {
        const string Seller = "=<img src=x onerror=alert(1)>",
            Resource = "<b>R&D/1?#</b>";
        await using var tab = await chromium.OpenAsync(
            example.Url,
            await example.LoadAsync("markup", ("NORTHGEN", Seller), ("RIVER", Resource))
        );
        await tab.GoAsync("");
        Assert.Contains(
            $"'{Seller}",
            Run.Parse(await tab.DownloadAsync("Download By seller")).Select(row => row["seller"])
        );
        foreach (var (link, name) in new[] { (Seller, Seller), (Resource, Resource), ("Explain", Resource) })
        {
            await tab.FollowAsync(link);
            await Expect(tab.Main.Locator(".heading")).ToContainTextAsync(name);
            await Expect(tab.Page.Locator("img, b")).ToHaveCountAsync(0);
        }
    }

    [Fact]
    public async Task A_total_that_a_gap_leaves_short_says_so()
    {
        await using var tab = await chromium.OpenAsync(
            example.Url,
            await example.LoadAsync("gaps", ("wind,2026/2027", "wind,2027/2028"))
        );
        await tab.GoAsync("resource?id=RIDGE");
        await Expect(tab.Card("Positions")).ToContainTextAsync("not known");
        await tab.GoAsync("");
        await tab.FollowAsync("See the gaps");
        await Expect(tab.Card("Gaps")).ToContainTextAsync("RIDGE");
    }
}
