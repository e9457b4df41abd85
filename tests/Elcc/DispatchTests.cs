using Capsettle.Elcc.Engine;

namespace Capsettle.Tests.Elcc;

/// <summary>RAA Schedule 9.1 H, hour by hour, against 10 MW of firm supply.</summary>
public sealed class DispatchTests
{
    private static readonly StorageResource Battery = new("battery", "s", 10, 10);
    private static readonly CombinationResource Hybrid = new(
        "hybrid",
        "h",
        MfoMw: 10,
        GeneratorMw: 20,
        StorageMw: 5,
        StorageMwh: 20
    )
    {
        Profile = "sun",
    };
    private static readonly HydroPlant Dam = new("dam", "hydro", Mw: 10, OrdinaryMwh: 8, "river");

    private static double Unserved(
        Study study,
        double reserveMw = 0,
        double charge = 1,
        DispatchOrder order = DispatchOrder.ProRata
    ) =>
        Math.Round(
            study
                .With(s => s with { PrimaryReserveMw = reserveMw, InitialCharge = charge, Dispatch = order })
                .Adequacy()
                .EueMwh.Value,
            9
        );

    [Fact]
    public void Storage_recharges_between_peaks_and_loses_on_charging() =>
        Assert.Equal(
            10 - 0.8 * 5,
            Unserved(Made.Firm(20, 5, 20) with { Storage = [Battery with { Efficiency = 0.8 }] })
        );

    [Fact]
    public void Storage_charges_only_from_margin_above_the_reserve() =>
        Assert.Equal(10 - (5 - 2), Unserved(Made.Firm(20, 5, 20) with { Storage = [Battery] }, reserveMw: 2));

    [Fact]
    public void Reserves_are_used_up_before_load_is_lost() =>
        Assert.Equal(0, Unserved(Made.Firm(10, 20) with { Storage = [Battery] }, reserveMw: 8));

    [Fact]
    public void Demand_response_keeps_up_the_reserve_and_so_spares_storage()
    {
        // Hour 0: spare is -6 + 10 = 4, so 3 MW are called and storage gives 3. Hour 1 has 7 MWh left for a lack of 10.
        var study = Made.Firm(16, 20) with
        {
            Storage = [Battery],
            DemandResponse = [new("dr", "dr", 5) { Hours = [0] }],
        };
        Assert.Equal((3, 6), (Unserved(study, reserveMw: 7), Unserved(study)));
    }

    [Fact]
    public void Demand_response_never_charges_storage() =>
        Assert.Equal(
            10,
            Unserved(
                Made.Firm(10, 20) with
                {
                    Storage = [Battery],
                    DemandResponse = [new("dr", "dr", 9) { Hours = [0] }],
                },
                reserveMw: 3,
                charge: 0
            )
        );

    [Fact]
    public void Demand_response_keeps_to_its_months_and_hours()
    {
        var study = Made.Firm(12, 13, 14);
        Assert.Equal(
            2 + 4,
            Unserved(study with { DemandResponse = [new("dr", "dr", 5) { Months = [7], Hours = [1] }] })
        );
        Assert.Equal(2 + 3 + 4, Unserved(study with { DemandResponse = [new("dr", "dr", 5) { Months = [6, 8] }] }));
    }

    [Fact]
    public void A_daily_limit_starts_again_each_day() =>
        Assert.Equal(
            22 + 1,
            Unserved(
                Made.Firm([.. Enumerable.Repeat(11.0, 27)]) with
                {
                    DemandResponse = [new("dr", "dr", 5) { MaxHoursPerDay = 2 }],
                }
            )
        );

    [Fact]
    public void An_hour_called_only_for_reserves_counts_against_the_daily_limit() =>
        Assert.Equal(
            2,
            Unserved(
                Made.Firm(9, 12) with
                {
                    DemandResponse = [new("dr", "dr", 5) { MaxHoursPerDay = 1 }],
                },
                reserveMw: 2
            )
        );

    [Fact]
    public void Programs_without_a_daily_limit_are_called_first() =>
        Assert.Equal(
            0,
            Unserved(
                Made.Firm(12, 17) with
                {
                    DemandResponse = [new("a", "dr", 5) { MaxHoursPerDay = 1 }, new("b", "dr", 2)],
                }
            )
        );

