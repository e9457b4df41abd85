using System.Text.Json.Nodes;
using Capsettle.Platform.Sense;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Sense;

public class SlipTests
{
    [Fact]
    public async Task The_clean_cases_have_their_bills_and_no_warning()
    {
        var unit = await Mill.Tested().ReportOf(0, "--strict", "--seller", "ACME");
        var demand = await Mill.Demand(10, (6, 5), (4, 4)).ReportOf(0, "--strict");
        Assert.Equal(("238464.00", "94608.00"), (unit.Billed, demand.Billed));
        Assert.Equal("", unit.Run.Errors + demand.Run.Errors);
    }

    [Fact]
    public async Task A_warning_names_its_place_cause_and_value_on_standard_error_and_in_the_JSON()
    {
        var report = await Mill.Tested().Change("prices", "", "price=8.21").ReportOf();
        Assert.Equal(["prices 2 price range 269.92"], report.Warnings);
        Assert.Equal("a price per kW-month", (string)report.Json["warnings"][0]["likelyCause"]);
        Assert.Contains(
            "prices.csv, line 2, column price: 8.21 is outside the usual range, 15 to 1500. "
                + "Likely cause: a price per kW-month. Likely value: 269.92.",
            report.Run.Errors
        );
        Assert.Equal("20762.56", report.Billed);
    }

    [Theory]
    [InlineData("prices", "", "price=98550", "prices 2 price range 270")]
    [InlineData("prices", "", "price=0.27", "prices 2 price range 270")]
    [InlineData("commitments", "", "ucap_mw=80000", "commitments 2 ucap_mw scale 80")]
    [InlineData("commitments", "", "ucap_mw=800", "commitments 2 ucap_mw scale 80")]
    [InlineData("commitments", "", "ucap_mw=0.08", "commitments 2 ucap_mw scale 80")]
    [InlineData("capacity", "", "icap_mw=100000", "capacity 2 icap_mw range 100")]
    [InlineData("rating_tests", "tested_mw=95", "tested_mw=9.5", "rating_tests 2 tested_mw scale 95")]
    [InlineData("rating_tests", "tested_mw=95", "outage_mw=5000", "rating_tests 2 outage_mw scale 5")]
    [InlineData("accreditation", "stage=", "ucap_factor=0.008", "accreditation 2 ucap_factor range 0.8")]
    [InlineData("accreditation", "stage=", "eford=0.95", "accreditation 2 eford range 0.05")]
    [InlineData("years", "", "fpr=0.09", "years 2 fpr range 1.09")]
    [InlineData("obligations", "", "ucap_mw=100000", "obligations 2 ucap_mw range 100")]
    public async Task A_number_in_another_unit_or_scale_is_put_right(
        string table,
        string row,
        string slip,
        string warning
    ) => Assert.Contains(warning, (await Mill.Tested().Change(table, row, slip).ReportOf()).Warnings);

    [Fact]
    public async Task A_reduction_in_kW_is_held_against_its_registration()
    {
        var report = await Mill.Demand(10, (6, 5000), (4, 4)).ReportOf();
        Assert.Equal(["load_tests 2 reduction_mw scale 5"], report.Warnings);
        Assert.Contains("the 6 MW nominated by R1. Likely cause: kW in place of MW", report.Run.Errors);
    }

    [Fact]
    public async Task A_low_test_with_an_outage_is_no_slip() =>
        Assert.Empty(
            (await Mill.Tested().Change("rating_tests", "tested_mw=95", "tested_mw=5 outage_mw=90").ReportOf()).Warnings
        );

    [Fact]
    public async Task Hours_in_kW_are_named_once()
    {
        var report = await Mill.Demand(10, (10, 10))
            .Add("sites", "site=R1 delivery_year=$year peak_load_mw=12")
            .Add(
                "meter_readings",
                "site=R1 time=2025-08-01T14:00 metered_mw=2000",
                "site=R1 time=2025-08-01T15:00 metered_mw=3000"
            )
            .ReportOf();
        Assert.Equal(["meter_readings 2 metered_mw scale 2"], report.Warnings);
        Assert.Contains("2 hours are like this", report.Run.Errors);
    }

    [Fact]
    public async Task A_row_under_a_second_id_is_named_with_the_first()
    {
        var report = await Mill.Tested()
            .Add("commitments", "id=TWICE resource=MILL seller=ACME delivery_year=$year auction=BRA ucap_mw=80")
            .ReportOf();
        Assert.Equal(["commitments 3 id repeat"], report.Warnings);
        Assert.Matches(@"TWICE says all that MILL-ACME does \(.*commitments.csv, line 2\)", report.Run.Errors);
    }

