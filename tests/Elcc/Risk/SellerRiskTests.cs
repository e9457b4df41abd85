using System.Text.Json.Nodes;
using Capsettle.Tests.Support;
using static Capsettle.Tests.Elcc.RiskFolders;

namespace Capsettle.Tests.Elcc;

public class SellerRiskTests
{
    private const string Units = "unit,class,mw,forced_outage_rate,mttr_hours";

    // 76.5 MW short at 200 x 365 / 360 dollars is $15,512.50 an interval.
    private const double HourOut = 12 * 15_512.50;

    private static readonly string[] Given = ["--load-scale", "1", "--balancing-ratio", "0.85"];

    [Fact]
    public async Task A_unit_that_is_out_a_tenth_of_the_time_pays_a_tenth_of_three_hours()
    {
        using var folders = new RiskFolders(Priced().Unit("G", 100, 90)).ShortForThreeHours();
        folders.With("units.csv", Units, "G,gas,100,0.1,24");

        var risk = await folders.JsonAsync([.. Given, "--trials", "20000"]);

        AssertNear(55_845, risk["charges"]);
        Assert.InRange((double)risk["charges"]["stderr"], 500, 2000);
        Assert.Equal(3, Value(risk, "emergency_hours"), 6);
        AssertNear(3 * 0.9 * (100 - 76.5), risk["bonus_mwh"]);
        AssertNear(55_845.0 / 90 / 365, risk["per_mw_day"]["charges"]);
        Assert.Equal(0, Value(risk, "chance_of_stop_loss"));
        Assert.Equal(3 * HourOut, (double)risk["p95"]);
        Assert.Equal(3 * HourOut, (double)risk["mean_beyond_p99"]);

        // Its charges are in proportion to its commitment, and 9 MW earn 9 x 200 x 365 dollars.
        var cut = risk["resources"][0]["cuts"][0];
        Assert.Equal(0.1 * Value(risk, "charges"), Value(cut, "saving"), 3);
        Assert.Equal(657_000, (double)cut["credit_given_up"]);
    }

    [Fact]
    public async Task A_unit_with_only_its_class_share_is_wholly_out_in_the_hours_whose_share_is_below_its_draw()
    {
        var market = Priced().Unit("G", 100, 90).Change("resources", "resource=G", "elcc_class=gas");
        using var folders = new RiskFolders(market).ShortForThreeHours();
        folders.With("units.csv", Units, "other,gas,1000,0,");
        folders.Hourly("availability.csv", "gas", hour => hour == 17 ? "0.8" : "0.97");

        var risk = await folders.JsonAsync([.. Given, "--trials", "20000"]);

        // One draw serves the day: 17% of years lose the first hour alone, and 3% all three.
        AssertNear((0.17 + (3 * 0.03)) * HourOut, risk["charges"]);
        AssertNear(0.2, risk["chance_of_any"]);
        Assert.Equal(HourOut, (double)risk["p90"]);
        Assert.Equal(3 * HourOut, (double)risk["p99"]);
        Assert.InRange((double)risk["mean_beyond_p90"] / HourOut, 1.5, 1.7);
    }

    [Fact]
    public async Task Maintenance_is_excused_and_the_ratio_is_the_load_served_over_the_accredited_UCAP()
    {
        using var folders = new RiskFolders(Priced().Unit("G", 100, 100)).ShortForThreeHours();
        folders.With("units.csv", Units, "G,gas,100,0,", "base,nuclear,300,0,");
        folders.Hourly("availability.csv", "G", _ => "0.5");
        folders.With(
            "maintenance.csv",
            "unit,start,end,mw",
            "G,2023-01-10T00:00:00-05:00,2023-01-11T00:00:00-05:00,35"
        );

        var risk = await folders.JsonAsync("--load-scale", "1");

        // Generators are accredited 50 + 300 MW and serve 15 + 300, so 90 MW are expected. It gives 15, and 35 are excused.
        Assert.Equal(350, (double)risk["generators_ucap_mw"], 6);
        Assert.Equal(36 * 8_111.11, Value(risk, "charges"), 6);
        Assert.Equal(0, (double)risk["charges"]["stderr"]);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(35, 0)]
    [InlineData(36, 1)]
    [InlineData(51, 2)]
    public async Task An_hour_is_an_emergency_when_demand_response_and_storage_leave_too_little_reserve(
        int reserveMw,
        int hours
    )
    {
        using var folders = new RiskFolders(Priced().Unit("G", 100, 90));
        folders.With("units.csv", Units, "G,gas,100,0,");
        folders.With("storage.csv", "resource,class,mw,mwh", "battery,storage,20,80");
        folders.With("demand_response.csv", "resource,class,mw", "mills,demand,10");
        folders.With("study.json", $"{{\"primary_reserve_mw\": {reserveMw}}}");
        folders.Hourly("load.csv", "mw", hour => hour switch
            {
                5 => "80",
                17 => "95",
                _ => "0",
            });

        // Spare capacity is 50 MW at 05:00 and 35 MW at 17:00, and no load is ever shed.
        Assert.Equal(hours, Value(await folders.JsonAsync(Given), "emergency_hours"));
    }

