using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>G owes 10 MW and H has 10 to spare. Each test changes one thing about a request that would be accepted.</summary>
public class ReplacementTests
{
    private static Scenario Market(
        string request = "",
        int year = 2025,
        string replaced = "variable",
        string source = "variable"
    ) =>
        new Scenario(year)
            .Unit("G", 10, 10, replaced)
            .Unit("H", 10, 0, source)
            .Add(
                "registrations",
                "registration=g resource=G delivery_year=$year nominated_mw=1 waived=true",
                "registration=h resource=H delivery_year=$year nominated_mw=1 waived=true"
            )
            .Add(
                "replacements",
                $"id=R seller=S1 resource=G source_type=resource source=H ucap_mw=10 start={year}-07-01 end={year + 1}-05-31 submitted={year}-06-15 {request}"
            );

    private static Task<string> Reasons(Scenario market) => market.Reasons();

    [Theory]
    [InlineData("", "")]
    [InlineData("start=2026-05-31", "")]
    [InlineData("end=2026-06-01", "dates")]
    [InlineData("end=2025-06-30", "dates")]
    [InlineData("end=", "dates")]
    [InlineData("start=", "dates")]
    public async Task Dates_are_given_in_order_in_one_delivery_year(string request, string reasons) =>
        Assert.Equal(reasons, await Reasons(Market(request)));

    [Theory]
    [InlineData("source=G", "same_resource")]
    [InlineData("source=G approved=true", "")]
    public async Task A_resource_cannot_replace_itself_though_an_approval_stands(string request, string reasons) =>
        Assert.Equal(reasons, await Reasons(Market(request).Change("capacity", "resource=G", "icap_mw=20")));

    [Fact]
    public async Task Price_responsive_demand_is_never_replaced() =>
        Assert.Equal("price_responsive_demand", await Reasons(Market(replaced: "price_responsive_demand")));

    [Theory]
    [InlineData("2025-06-30T23:59:59", "")]
    [InlineData("2025-07-01T03:59:59Z", "")]
    [InlineData("2025-07-01T04:00:00Z", "late")]
    [InlineData("2025-07-01", "late")]
    public async Task A_request_is_submitted_before_its_first_Eastern_day(string submitted, string reasons) =>
        Assert.Equal(reasons, await Reasons(Market($"submitted={submitted}")));

    [Theory]
    [InlineData("2025-07-01", "2025-07-07", "2025-07-08")] // Independence Day, then a weekend
    [InlineData("2025-08-29", "2025-09-04", "2025-09-05")] // Labor Day
    [InlineData("2025-11-26", "2025-12-02", "2025-12-03")] // Thanksgiving
    [InlineData("2026-05-22", "2026-05-28", "2026-05-29")] // Memorial Day
    [InlineData("2022-12-30", "2023-01-05", "2023-01-06")] // New Year's Day on a Sunday moves to Monday
    [InlineData("2021-12-22", "2021-12-27", "2021-12-28")] // Christmas on a Saturday does not move
    public async Task A_retroactive_request_has_three_business_days(string start, string lastDay, string tooLate)
    {
        Assert.Equal(("", "late"), (await Reasons(Retroactive(lastDay)), await Reasons(Retroactive(tooLate))));

        Scenario Retroactive(string submitted) =>
            Market(
                    $"start={start} submitted={submitted}",
                    Capsettle.Market.DeliveryYear.Of(DateOnly.Parse(start)).StartYear
                )
                .Add("intervals", $"resource=G date={start}", $"resource=H date={start}");
    }

    [Theory]
    [InlineData("", new[] { "" })]
    [InlineData("", new[] { "start_time=14:00 end_time=15:00", "start_time=15:00 end_time=16:00" })]
    [InlineData("late", new[] { "start_time=14:00 end_time=15:00", "start_time=15:05 end_time=16:00" })]
    [InlineData("late", new string[0])]
    public async Task A_retroactive_source_was_in_all_of_the_Performance_Assessment_Intervals(
        string reasons,
        string[] sourceTimes
    )
    {
        var market = Market("submitted=2025-07-02")
            .Add(
                "intervals",
                [
                    "resource=G date=2025-07-01 start_time=14:00 end_time=16:00",
                    .. sourceTimes.Select(times => $"resource=H date=2025-07-01 {times}"),
                ]
            );
        Assert.Equal(reasons, await Reasons(market));
    }

    [Fact]
    public async Task A_source_with_times_does_not_cover_a_replaced_resource_without_them()
    {
        var run = await Market("submitted=2025-07-02")
            .Add(
                "intervals",
                "resource=G date=2025-07-01",
                "resource=H date=2025-07-01 start_time=14:00 end_time=16:00"
            )
            .Settle();
        Assert.Matches(
            "^late .*G's row in intervals stands for the whole day: give its times",
            run.Show("rejected", "reason message").Single()
        );
    }

