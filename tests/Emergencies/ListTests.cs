using Capsettle.Contracts;
using Capsettle.Tests.Insight;
using Capsettle.Tests.Support;
using static Capsettle.Tests.Emergencies.Storms;

namespace Capsettle.Tests.Emergencies;

public class ListTests
{
    [Fact]
    public async Task Each_list_keeps_to_the_seller_that_is_named()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong());
        var allocation = loaded.Market.Allocation;
        var options = loaded.Market.Options;
        var s1 = new ListRequest { Seller = "S1" };

        var intervals = await allocation.ListPerformanceIntervalsAsync(s1, options);
        var lines = await allocation.ListPerformanceLinesAsync(new ListRequest(s1) { Id = Second }, options);
        var totals = await allocation.ListPerformanceTotalsAsync(s1, options);
        var limits = await loaded.Market.Charges.ListStopLossesAsync(s1, options);
        var bill = await allocation.ListBillAsync(new ListRequest(s1) { Id = "2026-03" }, options);

        Assert.Equal(
            ["0.800000 0.000000 14600.00 0.00", "0.800000 0.000000 14600.00 0.00"],
            intervals.Intervals.Select(row => $"{row.BalancingRatio} {row.BonusMw} {row.Charged} {row.Credited}")
        );
        Assert.Equal(
            ["2025-12-23T18:05:00-05:00 G1 80.000000 40.000000 365.000000 14600.00"],
            lines.Lines.Select(row =>
                $"{row.Time} {row.Resource} {row.ExpectedMw} {row.ActualMw} {row.Rate} {row.Gross}"
            )
        );
        Assert.Equal(
            ["2025-12-23 G1 2 6.666667 29200.00"],
            totals.Totals.Select(row => $"{row.Date} {row.Resource} {row.Intervals} {row.ShortfallMwh} {row.Amount}")
        );
        Assert.Equal(
            ["G1 2025-12 10950000.00 29200.00"],
            limits.StopLosses.Select(row => $"{row.Resource} {row.Month} {row.Limit} {row.Used}")
        );
        Assert.Equal(["S1 non_performance 9733.34"], bill.Rows.Select(row => $"{row.Party} {row.Line} {row.Amount}"));
        Assert.All(new[] { intervals.Wholeness, lines.Wholeness, totals.Wholeness, bill.Wholeness }, wholeness =>
            Assert.True(wholeness.IsWhole)
        );
    }

    [Fact]
    public async Task A_list_says_what_a_gap_withholds_from_it()
    {
        await using var loaded = await Loaded.OfAsync(OneShortOneLong().Drop("performance", $"start={Second}"));
        var s2 = new ListRequest { Seller = "S2" };

        var totals = await loaded.Market.Allocation.ListPerformanceTotalsAsync(s2, loaded.Market.Options);
        var bill = await loaded.Market.Allocation.ListBillAsync(s2, loaded.Market.Options);
        var limits = await loaded.Market.Charges.ListStopLossesAsync(new ListRequest(), loaded.Market.Options);

        Assert.True(totals.Totals.Single().Partial);
        Assert.Equal(["bonus_performance"], totals.Wholeness.Withheld.Select(withheld => withheld.Charge));
        Assert.Equal(totals.Wholeness, bill.Wholeness);
        Assert.Equal(["", "0.00"], limits.StopLosses.Select(row => row.Used));
    }

    [Fact]
    public async Task A_run_without_an_emergency_leaves_no_file_of_an_earlier_runs()
    {
        using var scratch = new Scratch();
        OneShortOneLong().WriteTo(scratch["storm"]);
        new Scenario(2025).Unit("G1", 100, 100).WriteTo(scratch["calm"]);

        await Run.Of("settle", scratch["storm"], "--out", scratch["out"]);
        Assert.Equal(2, Directory.GetFiles(scratch["out"], "performance_*").Length);
        await Run.Of("settle", scratch["calm"], "--out", scratch["out"]);

        Assert.Empty(Directory.GetFiles(scratch["out"], "performance_*"));
    }
}
