using Capsettle.Tests.Support;

namespace Capsettle.Tests.Settling;

/// <summary>A seller or an LSE with only its own facts.</summary>
public class AloneTests
{
    private static async Task<Run> Credits(Scenario market)
    {
        using var scratch = new Scratch();
        market.WriteTo(scratch.Path);
        return await Run.Writing("credits", scratch.Path);
    }

    private static Scenario Received(int year, string type = "unlimited") =>
        new Scenario(year)
            .Unit("G", 45, 0, type, seller: "S2")
            .Add("transfers", "id=T resource=G from_seller=S1 to_seller=S2 auction=BRA ucap_mw=50 $all");

    private static Scenario Posted(string cells = "") =>
        new Scenario(2025).Add(
            "posted_totals",
            $"date=2025-07-01 charge=deficiency amount=1000.01 rto_ucap_mw=300 {cells}"
        );

    [Fact]
    public async Task A_seller_settles_its_own_charges_without_credits_or_an_obligation_gap()
    {
        var market = new Scenario(2025).Unit("G", 9, 10).Unit("H", 5, 10, seller: "S2").Drop("obligations");
        var run = await market.Settle(0, "--seller", "S1");
        Assert.Equal(["deficiency S1 G rpm 1 240 240.00"], run.On("2025-06-01"));
        Assert.Equal((0, 0), (run.Rows("credits").Count, run.Gaps.Length));
        Assert.Equal(["RTO obligation"], (await market.Settle(3)).Show("gaps", "subject missing"));
        Assert.Contains("column seller: 'S9' owns and owes nothing", (await market.Settle(2, "--seller", "S9")).Errors);
    }

    [Fact]
    public async Task A_seller_alone_still_has_its_own_gaps() =>
        Assert.Equal(
            ["G factor"],
            (
                await new Scenario(2025).Unit("G", 9, 10, factor: null).Drop("obligations").Settle(3, "--seller", "S1")
            ).Show("gaps", "subject missing")
        );

    [Theory]
    [InlineData(2024)]
    [InlineData(2025)]
    public async Task The_receiver_of_a_transfer_needs_none_of_the_senders_rows(int year)
    {
        var run = await Received(year).Tested("G", 40, 45).Settle(0, "--seller", "S2");
        Assert.Equal(
            ["deficiency S2 G rpm 5 240 1200.00", "rating_test S2 G rpm 5 240 1200.00"],
            run.On($"{year}-06-01")
        );
        Assert.Contains(
            "warning: transfers.csv, line 2, column from_seller: the case lacks what S1 cleared on G",
            run.Errors
        );
    }

    [Fact]
    public async Task A_transfer_is_still_held_against_a_sender_that_is_known_or_in_a_whole_market()
    {
        Assert.Contains(
            "takes S1 past",
            (await Received(2025, "variable").Owner("G", "S1", 49, 49).Settle(2, "--seller", "S2")).Errors
        );
        Assert.Contains("set sender_unknown", (await Received(2025, "variable").Settle(2)).Errors);
        Assert.Equal(
            ["deficiency S2 G rpm 5 240 1200.00"],
            (await Received(2025, "variable").Change("transfers", "", "sender_unknown=yes").Settle()).On("2025-06-01")
        );
    }

    [Theory]
    [InlineData("yes", "1 240 240.00", false)]
    [InlineData("no", "5 240 1200.00", true)]
    public async Task ICAP_bought_from_an_unknown_sender_counts_once_it_is_approved(
        string approved,
        string line,
        bool warns
    )
    {
        var run = await new Scenario(2025)
            .Unit("G", 5, 10, seller: "S2")
            .Add(
                "unit_transfers",
                $"id=U resource=G from_seller=S1 to_seller=S2 icap_mw=4 $all submitted=2025-05-01 approved={approved}"
            )
            .Settle(0, "--seller", "S2");
        Assert.Equal(
            ($"deficiency S2 G rpm {line}", warns),
            (run.On("2025-06-01").Single(), run.Errors.Contains("Mark it approved"))
        );
    }

    [Fact]
    public async Task A_buyer_of_Locational_UCAP_has_none_of_the_gaps_of_the_unit_behind_it()
    {
        var market = new Scenario(2025)
            .Unit("G", 5, 10, seller: "S2")
            .Add("resources", "resource=H type=unlimited lda=PECO")
            .Add("locational_ucap", "id=L resource=H seller=S1 buyer=S2 ucap_mw=4 $all")
            .Add(
                "replacements",
                "id=R seller=S2 resource=G source_type=locational_ucap source=L ucap_mw=4 $all submitted=2025-05-01"
            );
        Assert.Equal(["deficiency S2 G rpm 1 240 240.00"], (await market.Settle(0, "--seller", "S2")).On("2025-06-01"));
        using var scratch = new Scratch();
        market.WriteTo(scratch.Path);
        Assert.Equal(
            (0, 3),
            (
                (await Run.Of("validate", scratch.Path, "--seller", "S2")).Status,
                (await Run.Of("validate", scratch.Path, "--seller", "S1")).Status
            )
        );
    }

