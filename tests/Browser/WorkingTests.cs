using System.Text.RegularExpressions;
using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

public partial class WorkingTests(Chromium chromium, Example example)
{
    [Fact]
    public async Task A_replacement_shows_its_verdict_before_it_is_sent_and_then_lowers_the_bill()
    {
        var market = await example.LoadAsync("replacing");
        await using var tab = await chromium.OpenAsync(example.Url, market);
        await tab.GoAsync("resource?id=RIVER");
        await tab.FollowAsync("Replace");
        await tab.FillAsync(
            ("Request id", "R3"),
            ("Source", "BATTERY"),
            ("UCAP MW", "900"),
            ("First day", "2026-07-01"),
            ("Last day", "2026-07-02"),
            ("Submitted", "2026-06-20")
        );
        await tab.PressAsync("Check the verdict");
        await Expect(tab.Main.Locator(".notice.bad")).ToContainTextAsync("It would be rejected");

        // A changed request must be checked again.
        await tab.FillAsync(("UCAP MW", "2"));
        await Expect(tab.Main.GetByText("Send it anyway")).ToHaveCountAsync(0);
        await tab.PressAsync("Check the verdict");

        // 2 MW x $360 x 2 days.
        await Expect(tab.Main.Locator(".notice.good"))
            .ToContainTextAsync("It would be acceptedChange in NORTHGEN’s charges: −$1,440.00");
        Assert.DoesNotContain("R3", await example.RunAsync(market, "list", "verdicts"));
        await tab.PressAsync("Send the request");
        await Expect(tab.Main.Locator(".notice.good")).ToContainTextAsync("Sent. Request R3 is accepted");

        await tab.FollowAsync("All requests");
        var request = tab.Rows("Requests").Filter(new() { HasText = "R3" });
        await tab.PressAsync("Approve", request);
        await Expect(request).ToContainTextAsync("Approved");
        await example.RunAsync(market, "gaps");
        await tab.FollowAsync("RIVER");
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$149,440.00");
    }

    [Fact]
    public async Task A_request_that_was_corrected_after_the_page_was_drawn_is_not_approved()
    {
        var market = await example.LoadAsync("approving");
        await using var tab = await chromium.OpenAsync(example.Url, market);
        await tab.GoAsync("replacements");
        await example.LoadAsync(market, ("resource,BATTERY,12", "resource,BATTERY,1"));
        var request = tab.Rows("Requests").Filter(new() { HasText = "R1" });
        await tab.PressAsync("Approve", request);
        await Expect(request).ToContainTextAsync("stands at revision 2, not 1");
        Assert.DoesNotContain("approved", await example.RunAsync(market, "list", "verdicts"));
    }

    [Fact]
    public async Task A_corrected_period_shows_its_difference_its_cause_and_the_old_explanation()
    {
        var market = await example.LoadAsync("correcting");
        await using var tab = await chromium.OpenAsync(example.Url, market);
        await tab.GoAsync("statements");
        await CloseAsync(versions: 1);
        await example.LoadAsync(market, ("360,,turbine", "356,,turbine"));
        await tab.Page.EvaluateAsync("document.dispatchEvent(new Event('visibilitychange'))");
        await Expect(tab.Page.Locator("#alerts")).ToContainTextAsync("The market has changed");
        await CloseAsync(versions: 2);
        await tab.Rows("Statements for 2026-W27")
            .Filter(new() { HasText = "NORTHGEN" })
            .First.Locator("a")
            .First.ClickAsync();

        // 4 MW x 0.75 x $360 on 1 to 5 July.
        await Expect(tab.Figure("To pay")).ToHaveTextAsync("+$5,400.00");
        await Expect(tab.Card("Changed facts")).ToContainTextAsync("capacity.csv, line 3");
        await Expect(tab.Card("Changed lines")).ToContainTextAsync("356");
        await tab.FollowAsync("Open that version");
        await tab.FollowAsync("Explain");
        await Expect(tab.Heading).ToContainTextAsync("$4,867.09");
        await tab.FollowAsync("As things stand now");
        await Expect(tab.Heading).ToContainTextAsync("$5,947.09");

        async Task CloseAsync(int versions)
        {
            await tab.FillAsync(("Period", "2026-W27"));
            await tab.Field("Close before it has ended").CheckAsync();
            await tab.PressAsync("Close the period");
            await Expect(tab.Rows("Closings")).ToHaveCountAsync(versions);
        }
    }

    [Fact]
    public async Task A_what_if_has_its_own_address_and_stores_nothing()
    {
        await using var tab = await chromium.OpenAsync(example.Url);
        await tab.GoAsync("what-if?resource=RIVER");
        await tab.FillAsync(("ICAP left, MW", "380"), ("First day", "2027-04-01"), ("Last day", "2027-04-10"));
        await tab.PressAsync("Try it");

        // 20 MW x 0.75 x $360 x 10 days.
        await Expect(tab.Figure("Change in charges")).ToHaveTextAsync("+$54,000.00");
        await tab.Page.ReloadAsync();
        await Expect(tab.Figure("Change in credits")).ToHaveTextAsync("+$54,000.00");
        await tab.GoAsync("");
        await Expect(tab.Figure("Billed")).ToHaveTextAsync("$1,289,580.00");
    }

    [Fact]
    public async Task Month_end_splits_a_sellers_year_at_the_day_given()
    {
        await using var tab = await chromium.OpenAsync(example.Url, await example.LoadAsync("month-end"));
        await tab.GoAsync("month-end");
        await tab.FillAsync(("As of", "2027-06-30"), ("Seller", "NORTHGEN"));
        await tab.PressAsync("Split");
        await Expect(tab.Figure("Accrued")).ToHaveTextAsync("$198,720.00");
        await Expect(tab.Figure("Forecast")).ToHaveTextAsync("$0.00");
    }

