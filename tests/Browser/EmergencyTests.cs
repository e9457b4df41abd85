namespace Capsettle.BrowserTests;

/// <summary>The example of an emergency in full, and without RIVER's last reading.</summary>
public sealed class Storm() : Server("seller:NORTHGEN", "seller:PRAIRIE")
{
    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        await LoadExampleAsync("emergency", "storm");
        await LoadExampleAsync("emergency", "unread", ("RIVER,2027-01-19T09:00,2027-01-19T10:00,180,\n", ""));
    }
}

/// <summary>The amounts are worked out in the example's README.</summary>
public class EmergencyTests(Chromium chromium, Storm server) : IClassFixture<Storm>
{
    private const string Day = "2027-01-19";
    private const string Page = $"emergency?start={Day}&end={Day}";

    [Fact]
    public async Task An_operator_sees_the_ratio_who_pays_each_resources_output_and_the_stop_losses()
    {
        await using var tab = await server.SignInAsync(chromium, "operator", "storm");
        await tab.GoAsync("");
        await tab.FollowAsync(Day, tab.Card("Emergencies"));
        await Expect(tab.Figure("Charged")).ToHaveTextAsync("$2,899,560.00");
        await Expect(tab.Figure("Bonus credits")).ToHaveTextAsync("$2,899,560.00");
        await Expect(tab.Figure("Balancing Ratio")).ToHaveTextAsync("0.75 to 0.90");
        await Expect(tab.Rows("Who pays"))
            .ToContainTextAsync(["NORTHGEN$2,715,600.00", "PRAIRIE$148,920.00", "FLEXLOAD$35,040.00"]);
        await Expect(tab.Card("Who is paid")).ToContainTextAsync("SEAMTRADE");
        await Expect(tab.Rows("Stop-losses").First).ToContainTextAsync("RIVER5.8%$2,365,200.00$41,062,500.00");

        // Thirty intervals after 06:00, RIVER gives none of 300 MW x 0.75.
        var output = tab.Card("Expected against actual");
        await output.Locator(".plot").PressAsync("PageDown");
        await Expect(output.Locator(".readout")).ToContainTextAsync($"{Day} 08:30Expected225.0 MWActual0.0 MW");
        await tab.Page.Keyboard.PressAsync("Enter");
        var interval = $"The interval from {Day} 08:30";
        await Expect(tab.Rows(interval).First).ToContainTextAsync("RIVER$82,125.00");
        await tab.Page.EvaluateAsync("scrollTo(0, 0)");
        await tab.ShootAsync("emergency-operator");
        await tab.FollowAsync("$82,125.00", tab.Card(interval));
        await Expect(tab.Heading).ToContainTextAsync("$82,125.00");
    }

    [Fact]
    public async Task A_sellers_page_leads_to_its_own_part_and_no_other()
    {
        await using var tab = await server.SignInAsync(chromium, "seller:PRAIRIE", "storm");
        await tab.GoAsync("seller?id=PRAIRIE");
        await tab.ShootAsync("emergency-sellers-page");
        await tab.FollowAsync(Day, tab.Card("Emergencies"));
        await Expect(tab.Figure("Charged")).ToHaveTextAsync("$148,920.00");
        await tab.ShootAsync("emergency-seller");

        await tab.GoAsync($"{Page}&time={Day}T08:30:00-05:00");
        await Expect(tab.Figure("Charged")).ToHaveTextAsync("$148,920.00");
        await Expect(tab.Rows("By resource")).ToContainTextAsync(["MEADOW", "RIDGE"]);
        Assert.DoesNotMatch("NORTHGEN|RIVER|STEAMCO|FLEXLOAD|SEAMTRADE", await tab.Main.TextContentAsync());

        await tab.Page.SetViewportSizeAsync(360, 800);
        await tab.GoAsync(Page);
        Assert.Equal(0, await tab.Page.EvaluateAsync<int>("document.documentElement.scrollWidth - innerWidth"));
        await tab.ShootAsync("emergency-phone");

        var supposed = new
        {
            resource = "RIVER",
            mw = "0",
            start = $"{Day}T06:00",
            end = $"{Day}T07:00",
        };
        var reply = await server.SendAsync(
            "seller:PRAIRIE",
            "what-if",
            new { market = "storm", emergencies = new[] { supposed } }
        );
        Assert.Equal(403, reply.Status);
    }

