using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>S1 owns 40 MW of H at a factor of 0.5 and has sold 10, so 20 MW of ICAP are available.</summary>
public class AmendmentTests
{
    private static Scenario Market() => new Scenario(2025).Unit("H", 40, 10, factor: 0.5m);

    private static Scenario Transfer(string cells) =>
        Market()
            .Add(
                "unit_transfers",
                $"id=T resource=H from_seller=S1 to_seller=S2 icap_mw=20 start=2025-07-01 end=2025-07-02 submitted=2025-06-30 {cells}"
            );

    private static Scenario Update(params string[] rows) =>
        Market()
            .Add(
                "frr_updates",
                [
                    .. rows.Select(cells =>
                        $"id=U resource=H seller=S1 frr_mw=5 start=2025-07-01 end=2025-07-02 submitted=2025-06-15 {cells}"
                    ),
                ]
            );

    [Fact]
    public async Task A_unit_specific_transfer_moves_ICAP_and_no_commitment() =>
        Assert.Equal(
            ["S1 2025-06-01 40 10", "S1 2025-07-01 20 10", "S1 2025-07-03 40 10", "S2 2025-07-01 20 0"],
            (await Transfer("").Settle()).Show("positions", "seller start icap_mw commitment_mw")
        );

    [Theory]
    [InlineData("icap_mw=20.1", "unavailable")]
    [InlineData("from_seller=S3", "sub_account unavailable")]
    [InlineData("end=2026-06-01", "dates")]
    [InlineData("submitted=2025-07-01", "late")]
    public async Task A_transfer_is_of_the_senders_available_capacity_and_comes_before_its_first_day(
        string cells,
        string reasons
    ) => Assert.Equal(reasons, await Transfer(cells).Reasons());

    [Theory]
    [InlineData("2025-07-07T23:59", "")]
    [InlineData("2025-07-08", "late")]
    public async Task A_retroactive_transfer_has_the_same_three_business_days(string submitted, string reasons) =>
        Assert.Equal(
            reasons,
            await Transfer($"submitted={submitted}").Add("intervals", "resource=H date=2025-07-01").Reasons()
        );

    [Theory]
    [InlineData("2025-07-03", "2025-07-04", "")]
    [InlineData("2025-07-03", "2025-07-05", "late")]
    [InlineData("2026-07-03", "2025-07-04", "late")]
    public async Task Holidays_that_are_given_replace_NERCs_for_their_delivery_year(
        string holiday,
        string submitted,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Transfer($"start=2025-06-30 submitted={submitted}")
                .Add("intervals", "resource=H date=2025-06-30")
                .Add("holidays", $"date={holiday}")
                .Reasons()
        );

    [Fact]
    public async Task An_approved_transfer_is_not_judged_again_but_cannot_move_more_than_is_owned()
    {
        Assert.Equal(
            ["deficiency S1 H rpm 5 240 1200.00"],
            (await Transfer("icap_mw=30 submitted=2025-09-01").Add("approvals", "id=T").Settle()).On("2025-07-02")
        );
        Assert.Contains(
            "unit_transfers.csv, line 2, column icap_mw: this approved transfer takes S1 past",
            (await Transfer("icap_mw=41 approved=true").Settle(2)).Errors
        );
    }

    [Fact]
    public async Task A_replacement_from_ICAP_that_may_yet_arrive_waits_for_the_transfer()
    {
        var run = await Transfer("")
            .Drop("accreditation")
            .Unit("G", 1, 1, seller: "S2")
            .Add(
                "replacements",
                "id=R seller=S2 resource=G source_type=resource source=H ucap_mw=1 start=2025-07-01 end=2025-07-01 submitted=2025-06-30T12:00"
            )
            .Settle(3);
        Assert.Contains("Replacements: 2 waiting", run.Output);
    }

    [Theory]
    [InlineData("2025-07-01T03:59:59Z", "")]
    [InlineData("2025-07-01T04:00:00Z", "late")]
    public async Task An_FRR_plan_is_updated_only_before_the_delivery_day_begins_even_after_an_assessment(
        string submitted,
        string reasons
    ) =>
        Assert.Equal(
            reasons,
            await Update($"submitted={submitted}").Add("intervals", "resource=H date=2025-07-01").Reasons()
        );

    [Fact]
    public async Task The_FRR_update_submitted_last_stands_whichever_is_approved() =>
        Assert.Equal(
            ["2025-06-01 0", "2025-07-01 5", "2025-07-02 8", "2025-07-03 0"],
            (await Update("", "id=A frr_mw=8 start=2025-07-02 submitted=2025-06-16 approved=true").Settle()).Show(
                "positions",
                "start frr_mw"
            )
        );

    [Fact]
    public async Task Two_kinds_of_request_may_not_share_an_id() =>
        Assert.Contains(
            "frr_updates.csv, line 2, column id: unit_transfers also has T",
            (
                await Transfer("")
                    .Add("frr_updates", "id=T resource=H seller=S1 frr_mw=0 $all submitted=2025-01-01")
                    .Settle(2)
            ).Errors
        );
}
