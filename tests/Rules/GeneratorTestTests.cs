using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>G has 100 MW of ICAP and a factor of 0.8, and has sold all 80 MW.</summary>
public class GeneratorTestTests
{
    private static Scenario Market(int year, string type = "unlimited") =>
        new Scenario(year).Unit("G", 100, 80, type, factor: 0.8m);

    private static string[] Mw(Run run, params string[] days) =>
        [
            .. days.Select(day =>
                string.Join(' ', run.Show("charges", "mw", row => row["date"] == day && row["charge"] == "rating_test"))
            ),
        ];

    [Fact]
    public async Task From_2025_summer_months_take_the_summer_test_and_winter_months_the_winter_test() =>
        Assert.Equal(
            ["8", "8", "4", "4", "8"],
            Mw(
                await Market(2025).Tested("G", 90, 95).Settle(),
                "2025-06-01",
                "2025-10-31",
                "2025-11-01",
                "2026-04-30",
                "2026-05-01"
            )
        );

    [Theory]
    [InlineData(90, 95, "8", "8")]
    [InlineData(95, 90, "4", "8")]
    [InlineData(100, 90, "", "8")]
    public async Task Through_2024_December_to_May_carry_the_greater_of_the_two_shortfalls(
        int summer,
        int winter,
        string toNovember,
        string fromDecember
    ) =>
        Assert.Equal(
            [toNovember, toNovember, fromDecember, fromDecember],
            Mw(
                await Market(2024).Tested("G", summer, winter).Settle(),
                "2024-06-01",
                "2024-11-30",
                "2024-12-01",
                "2025-05-31"
            )
        );

    [Fact]
    public async Task A_seasons_rating_is_its_best_test_with_the_approved_outage_added()
    {
        var run = await Market(2027)
            .Add(
                "rating_tests",
                "resource=G date=2027-06-01 tested_mw=94",
                "resource=G date=2027-08-31 tested_mw=90 outage_mw=5",
                "resource=G date=2027-08-31 tested_mw=10",
                "resource=G date=2027-12-01 tested_mw=50",
                "resource=G date=2028-02-29 tested_mw=99"
            )
            .Settle();
        Assert.Equal(["4", "0.8"], Mw(run, "2027-06-01", "2027-11-01"));
    }

    [Theory]
    [InlineData("2025-09-01")]
    [InlineData("2025-11-30")]
    [InlineData("2026-03-01")]
    [InlineData("2026-05-31")]
    public async Task A_test_outside_the_windows_must_name_its_season(string day) =>
        Assert.Contains(
            $"rating_tests.csv, line 4, column season: {day} is outside the test windows",
            (
                await Market(2025)
                    .Tested("G", 90, 100)
                    .Add("rating_tests", $"resource=G date={day} tested_mw=100")
                    .Settle(2)
            ).Errors
        );

    [Fact]
    public async Task An_out_of_period_test_counts_from_its_own_date() =>
        Assert.Equal(
            ["8", "", ""],
            Mw(
                await Market(2025)
                    .Tested("G", 90, 100)
                    .Add("rating_tests", "resource=G date=2025-09-15 tested_mw=100 season=summer")
                    .Settle(),
                "2025-09-14",
                "2025-09-15",
                "2026-05-01"
            )
        );

    [Fact]
    public async Task Through_2024_an_out_of_period_test_counts_from_its_own_date_to_the_end_of_the_year() =>
        Assert.Equal(
            ["8", "4", "4"],
            Mw(
                await Market(2024)
                    .Tested("G", 90, 100)
                    .Add("rating_tests", "resource=G date=2024-09-15 tested_mw=95 season=summer")
                    .Settle(),
                "2024-09-14",
                "2024-09-15",
                "2025-01-01"
            )
        );

    // At 100 MW of ICAP, 181 winter days average 49.589041 MW, and 184 summer days 50.410959 MW.
    [Theory]
    [InlineData("winter", "2025-01-15", "", "7.671233")]
    [InlineData("summer", "2024-07-15", "8.328767", "8.328767")]
    public async Task Through_2024_a_seasonal_product_needs_only_its_own_seasons_test(
        string product,
        string day,
        string inNovember,
        string inMay
    )
    {
        var market = Market(2024).Change("commitments", "", $"product={product}");
        Assert.Contains($"no {product} test", (await market.Settle(3)).Files["gaps.csv"]);
        Assert.Equal(
            [inNovember, inMay],
            Mw(
                await market.Add("rating_tests", $"resource=G date={day} tested_mw=40").Settle(),
                "2024-11-30",
                "2025-05-31"
            )
        );
    }

