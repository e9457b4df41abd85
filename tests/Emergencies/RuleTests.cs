using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

/// <summary>The rules that no worked case shows.</summary>
public class RuleTests
{
    /// <summary>EMAAC's Net CONE is $720, the RTO's $360 and the auction's price $200. 2023/2024 has 366 days.</summary>
    [Theory]
    [InlineData(2023, "732.000000", "39528000.00")]
    [InlineData(2024, "730.000000", "39420000.00")]
    [InlineData(2025, "730.000000", "10950000.00")]
    [InlineData(2026, "365.000000", "10950000.00")]
    public async Task The_rate_and_the_limit_follow_the_year(int year, string rate, string limit)
    {
        var storm = new Scenario(year)
            .Unit("G1", 100, 100)
            .Add(
                "lda_parameters",
                "delivery_year=$year lda=RTO net_cone_icap=360",
                "delivery_year=$year lda=EMAAC net_cone_icap=720"
            )
            .Add("emergencies", $"area=PECO start={year}-12-23T18:00 end={year}-12-23T18:05")
            .Add("performance", $"resource=G1 start={year}-12-23T18:00 mw=0");
        await using var loaded = await Loaded.OfAsync(storm);

        var lines = await loaded.Market.Allocation.ListPerformanceLinesAsync(new ListRequest(), loaded.Market.Options);
        var limits = await loaded.Market.Charges.ListStopLossesAsync(new ListRequest(), loaded.Market.Options);

        Assert.Equal(rate, lines.Lines.Single().Rate);
        Assert.Equal(limit, limits.StopLosses.Single().Limit);
    }

    [Theory]
    [InlineData("2027-05-31T23:55", false)]
    [InlineData("2027-06-01T00:00", true)]
    public void Demand_answers_at_all_hours_from_2027(string time, bool isAvailable) =>
        Assert.Equal(isAvailable, Performers.IsDemandAvailable(Product.Cp, TimeMark.Parse(time)));

    [Fact]
    public async Task A_resource_whose_zone_alone_lies_in_the_area_is_assessed()
    {
        var storm = OneShortOneLong()
            .Change("emergencies", "", "area=PECO")
            .Change("resources", "", "lda=EMAAC zone=PECO");

        Assert.Equal(4, (await storm.Settle()).Lines().Length);
    }

    [Fact]
    public async Task A_tie_for_a_cent_goes_to_the_lower_party_and_then_to_its_net_imports()
    {
        var storm = TwoIntervals()
            .Unit("G1", 100, 100)
            .Unit("G2", 10, 0, seller: "S2")
            .Unit("G3", 10, 0, seller: "S3")
            .Add(
                "performance",
                $"resource=G1 {Throughout} mw=98",
                $"resource=G2 {Throughout} mw=1",
                $"resource=G3 {Throughout} mw=1"
            )
            .Add("net_imports", $"party=S2 {Throughout} mw=1", $"party=S3 {Throughout} mw=-4");

        Assert.Equal(
            ["18:00 S1 G1 2 0 730 0", "18:00 S2  0 1 0 243.34", "18:00 S2 G2 0 1 0 243.33", "18:00 S3 G3 0 1 0 243.33"],
            (await storm.Settle()).Lines()[..4]
        );
    }

    /// <summary>P1's 10 minutes of dispatch turn an hourly reduction of 12 - 11 = 1 into 6, from its summer peak load.</summary>
    [Fact]
    public async Task Price_responsive_demand_is_netted_apart_and_has_neither_a_winter_peak_nor_a_30_minute_rule()
    {
        var storm = TwoIntervals()
            .Demand("D1", "S1")
            .Demand("P1", "S1", "price_responsive_demand")
            .Add("performance", $"resource=D1 {Throughout} mw=15")
            .Add(
                "sites",
                "site=a delivery_year=$year registration=P1-R method=firm_service_level peak_load_mw=12 loss_factor=1"
            )
            .Add("dispatches", $"registration=P1-R {Throughout}")
            .Add("meter_readings", $"site=a time={First} metered_mw=11");

        Assert.Equal(["18:00 S1 D1 0 5 0 1460", "18:00 S1 P1 4 0 1460 0"], (await storm.Settle()).Lines()[..2]);
    }

    [Fact]
    public async Task A_dispatch_without_its_meter_reading_is_a_gap()
    {
        var storm = TwoIntervals()
            .Demand("D1", "S1")
            .Add(
                "sites",
                "site=a delivery_year=$year registration=D1-R method=firm_service_level winter_peak_load_mw=12 weather_factor=1 loss_factor=1"
            )
            .Add("dispatches", $"registration=D1-R start={First} end=2025-12-23T19:00")
            .Add("meter_readings", $"site=a time={First} minutes=5 metered_mw=4");

        var run = await storm.Settle(3);

        Assert.Equal(["18:00 S1 D1 2 0 730 0"], run.Lines());
        Assert.Contains("Supply the metered_mw of a for the interval", run.Rows("gaps").Single()["message"]);
    }