    [Theory]
    [InlineData("variable", 0, "")]
    [InlineData("unlimited", 3, "G capacity")]
    public async Task A_co_owners_gap_counts_only_where_it_hides_a_shared_test(string type, int status, string gaps)
    {
        var market = new Scenario(2025)
            .Unit("G", 50, 50, type)
            .Owner("G", "S2", 50, 50)
            .Drop("capacity", "seller=S2")
            .Tested("G", 50, 50);
        Assert.Equal(
            gaps,
            string.Join(',', (await market.Settle(status, "--seller", "S1")).Show("gaps", "subject missing"))
        );
    }

    [Fact]
    public async Task A_missing_load_test_is_a_gap_only_for_the_resources_seller()
    {
        var market = new Scenario(2025)
            .Unit("G", 9, 10)
            .Unit("D", 10, 10, "demand", seller: "S2")
            .Add("registrations", "registration=A resource=D delivery_year=$year nominated_mw=10");
        Assert.Empty((await market.Settle(0, "--seller", "S1")).Gaps);
        Assert.Equal(["A load_test"], (await market.Settle(3, "--seller", "S2")).Show("gaps", "subject missing"));
    }

    [Fact]
    public async Task A_co_owner_is_warned_until_the_case_holds_the_other_owner()
    {
        var market = new Scenario(2025).Unit("G", 50, 50, "unlimited").Tested("G", 80, 80);
        Assert.Contains(
            "rating_tests.csv, line 2, column tested_mw: G has 80 MW here, but the case's sellers own at most 50 MW",
            (await market.Settle(0, "--seller", "S1")).Errors
        );
        var run = await market.Owner("G", "S2", 50, 50).Settle(0, "--seller", "S1");
        Assert.Equal(("rating_test S1 G rpm 10 240 2400.00", ""), (run.On("2025-06-01").Single(), run.Errors));
    }

    [Theory]
    [InlineData("50", false)]
    [InlineData("52", true)]
    public async Task An_accredited_ICAP_above_what_is_owned_is_a_sign_of_a_co_owner_and_a_good_test_is_not(
        string icap,
        bool warns
    )
    {
        var market = new Scenario(2025)
            .Unit("G", 50, 50, "unlimited")
            .Tested("G", 54, 60)
            .Change("accreditation", "", $"icap_mw={icap}");
        Assert.Equal(warns, (await market.Settle(0, "--seller", "S1")).Errors.Contains("may be too low"));
    }

    [Fact]
    public async Task An_LSEs_credit_is_the_posted_total_times_its_share_of_the_RTOs_obligation()
    {
        var run = await Credits(Posted());
        Assert.Equal(
            (0, "2025-07-01 deficiency L1 333.34"),
            (run.Status, run.Show("credits", "date charge lse amount").Single())
        );
        Assert.Contains("The last cent of a credit may differ", run.Output);
    }

    [Theory]
    [InlineData("date=2026-06-01", "RTO obligation")]
    [InlineData("rto_ucap_mw=99", "RTO correction")]
    public async Task A_day_without_an_obligation_or_with_more_than_the_RTOs_is_a_gap(string cells, string gap)
    {
        var run = await Credits(Posted(cells));
        Assert.Equal(
            (3, gap, 0),
            (run.Status, run.Show("gaps", "subject missing").Single(), run.Rows("credits").Count)
        );
    }

    [Fact]
    public async Task An_obligation_of_zero_is_no_gap_and_a_case_without_totals_is_refused() =>
        Assert.Equal(
            (0, 2),
            (
                (await Credits(Posted().Change("obligations", "", "ucap_mw=0"))).Status,
                (await Credits(new Scenario(2025))).Status
            )
        );

    [Fact]
    public async Task Credits_from_posted_totals_are_within_a_cent_of_the_whole_markets()
    {
        var market = new Scenario(2025)
            .Unit("G", 9.123m, 10)
            .Derate("G", "2025-07-01", "2025-07-01", 1.7m)
            .Add(
                "obligations",
                "lse=L2 zone=PS $all ucap_mw=100",
                "lse=L3 zone=PS $all ucap_mw=100",
                "lse=L4 zone=PS $all ucap_mw=37.7"
            );
        var whole = await market.Settle();
        var own = await Credits(
            new Scenario(2025).Add(
                "posted_totals",
                [
                    .. whole
                        .Rows("charges")
                        .Select(row =>
                            $"date={row["date"]} charge={row["charge"]} amount={row["amount"]} rto_ucap_mw=337.7"
                        ),
                ]
            )
        );
        Assert.Equal(365, own.Rows("credits").Count);
        Assert.All(own.Rows("credits").Zip(whole.Rows("credits").Where(row => row["lse"] == "L1")), day =>
            Assert.InRange(decimal.Parse(day.First["amount"]) - decimal.Parse(day.Second["amount"]), -0.01m, 0.01m)
        );
    }
}