    [Fact]
    public async Task What_a_missing_reading_withholds_never_shows_as_zero()
    {
        await using var tab = await server.SignInAsync(chromium, "seller:NORTHGEN", "unread");
        await tab.GoAsync(Page);
        await tab.ShootAsync("emergency-withheld");

        // Without the last hour's ratio, RIVER's 75 MW and BATTERY's 42.5 are not known.
        await Expect(tab.Figure("Charged")).ToHaveTextAsync("$2,200,950.00 (part)");
        await Expect(tab.Rows("By resource").First).ToContainTextAsync("RIVER$2,036,700.00 (part)withheld");
        await Expect(tab.Rows("Stop-losses").Filter(new() { HasText = "RIVER" }))
            .ToContainTextAsync("not knownwithheld");
        foreach (var chart in new[] { "Balancing Ratio", "Expected against actual" })
        {
            await tab.Card(chart).Locator(".plot").PressAsync("End");
            await Expect(tab.Card(chart).Locator(".readout")).ToContainTextAsync("withheld");
            await Expect(tab.Card(chart).Locator(".readout")).Not.ToContainTextAsync("$");
        }
    }

    [Fact]
    public async Task A_seller_tries_its_unit_through_an_emergency_that_has_not_happened()
    {
        await using var tab = await server.SignInAsync(chromium, "seller:NORTHGEN", "storm");
        await tab.GoAsync("what-if?kind=emergency&resource=RIVER");
        await tab.FillAsync(("MW that it gives", "0"), ("From", "2027-02-10T06:00"), ("Until", "2027-02-10T18:00"));
        await tab.PressAsync("Try it");
        await Expect(tab.Field("Balancing Ratio")).ToHaveAttributeAsync("aria-invalid", "true");
        await tab.FillAsync(("Balancing Ratio", "0.8"));
        await tab.PressAsync("Try it");

        // 240 MW x $365 x 144 intervals.
        await Expect(tab.Figure("Change in charges")).ToHaveTextAsync("+$12,614,400.00");
        await tab.ShootAsync("emergency-what-if");
        Assert.DoesNotMatch("QUARRY|RIDGE|MILLS", await tab.Main.TextContentAsync());
    }

    [Fact]
    public async Task A_statement_shows_its_instalments_and_a_later_version_what_changed_them()
    {
        var market = await server.LoadExampleAsync("emergency", "billed");
        await server.CloseAsync(market, "2027-04");
        await server.CloseAsync(market, "2027-05");
        var reading = new
        {
            resource = "MILLS",
            start = $"{Day}T08:00",
            end = $"{Day}T10:00",
            mw = "18",
        };
        await server.AskAsync(
            "operator",
            "facts",
            new
            {
                market,
                revise = true,
                facts = new[] { new { performance = reading } },
            }
        );
        await server.CloseAsync(market, "2027-05");
        var issued = await server.AskAsync("operator", $"statements?market={market}&seller=FLEXLOAD");

        await using var tab = await server.SignInAsync(chromium, "operator", market);
        await tab.GoAsync($"statement?id={issued["statements"][0]["number"]}");
        await Expect(tab.Rows("Instalments")).ToContainTextAsync(["2027-01$17,520.00Non-performance$35,040.00"]);
        await tab.FollowAsync("Explain", tab.Card("Instalments"));
        await Expect(tab.Heading).ToContainTextAsync("$17,520.00");

        // MILLS is now 2 MW short and not 4, so April has billed all that it owes.
        await tab.GoAsync($"statement?id={issued["statements"][2]["number"]}");
        await Expect(tab.Rows("Changed instalments")).ToContainTextAsync(["2027-01−$17,520.00"]);
        await Expect(tab.Card("Changed instalments")).ToContainTextAsync("mw 16 -> 18");
        await Expect(tab.Card("Changed instalments")).ToContainTextAsync("$35,040.00not known");
        await tab.ShootAsync("emergency-statement");
        await tab.FollowAsync("2027-01", tab.Card("Changed instalments"));
        await Expect(tab.Figure("Charged")).ToHaveTextAsync("$17,520.00");
    }
}