    [Fact]
    public async Task Registrations_of_one_size_are_a_repeat_only_where_the_ICAP_needs_fewer()
    {
        Assert.Empty((await Mill.Demand(10, (5, 5), (5, 5)).ReportOf()).Warnings);
        Assert.Equal(
            ["registrations 3 registration repeat"],
            (await Mill.Demand(10, (10, 5), (10, 5)).ReportOf()).Warnings
        );
    }

    [Theory]
    [InlineData("Acme")]
    [InlineData("ACNE")]
    [InlineData("ACME.")]
    public async Task A_misspelt_seller_is_named_with_the_right_one(string typed)
    {
        var market = Mill.Tested().Change("commitments", "", $"seller={typed}");
        var report = await market.ReportOf(0, "--seller", "ACME");
        Assert.Equal(["commitments 2 seller name ACME"], report.Warnings);
        Assert.Matches($"'{typed}' differs only by .* from 'ACME'", report.Run.Errors);
    }

    [Fact]
    public async Task A_seller_one_digit_off_is_named_where_it_cleared_on_the_others_resource()
    {
        var market = new Scenario(2025).Unit("W", 10, 5, seller: "S01").Change("commitments", "", "seller=S02");
        Assert.Equal(["commitments 2 seller name S01"], (await market.ReportOf(3)).Warnings);
    }

    [Theory]
    [InlineData("BRA", "bra", true)]
    [InlineData("CITYLIGHT", "CITY LIGHT", true)]
    [InlineData("NORTHGEN", "NORHTGEN", true)]
    [InlineData("NORTHGEN", "NORTGEN", true)]
    [InlineData("S001", "SO01", true)]
    [InlineData("S001", "S002", false)]
    [InlineData("S001", "S001-B", false)]
    [InlineData("LSE-A", "LSE-B", false)]
    [InlineData("SellerA", "SellerB", false)]
    [InlineData("1IA", "3IA", false)]
    [InlineData("NORTHGEN", "SOUTHGEN", false)]
    public void Names_are_near_unless_a_label_tells_them_apart(string one, string other, bool isSlip) =>
        Assert.Equal(isSlip, new Spelling(one).IsSlipFor(new Spelling(other)));

    [Fact]
    public async Task A_row_in_a_year_that_cannot_use_it_is_given_the_nearest_that_can()
    {
        var report = await Mill.Tested()
            .Add("rating_tests", "resource=MILL date=2026-07-20 tested_mw=100")
            .Add("prices", "delivery_year=2026/2027 auction=BRA lda=EMAAC price=300")
            .Add("prices", "delivery_year=2024/2025 auction=BRA lda=RTO price=30")
            .ReportOf();
        Assert.Equal(
            ["prices 3 delivery_year unused 2025/2026", "rating_tests 4 date unused 2025-07-20"],
            report.Warnings
        );
    }

    [Theory]
    [InlineData("settle $case --out $out")]
    [InlineData("validate $case")]
    [InlineData("compare $case")]
    [InlineData("credits $case --out $out")]
    [InlineData("explain $case --seller ACME")]
    [InlineData("advise $case --seller ACME --today 2025-07-01")]
    [InlineData("diff $case $case")]
    [InlineData("serve $case")]
    public async Task Strict_makes_a_warning_an_error_and_nothing_is_written(string line)
    {
        using var scratch = new Scratch();
        Mill.Tested()
            .Change("prices", "", "price=8.21")
            .Add("posted_totals", "date=2025-07-01 charge=deficiency amount=1000 rto_ucap_mw=135000")
            .WriteTo(scratch["case"]);
        var words = line.Split(' ').Select(word => word.StartsWith('$') ? scratch[word[1..]] : word);
        var run = await Run.Of([.. words, "--strict"]);
        Assert.Equal(2, run.Status);
        Assert.Matches("error: .*prices.csv, line 2, column price: 8.21 is outside", run.Errors);
        Assert.False(Path.Exists(scratch["out"]));
    }

    [Fact]
    public async Task The_changes_of_a_what_if_are_checked_and_its_JSON_has_the_warning()
    {
        using var scratch = new Scratch();
        Mill.Tested().WriteTo(scratch["case"]);
        new Scenario(2025).Change("prices", "", "price=8.21").WriteTo(scratch["changes"]);
        var run = await Run.Of("what-if", scratch["case"], "--changes", scratch["changes"], "--json");
        Assert.Equal("269.92", (string)Assert.Single(JsonNode.Parse(run.Output)["warnings"].AsArray())["likelyValue"]);
    }
}
