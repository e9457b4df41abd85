using System.Text.RegularExpressions;
using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>The example in full, and in markets that each lack one fact.</summary>
public sealed class Gaps() : Server("seller:NORTHGEN", "seller:PRAIRIE", "lse:BAYSUPPLY", "lse:CITYLIGHT")
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await LoadAsync("no-price", ("2026/2027,BRA,RTO,250\n", ""));
        await LoadAsync("no-rating", ("wind,2026/2027,final,0.36\n", ""));
        await LoadAsync("no-scaling", ("2026/2027,PECO,1.05\n", ""));
        foreach (var market in new[] { "live", "no-price", "no-rating", "no-scaling" })
        {
            await CloseAsync(market, "2026-W28");
        }
    }
}

/// <summary>What a signed-in party is shown while a gap is open.</summary>
public class WithheldTests(Chromium chromium, Gaps server) : IClassFixture<Gaps>
{
    private const string Mark = @"withheld|\(part\)";
    private const string July = "start=2026-07-01&end=2026-07-31";

    /// <summary>Lists each amount in a heading, figure, table or chart as its part of the page, its place there and its text.</summary>
    private const string AmountsScript = """
        (main) => {
          const all = (selector, within = main) => [...within.querySelectorAll(selector)];
          const partOf = (element) => element.closest('section').ariaLabel;
          const rowOf = (cell) => all('td:not(.number)', cell.parentNode).slice(0, 3).map((one) => one.textContent);
          return [
            ...all('h1').map((title) => ['heading', '', title.textContent]),
            ...all('dt').map((term) => ['figures', term.textContent, term.nextSibling.textContent]),
            ...all('td.number').map((cell) => [partOf(cell), `${rowOf(cell)} ${cell.dataset.label}`, cell.textContent]),
            ...all('.readout div').map((row) => [partOf(row), row.firstChild.textContent, row.lastChild.textContent]),
          ].filter(([, , text]) => /\$|withheld/.test(text));
        }
        """;

    [Theory]
    [InlineData("no-price", "statement")]
    [InlineData("no-scaling", "statements?period=2026-W28")] // Its whole week is withheld, so it has no statement.
    public async Task Every_amount_of_an_LSE_is_the_full_cases_or_is_marked(string market, string statementView)
    {
        const string lse = "BAYSUPPLY";
        string[] views =
        [
            "lses",
            $"lse?id={lse}",
            $"lse?id={lse}&{July}",
            $"lse?id={lse}&charge=load_test",
            $"explain?lse={lse}&charge=deficiency&date=2026-07-01",
            $"explain?lse={lse}&charge=load_test&date=2026-07-01",
            "statements",
            $"statements?lse={lse}",
            statementView,
            "gaps",
        ];
        await using var full = await server.SignInAsync(chromium, $"lse:{lse}", "live");
        await using var tab = await server.SignInAsync(chromium, $"lse:{lse}", market);
        var marked = 0;
        foreach (var view in views)
        {
            var whole = await AmountsAsync(full, view);
            var shown = await AmountsAsync(tab, view);
            await tab.ShootAsync($"{market}-{Array.IndexOf(views, view)}");
            Assert.DoesNotMatch(Mark, await full.Main.InnerTextAsync());
            Assert.True(view == "gaps" || whole.Count > 0, $"{view} shows no amount in the full case.");
            foreach (var amount in shown.Except(whole))
            {
                Assert.True(amount.IsMarked && !amount.Text.Contains("$0.00"), $"{view}: {amount}");
                marked++;
            }

            // An amount that is gone leaves a mark in its part of the page.
            foreach (var amount in whole.Except(shown))
            {
                Assert.True(shown.Exists(one => one.Part == amount.Part && one.IsMarked), $"{view} lost {amount}");
            }

            var text = await tab.Page.Locator("body").InnerTextAsync();
            Assert.DoesNotMatch(
                "NORTHGEN|PRAIRIE|FLEXLOAD|BAYWIRES|TOWNPOWER|CITYLIGHT|LAKESHORE|RIDGE|MILLS|TIE",
                text
            );
            Assert.DoesNotMatch("Nothing is|Not found|undefined|NaN", text);
        }

        Assert.InRange(marked, views.Length, int.MaxValue);
    }

    [Fact]
    public async Task A_month_that_is_all_withheld_is_not_a_month_without_credits()
    {
        await using var tab = await server.SignInAsync(chromium, "lse:BAYSUPPLY", "no-price");
        await tab.MoveAsync("lse?id=BAYSUPPLY&start=2026-09-01&end=2026-09-30&charge=accreditation_deficiency");
        await Expect(tab.Figure("Credited")).ToHaveTextAsync("withheld");
        var days = Run.Parse(await tab.DownloadAsync("Download Daily credits"));
        Assert.Equal(Enumerable.Repeat(" withheld", 30), days.Select(day => $"{day["credited"]} {day["wholeness"]}"));
    }

    [Fact]
    public async Task An_LSE_whose_obligation_cannot_be_worked_out_is_found()
    {
        foreach (var role in new[] { "lse:CITYLIGHT", "operator" })
        {
            await using var tab = await server.SignInAsync(chromium, role, "no-scaling");
            await tab.MoveAsync("find?q=cityl");
            await Expect(tab.Heading).ToHaveTextAsync("CITYLIGHT");
            await Expect(tab.Figure("Credited")).ToHaveTextAsync("withheld");
            await Expect(tab.Rows("Obligations")).ToHaveTextAsync(["2026-06-012027-05-31not known"]);
            await tab.MoveAsync("lses");
            await Expect(tab.Card("Credits by LSE")).ToContainTextAsync("CITYLIGHTwithheld");
        }
    }

