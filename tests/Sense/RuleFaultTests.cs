using Capsettle.Tests.Support;

namespace Capsettle.Tests.Sense;

public class RuleFaultTests
{
    private static Scenario Waived(int year, string season, string type = "unlimited") =>
        Mill.Untested(year, type).Add("test_waivers", $"resource=MILL delivery_year=$year season={season}");

    private static Scenario Retired(int year) =>
        Mill.Untested(year)
            .Derate("MILL", $"{year}-11-01", $"{year + 1}-05-31", 0, "ACME")
            .Add("rating_tests", $"resource=MILL date={year}-07-15 tested_mw=100");

    // 8 MW at $324 is $2,592 a day: for 78 summer days, or for the 259 left of an old-era year.
    [Theory]
    [InlineData(2025, "202176.00")]
    [InlineData(2024, "671328.00")]
    public async Task A_waiver_ends_with_an_out_of_period_test(int year, string billed)
    {
        var report = await Waived(year, "summer")
            .Add("rating_tests", $"resource=MILL date={year}-09-15 tested_mw=90 season=summer")
            .Add("rating_tests", $"resource=MILL date={year + 1}-01-15 tested_mw=100")
            .ReportOf();
        Assert.Equal(billed, report.Billed);
        Assert.Equal($"{year}-09-15", report.Run.Rows("charges")[0]["date"]);
    }

    [Fact]
    public async Task A_winter_waiver_ends_too_and_the_explanation_says_so()
    {
        var market = Waived(2025, "winter")
            .Add("rating_tests", "resource=MILL date=2025-07-15 tested_mw=100")
            .Add("rating_tests", "resource=MILL date=2026-04-21 tested_mw=90 season=winter");
        Assert.Equal("25920.00", (await market.ReportOf()).Billed);

        using var scratch = new Scratch();
        market.WriteTo(scratch.Path);
        var run = await Run.Of(
            "explain",
            scratch.Path,
            "--seller",
            "ACME",
            "--resource",
            "MILL",
            "--charge",
            "rating_test",
            "--date",
            "2026-04-21",
            "--json"
        );
        Assert.Contains("waiver ended with an out-of-period test", run.Output);
        Assert.Contains("test_waivers", run.Output);
    }

    [Fact]
    public async Task Hydro_needs_no_named_season_to_end_its_waiver()
    {
        var market = Waived(2025, "summer", "hydro_storage")
            .Add("rating_tests", "resource=MILL date=2025-09-15 tested_mw=90");
        Assert.Equal("671328.00", (await market.ReportOf()).Billed);
    }

    [Theory]
    [InlineData(2025)]
    [InlineData(2024)]
    public async Task A_retired_unit_needs_no_test_since_none_could_change_its_bill(int year)
    {
        var worst = Retired(year).Add("rating_tests", $"resource=MILL date={year + 1}-01-15 tested_mw=0");
        Assert.Equal("5495040.00", (await Retired(year).ReportOf()).Billed);
        Assert.Equal("5495040.00", (await worst.ReportOf()).Billed);
    }

    [Fact]
    public async Task A_test_is_still_needed_for_the_days_with_ICAP_or_in_an_FRR_plan()
    {
        var retiresLater = Mill.Untested()
            .Derate("MILL", "2025-11-15", "2026-05-31", 0, "ACME")
            .Add("rating_tests", "resource=MILL date=2025-07-15 tested_mw=100");
        Assert.Equal(["MILL rating_test 2025-11-01 2025-11-14"], (await retiresLater.Settle(3)).Gaps);

        var inPlan = Retired(2025).Change("capacity", "icap_mw=0", "frr_mw=10");
        Assert.Equal(["MILL rating_test 2025-11-01 2026-04-30"], (await inPlan.Settle(3)).Gaps);
    }

    [Fact]
    public async Task Days_under_the_operational_test_charge_need_no_rating_test()
    {
        var market = Mill.Untested()
            .Add("rating_tests", "resource=MILL date=2025-07-15 tested_mw=100")
            .Add("operational_failures", "resource=MILL start=2025-11-01 end=2026-04-30");
        Assert.Empty((await market.Settle()).Gaps);
    }

    [Fact]
    public async Task MW_that_pay_twice_are_billed_so_with_a_warning_that_names_the_option()
    {
        var market = Mill.Demand(6, (6, 6));
        var byTariff = await market.ReportOf();
        Assert.Equal("756864.00", byTariff.Billed);
        Assert.Equal(["registrations 2 nominated_mw rule"], byTariff.Warnings);
        Assert.Matches(@"3\.2 MW of DR's UCAP pay both.*load_test_shortfall", byTariff.Run.Errors);

        var byOption = await market.ReportOf(0, "--rules", "load_test_shortfall");
        Assert.Equal(("378432.00", ""), (byOption.Billed, byOption.Run.Errors));
    }

    [Fact]
    public async Task The_option_does_not_help_where_more_is_nominated_than_owned()
    {
        var report = await Mill.Demand(6, (10, 6)).ReportOf(0, "--rules", "manual18");
        Assert.Equal("756864.00", report.Billed);
        Assert.Contains("3.2 MW of DR's UCAP pay both", report.Run.Errors);
    }

    [Theory]
    [InlineData("manual18", "0.00")]
    [InlineData("tariff", "378432.00")]
    public async Task ICAP_above_what_is_registered_is_warned_of(string rules, string billed)
    {
        var report = await Mill.Demand(10, (6, 6)).ReportOf(0, "--rules", rules);
        Assert.Equal(billed, report.Billed);
        Assert.Equal(["registrations 2 nominated_mw rule"], report.Warnings);
        Assert.Contains("DR has 10 MW of ICAP, but only 6 MW are registered", report.Run.Errors);
    }
}