    [Fact]
    public async Task The_stop_loss_follows_the_delivery_year_wherever_the_studys_year_begins()
    {
        var market = Priced().Unit("G", 100, 10).Change("prices", "auction=BRA", "price=10");
        market.Add(
            "commitments",
            "id=late resource=G seller=S1 delivery_year=$year auction=BRA ucap_mw=80 product=winter"
        );
        using var folders = new RiskFolders(market);
        folders.With("units.csv", Units, "G,gas,100,0,", "base,nuclear,1,0,");
        const string First = "2023-05-31T00:00:00-04:00";
        folders.Hourly("availability.csv", "G", _ => "0", first: First);
        folders.Hourly("load.csv", "year,mw", hour => hour % 24 is >= 17 and < 20 ? "one,5000" : "one,0", first: First);

        var risk = await folders.JsonAsync(Given);

        // 1 June comes first, and its 36 x $1,723.61 are cut to 1.5 x $10 x 365 x 10 MW. By 31 May the winter has raised the limit.
        Assert.Equal(54_750 + (36 * 1_723.61), Value(risk, "charges"), 6);
        Assert.Equal(1, Value(risk, "chance_of_stop_loss"));
    }

    [Fact]
    public async Task A_resource_that_the_study_does_not_match_is_named_by_its_line()
    {
        var market = Priced().Unit("G", 100, 90).Unit("H", 10, 5).Change("resources", "resource=H", "elcc_class=Gas");
        using var folders = new RiskFolders(market).ShortForThreeHours().With("units.csv", Units, "G,gas,100,0,");

        var run = await folders.RunAsync(Given);

        Assert.Equal(2, run.Status);
        Assert.Matches(
            "resources.csv.*3.*elcc_class.*no resource 'H', and no class 'Gas'. The study's classes are gas",
            run.Errors
        );
        Assert.Empty(run.Files);
    }

    [Theory]
    [InlineData("lda_parameters", "Net CONE for 2026/2027 is missing")]
    [InlineData("prices", "needs a price in auction BRA")]
    [InlineData("capacity", "hides the ICAP, commitment or factor of G on 2026-06-01")]
    public async Task Missing_data_refuses_the_study(string table, string cause)
    {
        using var folders = new RiskFolders(Priced().Unit("G", 100, 90).Drop(table)).ShortForThreeHours();
        folders.With("units.csv", Units, "G,gas,100,0,");

        var run = await folders.RunAsync(Given);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Errors);
    }

    [Theory]
    [InlineData("--year", "2030/2031", "--seller: 'S1' holds nothing")]
    [InlineData("--year", "soon", "--year: it is not a delivery year")]
    [InlineData("--balancing-ratio", "85", "must be from 0 to 1")]
    public async Task A_wrong_flag_is_named(string flag, string value, string cause)
    {
        using var folders = new RiskFolders(Priced().Unit("G", 100, 90)).ShortForThreeHours();

        var run = await folders.With("units.csv", Units, "G,gas,100,0,").RunAsync(flag, value);

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Errors);
    }

    [Fact]
    public async Task A_battery_beside_a_combination_is_counted_as_it_was_dispatched()
    {
        using var folders = new RiskFolders(Priced().Unit("battery", 20, 20)).ShortForThreeHours();
        folders.With("units.csv", Units, "G,gas,100,0,");
        folders.With("storage.csv", "resource,class,mw,mwh", "battery,storage,20,40");
        folders.With(
            "combinations.csv",
            "resource,class,mfo_mw,generator_mw,storage_mw,storage_mwh,duration_hours,component_class",
            "pair,hybrid,20,10,10,20,4,storage"
        );

        var risk = await folders.JsonAsync("--load-scale", "1", "--balancing-ratio", "1");

        // It gives its 20 MW for two hours, and nothing in the third.
        Assert.Equal(12 * 4_055.56, Value(risk, "charges"), 6);
    }

    [Fact]
    public async Task A_batterys_adjustment_by_risk_counts_its_dispatch_beside_a_combination_too()
    {
        using var folders = new RiskFolders(Priced()).ShortForThreeHours();
        folders.With("units.csv", Units, "G,gas,100,0,");
        folders.With(
            "storage.csv",
            "resource,class,mw,mwh,duration_hours",
            "long,storage,10,40,4",
            "short,storage,10,10,4"
        );
        folders.With(
            "combinations.csv",
            "resource,class,mfo_mw,generator_mw,storage_mw,storage_mwh,duration_hours,component_class",
            "pair,hybrid,20,10,10,20,4,storage"
        );
        folders.With("study.json", """{"method": "marginal", "adjustment": "risk"}""");

        var run = await Run.Of("elcc", folders.Study, "--load-scale", "1", "--json");

        // They give 30 MWh on a nameplate of 10 MW and 10 MWh on 2.5 MW, and their class 40 on 12.5.
        var adjustments = JsonNode
            .Parse(run.Output)["resources"]
            .AsArray()
            .ToDictionary(one => (string)one["resource"], one => (double)one["performance_adjustment"]);
        Assert.Equal(3 / 3.2, adjustments["long"], 9);
        Assert.Equal(4 / 3.2, adjustments["short"], 9);
    }
}