    [Fact]
    public async Task Hydropower_with_storage_tests_once_for_both_seasons() =>
        Assert.Equal(
            ["8", "8"],
            Mw(
                await Market(2025, "hydro_storage")
                    .Add("rating_tests", "resource=G date=2025-10-10 tested_mw=90")
                    .Settle(),
                "2025-06-01",
                "2026-01-01"
            )
        );

    [Theory]
    [InlineData(2025, "")]
    [InlineData(2024, "8")]
    public async Task A_waived_season_has_no_shortfall_of_its_own(int year, string inJanuary) =>
        Assert.Equal(
            [inJanuary],
            Mw(
                await Market(year)
                    .Tested("G", 90, 50)
                    .Add("test_waivers", "resource=G delivery_year=$year season=winter")
                    .Settle(),
                $"{year + 1}-01-01"
            )
        );

    [Fact]
    public async Task A_variable_resource_takes_no_test() =>
        Assert.Empty((await Market(2025, "variable").Tested("G", 1, 1).Settle()).Rows("charges"));

    [Theory]
    [InlineData(2024)]
    [InlineData(2025)]
    public async Task MW_under_the_deficiency_charge_are_not_also_under_the_rating_test_charge(int year)
    {
        var run = await Market(year)
            .Tested("G", 90, 100)
            .Derate("G", $"{year}-07-01", $"{year}-07-01", 96)
            .Derate("G", $"{year}-07-02", $"{year}-07-02", 80)
            .Settle();
        Assert.Equal(
            ["deficiency S1 G rpm 3.2 240 768.00", "rating_test S1 G rpm 4.8 240 1152.00"],
            run.On($"{year}-07-01")
        );
        Assert.Equal(["deficiency S1 G rpm 16 240 3840.00"], run.On($"{year}-07-02"));
    }

    [Theory]
    [InlineData(2024)]
    [InlineData(2025)]
    public async Task A_shared_units_shortfall_is_split_pro_rata_and_FRR_pays_120_percent_of_its_zones_price(int year)
    {
        var run = await Market(year)
            .Owner("G", "S2", 50, 0)
            .Change("capacity", "seller=S2", "frr_mw=50 frr_zone=DOM")
            .Tested("G", 120, 150)
            .Add("prices", "delivery_year=$year auction=BRA lda=DOM price=50")
            .Settle();
        Assert.Equal(
            ["rating_test S1 G rpm 16 240 3840.00", "rating_test S2 G frr 8 60 480.00"],
            run.On($"{year}-06-01")
        );
    }

    [Fact]
    public async Task Through_2024_the_average_commitment_is_charged_even_on_days_without_MW_in_force()
    {
        // 184 of 365 days at 100 MW of ICAP average 50.410959 MW.
        var run = await Market(2024).Change("commitments", "", "product=summer").Tested("G", 50, 100).Settle();
        Assert.Equal(["rating_test S1 G rpm 0.328767 240 78.90"], run.On("2025-01-01"));
    }

    [Fact]
    public async Task A_failed_operational_test_charges_all_that_is_not_already_short_and_no_rating_test()
    {
        var run = await Market(2025)
            .Tested("G", 90, 90)
            .Change("capacity", "", "frr_mw=10")
            .Add("operational_failures", "resource=G start=2025-07-01 end=2025-07-02")
            .Settle();
        Assert.Equal(
            [
                "deficiency S1 G rpm 8 240 1920.00",
                "operational_test S1 G frr 8 240 1920.00",
                "operational_test S1 G rpm 72 240 17280.00",
            ],
            run.On("2025-07-02")
        );
        Assert.Equal(["0.8 7.2", "0.8 7.2"], Mw(run, "2025-06-30", "2025-07-03"));
    }

    [Fact]
    public async Task The_operational_test_begins_with_2025()
    {
        var run = await Market(2024)
            .Tested("G", 100, 100)
            .Add("operational_failures", "resource=G start=2025-05-31 end=2025-05-31")
            .Settle();
        Assert.Empty(run.Rows("charges"));
        Assert.Contains("warning: operational_failures.csv, line 2, column start", run.Errors);
    }

    [Theory]
    [InlineData(2024)]
    [InlineData(2025)]
    public async Task With_a_factor_of_zero_the_whole_commitment_is_a_deficiency(int year) =>
        Assert.Equal(
            ["deficiency S1 G rpm 80 240 19200.00"],
            (await Market(year).Change("accreditation", "", "ucap_factor=0").Tested("G", 1, 1).Settle()).On(
                $"{year}-06-01"
            )
        );
}