    /// <summary>The first hour's readings average 6.5 and the second's is 4, so the reduction is 12 - 5.25.</summary>
    [Fact]
    public async Task A_load_test_takes_the_mean_of_an_hours_five_minute_readings()
    {
        var fiveMinutes = Enumerable
            .Range(0, 12)
            .Select(i => $"site=a time=2025-07-15T14:{i * 5:00} minutes=5 metered_mw={i + 1}");
        var tested = new Scenario(2025)
            .Demand("D1", "S1")
            .Change("registrations", "", "waived=false")
            .Add(
                "sites",
                "site=a delivery_year=$year registration=D1-R method=firm_service_level peak_load_mw=12 loss_factor=1"
            )
            .Add("load_tests", "registration=D1-R date=2025-07-15 start_time=14:00")
            .Add("meter_readings", [.. fiveMinutes, "site=a time=2025-07-15T15:00 metered_mw=4"]);

        Assert.Equal(["6.75"], (await tested.Settle()).Show("compliance", "reduction_mw"));
    }

    /// <summary>10 MW x 372 intervals x 0.00139 is 5.1708 MW.</summary>
    [Fact]
    public async Task A_physical_addition_is_capped_at_half_of_the_plan()
    {
        const string Span = $"start={First} end=2025-12-25T01:00";
        var storm = TwoIntervals()
            .Change("emergencies", "", Span)
            .Unit("G1", 10, 0)
            .Change("capacity", "", "frr_mw=10")
            .Add("frr_elections", "seller=S1 delivery_year=$year assessment=physical")
            .Add("posted_intervals", $"{Span} balancing_ratio=1")
            .Add("performance", $"resource=G1 {Span} mw=0");

        var run = await storm.Settle();

        Assert.Equal(["S1 2025/2026 5"], run.Show("frr_additions", "seller delivery_year mw"));
        Assert.Empty(run.Rows("bill"));
    }

    [Fact]
    public async Task An_emergency_over_the_end_of_a_year_is_assessed_and_billed_in_each()
    {
        const string Span = "start=2026-05-31T23:55 end=2026-06-01T00:05";
        var storm = TwoIntervals()
            .Change("emergencies", "", Span)
            .Unit("G1", 100, 100)
            .Change("capacity", "", "end=2027-05-31")
            .Add("prices", "delivery_year=2026/2027 auction=BRA lda=RTO price=200")
            .Add("accreditation", "resource=G1 delivery_year=2026/2027 ucap_factor=1")
            .Add("commitments", "id=C2 resource=G1 seller=S1 delivery_year=2026/2027 auction=BRA ucap_mw=90")
            .Add("lda_parameters", "delivery_year=2026/2027 lda=RTO net_cone_icap=720")
            .Add("posted_intervals", $"{Span} balancing_ratio=1")
            .Add("performance", $"resource=G1 {Span} mw=81");

        var run = await storm.Settle();

        Assert.Equal(["23:55 S1 G1 19 0 6935 0", "00:00 S1 G1 9 0 6570 0"], run.Lines());
        Assert.Equal(["2026-08 6935.00", "2026-09 730.00"], run.Show("bill", "month amount")[..2]);
    }

    [Fact]
    public async Task A_retroactive_request_follows_the_emergency_and_the_readings_as_they_come()
    {
        var storm = OneShortOneLong()
            .Drop("emergencies")
            .Unit("G3", 50, 0)
            .Add("rules", "retroactive_replacement=manual18")
            .Add(
                "replacements",
                "id=R1 seller=S1 resource=G1 source_type=resource source=G3 ucap_mw=30 start=2025-12-23 end=2025-12-23 submitted=2025-12-24"
            );
        await using var loaded = await Loaded.OfAsync(storm);
        Assert.Equal(Verdict.Rejected, await StatusAsync());

        await loaded.SubmitAsync(
            new Fact
            {
                Emergencies = new()
                {
                    Area = "RTO",
                    Start = First,
                    End = End,
                },
            }
        );
        Assert.Equal(Verdict.Waiting, await StatusAsync());

        await loaded.SubmitAsync(Reading("G3", First, "45"), Reading("G3", Second, "29"));
        Assert.Equal(Verdict.Rejected, await StatusAsync());

        var mended = new WhatIfRequest { Facts = { Reading("G3", Second, "30") } };
        var comparison = await loaded.Insight.WhatIfAsync(mended, loaded.Market.Options);
        Assert.Contains(Verdict.Accepted, comparison.Verdicts.Single().ToString());

        await loaded.SubmitAsync(mended.Facts);
        Assert.Equal(Verdict.Accepted, await StatusAsync());

        async Task<string> StatusAsync() => (await loaded.SettlementAsync()).Verdicts.Single().Status;
    }
}
