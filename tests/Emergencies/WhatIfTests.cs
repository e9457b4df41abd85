using Capsettle.Contracts;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using Grpc.Core;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

/// <summary>What-ifs of an emergency. The rate is $365 for one MW in one interval.</summary>
public class WhatIfTests
{
    private const string TwelveHours = "start=2025-12-24T06:00,end=2025-12-24T18:00";

    [Fact]
    public async Task An_800_MW_unit_that_gives_nothing_through_twelve_hours_is_charged_for_them()
    {
        using var scratch = new Scratch();
        Calm().WriteTo(scratch.Path);

        var run = await Run.Of(
            "what-if",
            scratch.Path,
            "--emergency",
            $"resource=BIG,mw=0,{TwelveHours},balancing_ratio=0.85"
        );

        // 800 MW x 0.85 x $365 x 144 intervals. The other resources have no readings, and open no gap.
        Assert.True(run.Status == 0, run.Output + run.Errors);
        Assert.Contains("Charges change by $35,740,800.00.", run.Output);
        Assert.Contains("no bonus credit is counted", run.Output);
        Assert.DoesNotContain("G2", run.Output);
    }

    [Fact]
    public async Task A_supposed_emergency_meets_the_stop_loss_pays_the_bonus_rate_and_leaves_no_trace()
    {
        await using var loaded = await Loaded.OfAsync(Calm().Change("prices", "lda=RTO", "price=20"));
        var journals = await loaded.JournalsAsync();
        var stopped = Supposed("BIG", "0", "2025-12-24T06:00", "2025-12-24T18:00", "0.85");
        var running = new SupposedEmergency(stopped)
        {
            Resource = "G2",
            Mw = "95",
            BonusRate = "300",
        };

        var effect = await loaded.Insight.WhatIfAsync(
            new WhatIfRequest { Emergencies = { stopped, running } },
            loaded.Market.Options
        );

        // The limit is 1.5 x $20 x 365 days x 800 MW. G2 earns 10 MW x $300 x 144.
        Assert.Equal(
            ["bonus_performance S2 G2 2025-12-24 -432000.00", "non_performance S1 BIG 2025-12-24 8760000.00"],
            effect.Shown()
        );
        Assert.True(effect.Wholeness.IsWhole);
        Assert.Equal(journals, await loaded.JournalsAsync());
    }

    [Fact]
    public async Task A_changed_reading_moves_the_charge_and_the_credit_and_a_seller_sees_only_its_own()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        var request = new WhatIfRequest { Facts = { Reading("G1", Second, "20") } };

        var all = await loaded.Insight.WhatIfAsync(request, loaded.Market.Options);
        var own = await loaded.Insight.WhatIfAsync(new WhatIfRequest(request) { Seller = "S1" }, loaded.Market.Options);

        // The second ratio falls to 0.7, so G1 is 50 MW short in it, and not 40.
        Assert.Equal(
            ["bonus_performance S2 G2 2025-12-23 -3650.00", "non_performance S1 G1 2025-12-23 3650.00"],
            all.Shown()
        );
        Assert.Equal(["non_performance S1 G1 2025-12-23 3650.00"], own.Shown());
        Assert.Equal([0], own.Lines[0].Causes);
        Assert.Equal("3650.00", own.ChargesDifference);
    }

    [Theory]
    [InlineData("performance", "start=2025-12-23T17:00 end=2025-12-23T19:00 mw=120")]
    [InlineData("performance_days", "start=2025-12-23T18:00 minutes=60 mw=120")]
    public async Task Within_a_real_emergency_only_those_intervals_of_the_units_readings_change(
        string table,
        string row
    )
    {
        var storm = OneShortOneLong().Drop("performance", "resource=G2").Add(table, $"resource=G2 {row}");
        await using var loaded = await Loaded.OfAsync(storm);

        var request = new WhatIfRequest { Emergencies = { Supposed("G2", "60", Second, End) } };
        var effect = await loaded.Insight.WhatIfAsync(request, loaded.Market.Options);

        // The second ratio is 0.5, so G1 is 10 MW short in it, and not 40.
        Assert.Equal(
            ["bonus_performance S2 G2 2025-12-23 10950.00", "non_performance S1 G1 2025-12-23 -10950.00"],
            effect.Shown()
        );
        Assert.True(effect.Wholeness.IsWhole);
        Assert.Empty(effect.Assumptions);
    }

    [Fact]
    public async Task A_reading_that_is_withdrawn_is_no_saving()
    {
        using var scratch = new Scratch();
        OneShortOneLong().WriteTo(scratch.Path);

        var run = await Run.Of("what-if", scratch.Path, "--withdraw", $"performance:resource=G1,start={Second}");

        Assert.Equal(3, run.Status);
        Assert.Contains("The change is not known", run.Output);
        Assert.Matches(@"non_performance S1 G1 .*\$29,200.00 +\$14,600.00 \(part\) +not known", run.Output);
    }

    [Fact]
    public async Task A_supposition_that_cannot_be_tried_names_its_field()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        const string Later = "2025-12-23T19:00";
        (string Start, SupposedEmergency[] Given)[] refused =
        [
            ("resource: 'G9' was not found", [Supposed("G9", "0", First, End)]),
            ("mw: ", [Supposed("G1", "none", First, End)]),
            ("start: '2025-12-23T18:02' is not on a five-minute mark", [Supposed("G1", "0", "2025-12-23T18:02", End)]),
            ("end: ", [Supposed("G1", "0", End, First)]),
            ("start: only some of these hours", [Supposed("G1", "0", First, Later, "1")]),
            ("balancing_ratio: it is needed", [Supposed("G1", "0", End, Later)]),
            ("balancing_ratio: ", [Supposed("G1", "0", End, Later, "85")]),
            (
                "balancing_ratio: the same hours",
                [Supposed("G1", "0", End, Later, "1"), Supposed("G2", "0", End, Later, "0.5")]
            ),
            ("resource: G1 is given twice", [Supposed("G1", "0", First, End), Supposed("G1", "1", First, End)]),
            ("start: the hours from", [Supposed("G1", "0", First, End), Supposed("G2", "0", Second, End)]),
        ];
        foreach (var (start, given) in refused)
        {
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                loaded
                    .Insight.WhatIfAsync(new WhatIfRequest { Emergencies = { given } }, loaded.Market.Options)
                    .ResponseAsync
            );
            Assert.StartsWith(start, refusal.Status.Detail);
        }
    }

    private static Scenario Calm() =>
        new Scenario(2025)
            .Add("lda_parameters", "delivery_year=$year lda=RTO net_cone_icap=360")
            .Unit("BIG", 800, 800)
            .Unit("G2", 100, 100, seller: "S2")
            .Demand("D1", "S1");

    private static SupposedEmergency Supposed(
        string resource,
        string mw,
        string start,
        string end,
        string ratio = ""
    ) =>
        new()
        {
            Resource = resource,
            Mw = mw,
            Start = start,
            End = end,
            BalancingRatio = ratio,
        };
}
