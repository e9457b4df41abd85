using Capsettle.Tests.Access;
using Microsoft.Playwright;

namespace Capsettle.BrowserTests;

/// <summary>The console behind access control.</summary>
public class SignInTests(Chromium chromium, Rivals rivals) : IClassFixture<Rivals>
{
    [Fact]
    public async Task A_seller_signs_in_through_the_provider_sees_only_its_own_and_signs_out()
    {
        rivals.Provider.User = ("user-1", ["seller:S1"]);

        // The provider is on another port, so the tab is told to expect any.
        await using var tab = await chromium.OpenAsync("http://127.0.0.1");
        await tab.Page.GotoAsync($"{rivals.Gateway.Url}/console/resources?year=2025/2026");
        await tab.FollowAsync("Sign in with your organisation");
        await Expect(tab.Page.Locator("#account")).ToContainTextAsync("oidc:user-1");
        await Expect(tab.Main).ToContainTextAsync("MINE-G");
        await Expect(tab.Page.Locator("#menu a"))
            .ToHaveTextAsync([
                "Overview",
                "Sellers",
                "Resources",
                "Emergencies",
                "Statements",
                "Month end",
                "Replacements",
                "What-if",
                "Advice",
                "Risk",
                "Input facts",
            ]);
        Assert.Matches("^(?s)(?!.*THEIRS).*MINE-G", await tab.DownloadAsync("CSV"));

        await tab.Page.GetByRole(AriaRole.Searchbox, new() { Name = "Find a seller" }).FillAsync("THEIRS");
        await tab.Page.Keyboard.PressAsync("Enter");
        await Expect(tab.Main).ToContainTextAsync("There is no seller, resource or LSE 'THEIRS'");
        await Expect(tab.Main).Not.ToContainTextAsync("THEIRS-");

        await tab.PressAsync("Sign out");
        await tab.Page.GotoAsync($"{rivals.Gateway.Url}/console/");
        await Expect(tab.Heading).ToHaveTextAsync("Sign in to capsettle");
    }

    [Fact]
    public async Task One_who_acts_for_two_sellers_chooses_between_them()
    {
        rivals.Provider.User = ("user-2", ["seller:S1", "seller:S2"]);
        await using var tab = await chromium.OpenAsync("http://127.0.0.1");
        await tab.Page.GotoAsync($"{rivals.Gateway.Url}/auth/provider?return=/console/resources");
        await Expect(tab.Main).ToContainTextAsync("MINE-G");
        await tab.Page.Locator("#account select").SelectOptionAsync("S2");
        await Expect(tab.Main).ToContainTextAsync("THEIRS-G");
    }

    [Fact]
    public async Task An_LSE_signs_in_with_a_key_and_lands_on_its_credits()
    {
        await using var tab = await SignInAsync("lse:L1", "");
        await Expect(tab.Rows("Credits by LSE")).ToContainTextAsync(["L1"]);
        await Expect(tab.Rows("Credits by LSE")).ToHaveCountAsync(1);
    }

    [Fact]
    public async Task A_form_of_the_console_passes_the_guard_and_is_recorded_against_the_user()
    {
        await rivals.LoadAsync("forms");
        await using var tab = await SignInAsync("billing", "statements?market=forms");
        await tab.FillAsync(("Period", "2025-W27"));
        await tab.Field("Close though it has gaps").CheckAsync();
        await tab.PressAsync("Close the period");
        await Expect(tab.Rows("Closings")).ToContainTextAsync(["key:billing"]);
    }

    private async Task<Tab> SignInAsync(string role, string view)
    {
        var tab = await chromium.OpenAsync(rivals.Gateway.Url);
        await tab.SignInAsync(Credentials.KeyOf(role), view);
        return tab;
    }
}