    [Fact]
    public async Task A_buy_bid_is_no_retroactive_source() =>
        Assert.Equal(
            "late",
            await Reasons(
                Market("submitted=2025-07-02 source_type=buy_bid source=B")
                    .Add("intervals", "resource=G date=2025-07-01")
                    .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=10")
            )
        );

    [Theory]
    [InlineData("submitted=2024-11-29", "variable", "early")]
    [InlineData("submitted=2024-11-30", "variable", "")]
    [InlineData("submitted=2024-11-29 early_reason=deactivation", "variable", "")]
    [InlineData("submitted=2024-11-29 early_reason=whim", "variable", "early")]
    [InlineData("submitted=2024-11-29", "demand", "")]
    public async Task Before_30_November_a_request_needs_a_reason_unless_no_outage_rate_affects_the_source(
        string request,
        string source,
        string reasons
    ) => Assert.Equal(reasons, await Reasons(Market(request, source: source)));

    [Theory]
    [InlineData("end=2026-07-01", "dates")]
    [InlineData("start= end=", "dates")]
    [InlineData("end=2025-06-30", "dates sub_account")]
    public async Task A_seller_that_owns_the_source_in_the_next_year_is_a_stranger_only_to_a_request_of_this_one(
        string request,
        string reasons
    )
    {
        var market = Market(request)
            .Change("capacity", "resource=H", "seller=S2")
            .Add("capacity", "resource=H seller=S1 start=2026-06-01 end=2027-05-31 icap_mw=10");
        Assert.Equal(reasons, await Reasons(market));
    }

    [Fact]
    public async Task The_sellers_own_sub_account_holds_the_source()
    {
        Assert.Equal("sub_account unavailable", await Reasons(Market().Change("capacity", "resource=H", "seller=S2")));
        Assert.Equal(
            "sub_account",
            await Reasons(
                Market("source_type=buy_bid source=B")
                    .Add("buy_bids", "id=B seller=S2 delivery_year=$year lda=PECO ucap_mw=10")
            )
        );
        Assert.Equal(
            "sub_account",
            await Reasons(
                Market("source_type=locational_ucap source=U")
                    .Add("locational_ucap", "id=U resource=H seller=S1 buyer=S2 ucap_mw=10 $all")
            )
        );
    }

    [Theory]
    [InlineData("EMAAC", "PSNORTH", "")]
    [InlineData("PS", "EMAAC", "location")]
    [InlineData("PECO", "PS", "location")]
    public async Task The_source_lies_in_the_replaced_resources_LDA(string replaced, string source, string reasons) =>
        Assert.Equal(
            reasons,
            await Reasons(
                Market()
                    .Change("resources", "resource=G", $"lda={replaced}")
                    .Change("resources", "resource=H", $"lda={source}")
            )
        );

    [Theory]
    [InlineData("cp", "cp")]
    [InlineData("summer", "summer cp")]
    [InlineData("winter", "winter cp")]
    [InlineData("annual", "annual cp")]
    [InlineData("extended_summer", "extended_summer annual cp")]
    [InlineData("limited", "limited extended_summer annual cp")]
    [InlineData("base_generation", "base_generation cp")]
    [InlineData("base_dr_ee", "base_dr_ee base_generation cp")]
    public async Task A_product_is_replaced_by_one_at_least_as_available(string commitment, string allowed)
    {
        foreach (var source in "cp summer winter annual extended_summer limited base_generation base_dr_ee".Split(' '))
        {
            var market = Market($"product={commitment}")
                .Change("commitments", "", $"product={commitment}")
                .Change("resources", "resource=H", $"product={source}");
            Assert.Equal(allowed.Split(' ').Contains(source) ? "" : "product", await Reasons(market));
        }
    }

    [Theory]
    [InlineData("transmission_upgrade")]
    [InlineData("price_responsive_demand")]
    public async Task An_upgrade_or_price_responsive_demand_is_no_source(string source) =>
        Assert.Equal("product", await Reasons(Market(source: source)));

    [Theory]
    [InlineData(2018, "variable", "")]
    [InlineData(2019, "variable", "energy_efficiency")]
    [InlineData(2019, "energy_efficiency", "")]
    public async Task From_2019_energy_efficiency_replaces_only_energy_efficiency(
        int year,
        string replaced,
        string reasons
    ) => Assert.Equal(reasons, await Reasons(Market(year: year, replaced: replaced, source: "energy_efficiency")));

