using Capsettle.Tests.Support;

namespace Capsettle.Tests.Rules;

/// <summary>$240 is billed on each day.</summary>
public class AllocationTests
{
    private static Scenario Market(params string[] obligations) =>
        new Scenario(2025).Unit("G", 9, 10).Drop("obligations").Add("obligations", obligations);

    private static string[] On(Run run, string day) => run.Show("credits", "lse amount", row => row["date"] == day);

    [Fact]
    public async Task Credits_follow_each_days_obligation_summed_over_zones_and_FRR_entities_get_nothing()
    {
        var run = await Market(
                "lse=A zone=PECO $all ucap_mw=10",
                "lse=A zone=DOM start=2025-06-01 end=2025-11-30 ucap_mw=20",
                "lse=B zone=COMED $all ucap_mw=10",
                "lse=F zone=AEP $all ucap_mw=900 frr=true"
            )
            .Settle();
        Assert.Equal(["A 180.00", "B 60.00"], On(run, "2025-11-30"));
        Assert.Equal(["A 120.00", "B 120.00"], On(run, "2025-12-01"));
    }

    [Fact]
    public async Task An_obligation_is_peak_load_times_the_zonal_scaling_factor_times_FPR()
    {
        var run = await Market("lse=A zone=PECO $all peak_load_mw=100", "lse=B zone=PECO $all ucap_mw=108")
            .Add("zones", "delivery_year=$year zone=PE scaling_factor=1.2")
            .Settle();
        Assert.Equal(["A 132.00", "B 108.00"], On(run, "2025-06-01"));
    }

    [Fact]
    public async Task Spare_cents_go_by_largest_remainder_and_then_to_the_lower_id()
    {
        var run = await Market(
                "lse=a zone=PECO $all ucap_mw=1",
                "lse=B zone=PECO $all ucap_mw=1",
                "lse=C zone=PECO $all ucap_mw=5",
                "lse=tiny zone=PECO $all ucap_mw=0.0000001"
            )
            .Settle();

        // Sevenths of 24,000 cents leave 4/7, 4/7 and 6/7: two spare cents, and B sorts before a.
        Assert.Equal(["B 34.29", "C 171.43", "a 34.28"], On(run, "2025-06-01"));
    }

    [Fact]
    public async Task Rows_that_start_together_in_two_spellings_of_a_zone_are_added_while_both_run()
    {
        var run = await Market(
                "lse=A zone=PPL $all ucap_mw=10",
                "lse=A zone=UGI start=2025-06-01 end=2025-06-30 ucap_mw=10",
                "lse=A zone=UGI start=2025-07-01 end=2025-07-31 ucap_mw=20",
                "lse=B zone=PS $all ucap_mw=10"
            )
            .Settle();
        Assert.Equal(
            ["A 160.00", "A 180.00", "A 120.00"],
            [On(run, "2025-06-30")[0], On(run, "2025-07-01")[0], On(run, "2025-08-01")[0]]
        );
        Assert.Contains(
            "warning: obligations.csv, line 3, column start: A has another row in PL for 2025-06-01 to 2025-06-30 (obligations.csv, line 2); the two are added",
            run.Errors
        );
    }

    [Theory]
    [InlineData("zone=PPL ucap_mw=10", "column start: line 2 also has lse A")]
    [InlineData("zone=UGI peak_load_mw=10", "column ucap_mw: A has another row in PL")]
    public async Task A_row_written_twice_or_in_other_units_is_not_added(string cells, string error) =>
        Assert.Contains(
            $"error: obligations.csv, line 3, {error}",
            (await Market("lse=A zone=PPL $all ucap_mw=10", $"lse=A $all {cells}").Settle(2)).Errors
        );
}