    [Fact]
    public async Task A_seller_whose_charge_is_withheld_is_told_so_on_every_page()
    {
        await using var tab = await server.SignInAsync(chromium, "seller:PRAIRIE", "no-rating");
        foreach (var view in SellersViews("PRAIRIE", "RIDGE", "accreditation_deficiency"))
        {
            var amounts = await AmountsAsync(tab, view);
            await tab.ShootAsync($"touched-{view.Split('?')[0]}");
            Assert.True(amounts.Exists(amount => amount.IsMarked), $"{view} marks nothing.");
            Assert.All(
                amounts.Where(amount => !amount.Place.EndsWith("Billed before") && amount.Place != "Cost of sources"),
                amount => Assert.EndsWith("withheld", amount.Text)
            );
            Assert.DoesNotMatch(
                "Nothing is billed|Not found|Proven best|would change|would save anything|NORTHGEN",
                await tab.Main.InnerTextAsync()
            );
        }

        await tab.MoveAsync("seller?id=PRAIRIE");
        var lines = Run.Parse(await tab.DownloadAsync("Download Charge lines"));
        Assert.Contains(
            "RIDGE  withheld",
            lines.Select(line => $"{line["resource"]} {line["billed"]} {line["wholeness"]}")
        );
    }

    [Fact]
    public async Task A_seller_that_the_gap_does_not_touch_sees_the_full_case_and_no_warning()
    {
        await using var full = await server.SignInAsync(chromium, "seller:NORTHGEN", "live");
        await using var tab = await server.SignInAsync(chromium, "seller:NORTHGEN", "no-rating");
        foreach (var view in SellersViews("NORTHGEN", "RIVER", "deficiency").Append("statement"))
        {
            var whole = await AmountsAsync(full, view);
            Assert.NotEmpty(whole);
            Assert.Equal(whole, await AmountsAsync(tab, view));
            await tab.ShootAsync($"untouched-{view.Split('?')[0]}");
            Assert.DoesNotMatch($"(?i){Mark}|gap|RIDGE", await tab.Main.InnerTextAsync());

            // Even in the full case, advice is not proven best while BATTERY waits for its winter test.
            string[] warnings = view.StartsWith("advice", StringComparison.Ordinal) ? ["Not proven best"] : [];
            Assert.Equal(warnings, await tab.Main.Locator(".notice:is(.warn, .bad) > strong").AllInnerTextsAsync());
        }
    }

    [Fact]
    public async Task A_line_that_a_new_gap_hides_stays_billed_and_is_marked()
    {
        await server.LoadAsync("hidden");
        await server.CloseAsync("hidden", "2026-W28");
        await server.LoadAsync(
            "hidden",
            ("RIDGE,PRAIRIE,2026-06-01,2027-05-31", "RIDGE,PRAIRIE,2026-06-01,2026-06-30")
        );
        await server.CloseAsync("hidden", "2026-W28");
        await using var tab = await server.SignInAsync(chromium, "seller:PRAIRIE", "hidden");
        await tab.MoveAsync("statements?statements.sort=-version");
        await tab.Main.GetByText("No. ").First.ClickAsync();
        await Expect(tab.Main).ToContainTextAsync("Version 2");
        await Expect(tab.Main).ToContainTextAsync("What was billed before and is now withheld stays billed.");
        await Expect(tab.Figure("Total")).ToHaveTextAsync("$10,500.00 (part)");
        await Expect(tab.Figure("Billed before")).ToHaveTextAsync("$10,500.00");
        await tab.ShootAsync("hidden");
    }

    private static string WhatIf(string kind, string values) =>
        $"what-if?changes={Uri.EscapeDataString($$"""[{"kind":"{{kind}}","values":{{values}}}]""")}";

    private static string[] SellersViews(string seller, string resource, string charge) =>
        [
            "",
            "sellers",
            $"seller?id={seller}",
            "resources",
            $"resource?id={resource}",
            "day?date=2026-07-01",
            $"explain?seller={seller}&resource={resource}&charge={charge}&date=2026-07-01",
            WhatIf(
                "derate",
                $$"""{"resource":"{{resource}}","start":"2026-09-01","end":"2026-09-02","icap_mw":"100"}"""
            ),
            $"advice?seller={seller}&today=2026-05-01",
            "statements",
        ];

    /// <summary>The view "statement" is the party's first, whose number differs from one market to another.</summary>
    private static async Task<List<Amount>> AmountsAsync(Tab tab, string view)
    {
        await tab.MoveAsync(view == "statement" ? "statements" : view);
        if (view == "statement")
        {
            await tab.Main.GetByText("No. ").First.ClickAsync();
            await tab.DrawnAsync();
        }

        foreach (var chart in await tab.Main.Locator("section[aria-label$='by day'] .plot").AllAsync())
        {
            await chart
                .Locator(".grid")
                .First.WaitForAsync(new() { State = Microsoft.Playwright.WaitForSelectorState.Attached });
            await chart.FocusAsync();
        }

        var amounts = await tab.Main.EvaluateAsync<string[][]>(AmountsScript);
        return [.. amounts.Select(row => new Amount(row[0], Regex.Replace(row[1], @"No\. \d+", ""), row[2]))];
    }

    private sealed record Amount(string Part, string Place, string Text)
    {
        public bool IsMarked => Regex.IsMatch(Text, Mark);
    }
}