    [Theory]
    [InlineData("2026-05-31", "")]
    [InlineData("2026-05-30", "balance_of_year")]
    public async Task A_demand_resource_is_replaced_for_the_balance_of_the_year(string end, string reasons) =>
        Assert.Equal(reasons, await Reasons(Market($"end={end}", replaced: "demand")));

    [Theory]
    [InlineData("start=2025-09-30", "")]
    [InlineData("start=2025-10-01", "demand_window")]
    [InlineData("start=2025-10-01 demonstrated=true", "")]
    public async Task A_demand_source_starts_by_30_September_unless_demonstrated(string request, string reasons) =>
        Assert.Equal(reasons, await Reasons(Market(request, source: "demand")));

    [Fact]
    public async Task A_commitment_is_never_replaced_below_zero_in_its_product()
    {
        Assert.Equal("negative_commitment", await Reasons(Market().Change("commitments", "", "ucap_mw=9.9")));
        Assert.Equal("negative_commitment", await Reasons(Market("product=summer")));
    }

    [Theory]
    [InlineData("cp", "2026-05-31", "unavailable")]
    [InlineData("summer", "2025-10-31", "unavailable")]
    [InlineData("summer", "2025-11-01", "")]
    public async Task The_source_is_available_on_every_day_that_the_product_is_in_force(
        string product,
        string shortDay,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Reasons(
                Market($"product={product}")
                    .Change("commitments", "", $"product={product}")
                    .Derate("H", shortDay, shortDay, 9.9m)
            )
        );

    [Theory]
    [InlineData("id=A submitted=2025-06-16", "A")]
    [InlineData("id=Z submitted=2025-06-14", "R")]
    [InlineData("id=A", "R")]
    [InlineData("id=Z submitted=2025-08-01 approved=true", "R")]
    public async Task Approved_replacements_count_first_and_the_rest_by_submission_then_id(string rival, string loser)
    {
        var market = Market()
            .Unit("F", 10, 10)
            .Add(
                "replacements",
                $"seller=S1 resource=F source_type=resource source=H ucap_mw=1 start=2025-07-01 end=2025-07-01 submitted=2025-06-15 {rival}"
            );
        Assert.Equal([$"{loser} unavailable"], (await market.Settle()).Show("rejected", "id reason"));
    }

    [Theory]
    [InlineData("submitted=2024-11-29 early_reason=delay", "recommitment")]
    [InlineData("submitted=2024-11-30 early_reason=delay", "")]
    public async Task A_generator_replaced_early_is_no_source_again_that_year(string first, string reasons)
    {
        var market = Market(first)
            .Unit("F", 10, 10)
            .Add(
                "replacements",
                "id=back seller=S1 resource=F source_type=resource source=G ucap_mw=1 start=2025-08-01 end=2025-08-31 submitted=2025-06-15"
            );
        Assert.Equal(reasons, await Reasons(market));
    }

    [Fact]
    public async Task A_rejection_names_every_rule_broken()
    {
        var market = Market(
                "submitted=2025-10-01 start=2025-10-01 end=2025-10-02 ucap_mw=11",
                replaced: "demand",
                source: "demand"
            )
            .Change("resources", "resource=H", "lda=DOM product=summer");
        Assert.Equal(
            "balance_of_year demand_window late location negative_commitment product unavailable",
            await Reasons(market)
        );
    }

    [Fact]
    public async Task Locational_UCAP_is_used_up_day_by_day_and_only_within_its_dates()
    {
        var market = Market("source_type=locational_ucap source=U end=2025-07-31")
            .Add("locational_ucap", "id=U resource=H seller=S1 buyer=S1 ucap_mw=10 start=2025-07-01 end=2025-08-31");
        foreach (
            var (id, days) in new[]
            {
                ("aug", "start=2025-08-01 end=2025-08-31"),
                ("twice", "start=2025-07-31 end=2025-07-31"),
                ("after", "start=2025-09-01 end=2025-09-01"),
            }
        )
        {
            market
                .Unit(id, 10, 10)
                .Add(
                    "replacements",
                    $"id={id} seller=S1 resource={id} source_type=locational_ucap source=U ucap_mw=10 submitted=2025-06-16 {days}"
                );
        }

        Assert.Equal(["after unavailable", "twice unavailable"], (await market.Settle()).Show("rejected", "id reason"));
    }

    [Fact]
    public async Task An_approved_replacement_is_not_judged_again_so_it_can_make_its_source_short()
    {
        var run = await Market("approved=true").Derate("H", "2025-08-01", "2025-08-01", 9).Settle();
        Assert.Equal(["2025-08-01 H 1"], run.Show("charges", "date resource mw"));
    }
}