    [Fact]
    public async Task Advice_downloads_as_a_file_that_saves_what_the_page_said()
    {
        var market = await example.LoadAsync("advising");
        await using var tab = await chromium.OpenAsync(example.Url, market);
        await tab.GoAsync("advice");
        await tab.FillAsync(("Seller", "NORTHGEN"), ("Day of submitting", "2026-05-01"));
        await tab.PressAsync("Advise");
        await Expect(tab.Figure("Charges now")).ToHaveTextAsync("$414,400.00");
        var after = await tab.Figure("Charges after").InnerTextAsync();
        Assert.NotEqual("$414,400.00", after);

        using var folder = new Scratch();
        await File.WriteAllTextAsync(
            folder["replacements.csv"],
            await tab.DownloadAsync("Download replacements.csv"),
            TestContext.Current.CancellationToken
        );
        Assert.Contains(" 0 refused", await example.RunAsync(market, "load", folder.Path));
        await tab.GoAsync("seller?id=NORTHGEN");
        await Expect(tab.Figure("Billed")).ToHaveTextAsync(after);
    }

    [Fact]
    public async Task A_study_runs_to_its_ratings_with_error_bars()
    {
        await using var tab = await chromium.OpenAsync(example.Url, await example.MakeBareAsync("studying"));
        await tab.GoAsync("studies");
        await tab.FillAsync(("Name", "First look"), ("Trials", "500"), ("Seed", "7"));
        await tab.PressAsync("Run the study");
        await Expect(tab.Heading).ToHaveTextAsync("First look");
        await Expect(tab.Rows("Class ratings").First).ToContainTextAsync(RatingAndMargin());
        await Expect(tab.Card("Class ratings").Locator(".error-bar"))
            .ToHaveCountAsync(await tab.Rows("Class ratings").CountAsync());

        // Posting takes the id, and two studies may share a name.
        var id = System.Web.HttpUtility.ParseQueryString(new Uri(tab.Page.Url).Query)["id"]!;
        await Expect(tab.Main.Locator(".heading")).ToContainTextAsync($"id {id}");
        await tab.FollowAsync("ELCC studies");
        await Expect(tab.Rows("Studies")).ToContainTextAsync(["First lookDone"]);
        await Expect(tab.Rows("Studies")).ToContainTextAsync([id]);
    }

    [Fact]
    public async Task A_study_that_samples_days_shows_its_planning_figures_and_the_days_that_drive_its_risk()
    {
        using var folder = new Scratch();
        var path = folder["stormy.json.gz"];
        File.WriteAllBytes(path, Tests.Elcc.Stormy.Packed());
        await using var tab = await chromium.OpenAsync(example.Url, await example.MakeBareAsync("sampling"));
        await tab.GoAsync("studies");
        await tab.Main.Locator("input[type=file]").SetInputFilesAsync(path);
        await tab.FillAsync(("Name", "Storm"), ("Load scale", "0.9"));
        await tab.PressAsync("Run the study");

        await Expect(tab.Card("Planning figures at the given load")).ToContainTextAsync("Forecast Pool Requirement");
        await Expect(tab.Figure("Solved peak, MW")).ToHaveTextAsync("756");
        await Expect(tab.Rows("Risk by season")).ToContainTextAsync(["Summer", "Winter"]);
        await Expect(tab.Rows("Days of history that drive the risk")).ToContainTextAsync(["2022-12-24cold100.0%"]);
        await Expect(tab.Main.Locator(".notice.warn")).ToContainTextAsync("the risk rests on a few days");
        await tab.ShootAsync("sampled-study");
    }

    [Fact]
    public async Task A_study_of_a_sellers_risk_shows_its_distribution_its_resources_and_its_worst_years()
    {
        const string Market = "risky";
        using var folder = new Scratch();
        Tests.Elcc.SettledRiskTests.Fleet(2026).WriteTo(folder.Path);
        Assert.Contains(" 0 refused", await example.RunAsync(Market, "load", folder.Path));
        await using var tab = await chromium.OpenAsync(example.Url, Market);
        await tab.GoAsync("risk");
        await tab.FillAsync(("Seller", "S1"), ("Name", "Next winter"), ("Trials", "2000"), ("Balancing Ratio", "85"));
        await tab.PressAsync("Run the study");
        await Expect(tab.Main).ToContainTextAsync("it must be a number from 0 to 1");
        await tab.FillAsync(("Balancing Ratio", "0.85"));
        await tab.PressAsync("Run the study");

        await Expect(tab.Heading).ToHaveTextAsync("Next winter");
        await Expect(tab.Rows("The tail")).ToContainTextAsync(["90th", "95th", "99th"]);
        await Expect(tab.Rows("Each resource’s part")).ToHaveCountAsync(9);
        await Expect(tab.Rows("Committing fewer MW").First).ToContainTextAsync("depot10%");
        await Expect(tab.Rows("Committing fewer MW").First).ToContainTextAsync("$9,855.00");
        await Expect(tab.Rows("Hours of emergency").First).ToContainTextAsync("0.85");
        await Expect(tab.Rows("Distribution of a year’s charges").First).ToContainTextAsync("$0.00");
        await tab.ShootAsync("risk-study");
    }

    [GeneratedRegex(@"\d\.\d%± \d+\.\d%")]
    private static partial Regex RatingAndMargin();
}
