using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>The three options that judge replacements. G owes 10 MW, and R asks H for them from 1 July.</summary>
public class Manual18OptionTests
{
    private const string Schedule = "delivery_year=$year factor_locked=2025-01-15 third_auction=2025-02-28";

    private static Scenario Market(
        string option,
        string request,
        string replaced = "variable",
        string source = "variable"
    ) =>
        new Scenario(2025)
            .Unit("G", 10, 10, replaced)
            .Unit("H", 20, 0, source)
            .Add("rules", $"{option}=manual18")
            .Add(
                "replacements",
                $"id=R seller=S1 resource=G source_type=resource source=H ucap_mw=10 start=2025-07-01 end=2025-07-31 {request}"
            );

    private static Scenario Import(string submitted, string source = "RTO") =>
        Market("location", $"submitted={submitted}").Change("resources", "resource=H", $"lda={source}");

    private static Scenario Retroactive(string actual, string source = "variable") =>
        Market("retroactive_replacement", "submitted=2025-07-02", source: source)
            .Add("intervals", "resource=G date=2025-07-01", $"resource=H date=2025-07-01 actual_mw={actual}");

    [Theory]
    [InlineData("10", "")]
    [InlineData("9.9", "performance")]
    public async Task A_retroactive_generator_source_is_committed_for_no_more_than_its_actual_performance(
        string actual,
        string reasons
    ) => Assert.Equal(reasons, await Retroactive(actual).Reasons());

    [Theory]
    [InlineData("17", "")]
    [InlineData("16.9", "performance")]
    public async Task The_sources_total_commitment_counts_every_seller_and_FRR(string actual, string reasons) =>
        Assert.Equal(
            reasons,
            await Retroactive(actual).Owner("H", "S2", 10, 4).Change("capacity", "seller=S2", "frr_mw=3").Reasons()
        );

    [Fact]
    public async Task Actual_performance_is_asked_only_of_a_generator_in_a_retroactive_request()
    {
        Assert.Equal("", await Retroactive("0").Change("replacements", "", "submitted=2025-06-30").Reasons());
        Assert.Equal(
            "",
            await Retroactive("", "demand")
                .Add("registrations", "registration=h resource=H delivery_year=$year nominated_mw=1 waived=true")
                .Reasons()
        );
        Assert.Contains("Supply actual_mw in intervals", (await Retroactive("").Settle(3)).Files["gaps.csv"]);
    }

    [Theory]
    [InlineData("2025-02-28", "RTO", "10", "location")]
    [InlineData("2025-03-01", "RTO", "10", "")]
    [InlineData("2025-03-01", "RTO", "9.9", "location")]
    [InlineData("2025-03-01", "PS", "10", "location")]
    public async Task After_the_Third_Incremental_Auction_a_parent_LDA_replaces_a_child_up_to_the_import_capability(
        string submitted,
        string source,
        string mw,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Import(submitted, source)
                .Add("schedule", Schedule)
                .Add("import_capability", $"delivery_year=$year lda=PECO ucap_mw={mw}")
                .Reasons()
        );

    [Theory]
    [InlineData("RTO", "location")]
    [InlineData("MAAC", "")]
    public async Task An_import_draws_on_every_LDA_that_it_enters(string source, string reasons) =>
        Assert.Equal(
            reasons,
            await Import("2025-06-15", source)
                .Add(
                    "import_capability",
                    "delivery_year=$year lda=EMAAC ucap_mw=10",
                    "delivery_year=$year lda=MAAC ucap_mw=0"
                )
                .Reasons()
        );

    [Theory]
    [InlineData("2025-07-31", "location")]
    [InlineData("2025-08-01", "")]
    public async Task Sellers_share_the_import_capability_day_by_day(string day, string reasons) =>
        Assert.Equal(
            reasons,
            await Import("2025-06-15")
                .Add("import_capability", "delivery_year=$year lda=PECO ucap_mw=10")
                .Unit("F", 1, 1, seller: "S2")
                .Add("buy_bids", "id=B seller=S2 delivery_year=$year lda=RTO ucap_mw=1")
                .Add(
                    "replacements",
                    $"id=later seller=S2 resource=F source_type=buy_bid source=B ucap_mw=1 start={day} end={day} submitted=2025-06-16"
                )
                .Reasons()
        );

    [Fact]
    public async Task An_import_waits_for_a_capability_or_an_auction_date_that_is_missing()
    {
        Assert.Contains("in import_capability", (await Import("2025-06-01").Settle(3)).Files["gaps.csv"]);
        Assert.Contains(
            "third_auction in schedule",
            (
                await Import("2025-05-31").Add("import_capability", "delivery_year=$year lda=PECO ucap_mw=10").Settle(3)
            ).Files["gaps.csv"]
        );
    }

    [Theory]
    [InlineData("submitted=2025-01-14 ucap_mw=4", "early")]
    [InlineData("submitted=2025-01-15 ucap_mw=4", "")]
    [InlineData("submitted=2025-01-15 ucap_mw=4.1", "early")]
    [InlineData("submitted=2025-01-15 ucap_mw=4 end=2025-08-01", "early")]
    [InlineData("submitted=2025-02-28", "early")]
    [InlineData("submitted=2025-03-01", "")]
    [InlineData("submitted=2025-02-28 early_reason=deactivation", "")]
    [InlineData("submitted=2024-01-01 early_reason=status_removal", "")]
    [InlineData("submitted=2024-01-01 early_reason=external_sale", "")]
    public async Task From_the_lock_to_the_Third_Incremental_Auction_a_generator_is_replaced_only_up_to_its_shortage(
        string request,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Market("early_replacement", request)
                .Derate("G", "2025-07-01", "2025-07-31", 6)
                .Add("schedule", Schedule)
                .Reasons()
        );

    [Fact]
    public async Task Only_a_generator_is_held_to_its_shortage() =>
        Assert.Equal(
            "",
            await Market("early_replacement", "submitted=2025-01-15", replaced: "energy_efficiency")
                .Add("schedule", Schedule)
                .Reasons()
        );

    [Theory]
    [InlineData("early_replacement", "source_type=buy_bid source=B", "early")]
    [InlineData("location", "source_type=buy_bid source=B", "")]
    [InlineData("location", "early_reason=external_sale", "early")]
    public async Task Only_under_the_option_is_no_source_exempt_and_an_external_sale_a_reason(
        string option,
        string request,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Market(option, $"submitted=2024-11-29 {request}")
                .Add("buy_bids", "id=B seller=S1 delivery_year=$year lda=PECO ucap_mw=10")
                .Reasons()
        );

    [Fact]
    public async Task The_auction_date_is_waited_for_only_where_the_verdict_turns_on_it()
    {
        Assert.Equal(
            "",
            await Market("early_replacement", "submitted=2025-02-01")
                .Derate("G", "2025-07-01", "2025-07-31", 0)
                .Reasons()
        );
        Assert.Equal(
            ["G verdict 2025-07-01 2025-07-31", "H verdict 2025-07-01 2025-07-31"],
            (await Market("early_replacement", "submitted=2025-02-01").Settle(3)).Gaps
        );
    }
}