    [Fact]
    public void Programs_with_a_daily_limit_share_a_call_and_each_spends_an_hour() =>
        Assert.Equal(
            8 - 5,
            Unserved(
                Made.Firm(12, 18) with
                {
                    DemandResponse =
                    [
                        new("a", "dr", 5) { MaxHoursPerDay = 1 },
                        new("b", "dr", 5) { MaxHoursPerDay = 2 },
                    ],
                }
            )
        );

    [Fact]
    public void Longest_first_calls_demand_response_and_then_the_longest_storage()
    {
        // Hour 0 takes 4 MW of demand response and 6 from the long battery, which leaves both batteries whole for hour 1.
        var study = Made.Firm(20, 30) with
        {
            Storage = [Battery, new("long", "l", 10, 16)],
            DemandResponse = [new("dr", "dr", 4) { Hours = [0] }],
        };
        Assert.Equal((0, 5), (Unserved(study, order: DispatchOrder.LongestFirst), Unserved(study)));
    }

    [Fact]
    public void A_combination_shares_one_maximum_facility_output() =>
        Assert.Equal(
            (30 - 10 - 10) + (30 - 10 - 2 - 5),
            Unserved(Made.Firm(30, 30).WithProfile("sun", 0.4, 0.1) with { Combinations = [Hybrid] })
        );

    [Fact]
    public void Output_above_the_maximum_charges_storage_even_in_a_short_hour() =>
        Assert.Equal(
            (25 - 20) + (15 - 10 - 3),
            Unserved(Made.Firm(25, 15).WithProfile("sun", 0.65, 0) with { Combinations = [Hybrid] }, charge: 0)
        );

    [Theory]
    [InlineData(false, 5 - 2)]
    [InlineData(true, 0)]
    public void A_closed_loop_charges_only_from_its_own_generator(bool gridCharging, double unserved) =>
        Assert.Equal(
            unserved,
            Unserved(
                Made.Firm(0, 15).WithProfile("sun", 0.1, 0) with
                {
                    Combinations = [Hybrid with { GridCharging = gridCharging }],
                },
                charge: 0
            )
        );

    [Fact]
    public void An_unlimited_component_runs_in_every_hour_and_has_no_outages() =>
        Assert.Equal(
            1 + 4,
            Unserved(
                Made.Firm(21, 21) with
                {
                    Combinations = [new("plant", "c", 10, 6, 5, 5) { GeneratorEford = 0.5 }],
                }
            )
        );

    [Fact]
    public void A_reservoir_adds_to_the_river_and_refills_from_it()
    {
        // Hour 0 uses 2 MW of river and 8 of storage. Hour 1 holds back 3, which is all that hour 2 has.
        Assert.Equal(7, Unserved(Made.Firm(20, 0, 20).WithProfile("river", 0.2, 0.3, 0) with { Hydro = [Dam] }));
    }

    [Fact]
    public void Exigent_water_is_kept_until_load_would_be_shed()
    {
        // Demand response covers hour 0 although exigent water could have, which leaves 6 MWh for hour 1.
        var study = Made.Firm(15, 20).WithProfile("river", 0, 0) with
        {
            Hydro = [Dam with { OrdinaryMwh = 0, ExigentMwh = 6 }],
            DemandResponse = [new("dr", "dr", 5) { Hours = [0] }],
        };
        Assert.Equal(4, Unserved(study));
    }

    [Fact]
    public void Water_released_upstream_makes_power_downstream_an_hour_later()
    {
        var study = Made.Firm(18, 18).WithProfile("river", 0, 0);
        var below = new HydroPlant("below", "hydro", 10, 0, "river");
        Assert.Equal(8, Unserved(study with { Hydro = [Dam, below] }));
        Assert.Equal(
            8 - 0.5 * 8,
            Unserved(study with { Hydro = [Dam with { Downstream = "below", DownstreamRatio = 0.5 }, below] })
        );
    }

    [Fact]
    public void Water_held_back_upstream_is_missed_downstream()
    {
        // With the river passing, hour 1 has 10 + 4 + 4. The dam instead stored hour 0's 4 MWh, and has only 4 MW of turbines.
        var study = Made.Firm(0, 18).WithProfile("river", 1, 1).WithProfile("dry", 0, 0) with
        {
            Hydro = [new("dam", "hydro", 4, 8, "river") { Downstream = "below" }, new("below", "hydro", 10, 0, "dry")],
        };
        Assert.Equal((0, 4), (Unserved(study), Unserved(study, charge: 0)));
    }
}
