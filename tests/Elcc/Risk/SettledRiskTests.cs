using System.Text.Json.Nodes;
using Capsettle.Contracts;
using Capsettle.Tests.Access;
using Capsettle.Tests.Support;
using Grpc.Core;
using static Capsettle.Tests.Elcc.StudyServer;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Elcc;

/// <summary>A fleet with every kind of resource, against the example study.</summary>
public class SettledRiskTests
{
    private static readonly string Study = Repo.File("examples", "study");

    [Theory]
    [InlineData(2025, "financial", "1")]
    [InlineData(2026, "physical", "2")]
    [InlineData(2027, "financial", "3")]
    public async Task A_simulated_year_that_is_settled_as_a_case_bills_what_was_counted(
        int year,
        string election,
        string seed
    )
    {
        using var folder = new Scratch();
        Fleet(year).Add("frr_elections", $"seller=S1 delivery_year=$year assessment={election}").WriteTo(folder.Path);
        var run = await Run.Writing(
            "risk",
            folder.Path,
            Study,
            "--seller",
            "S1",
            "--trials",
            "100",
            "--load-scale",
            "1.25",
            "--seed",
            seed,
            "--json"
        );
        Assert.True(run.Status == 0, run.Errors);
        var risk = JsonNode.Parse(run.Output);
        var worst = risk["worst_years"].AsArray().Select(one => (decimal)one["charges"]).ToList();

        // The percentiles come from the screened pass, and the worst years from working through every hour again.
        Assert.Equal(worst[0], (decimal)risk["mean_beyond_p99"]);
        Assert.Equal(worst[1], (decimal)risk["p99"]);
        Assert.InRange(RiskFolders.Value(risk, "chance_of_stop_loss"), 0.01, 1);
        foreach (var (rank, charges) in worst.Index())
        {
            foreach (var table in (string[])["emergencies", "posted_intervals", "performance"])
            {
                File.WriteAllText(folder[$"{table}.csv"], run.Files[$"worst{rank + 1}_{table}.csv"]);
            }

            var lines = (await Run.Settle(folder.Path)).Rows("performance_lines");
            Assert.Equal(
                charges,
                lines.Where(line => line["party"] == "S1").Sum(line => decimal.Parse(line["amount"]))
            );
        }
    }

    [Fact]
    public async Task One_seed_gives_one_result_for_any_threads_and_order_of_rows_and_on_a_server()
    {
        using var folder = new Scratch();
        Fleet(2026).WriteTo(folder.Path);
        string[] command = ["risk", folder.Path, Study, "--seller", "S1", "--trials", "2500", "--seed", "5", "--json"];
        var one = await Run.Writing([.. command, "--threads", "1"]);
        var rows = File.ReadAllLines(folder["resources.csv"]);
        File.WriteAllLines(folder["resources.csv"], [rows[0], .. rows.Skip(1).Reverse()]);
        var three = await Run.Writing([.. command, "--threads", "3"]);
        Assert.True(one.Status == 0, one.Errors);
        Assert.Equal(one.Output, three.Output);
        Assert.Equal(one.Files, three.Files);

        await using var server = await StartAsync();
        await server.LoadAsync(Fleet(2026));
        await server.RunAsync(
            new StartStudyRequest
            {
                Id = "one",
                Kind = StudyJob.Risk,
                Example = true,
                Seller = "S1",
                Trials = 2500,
                Seed = 5,
            }
        );
        var served = (await server.Client.Studies.GetStudyReportAsync(new() { Id = "one" }, Options)).SellerRisk.Total;
        var local = JsonNode.Parse(one.Output);
        Assert.InRange(served.Charges.Value, 1, double.MaxValue);
        Assert.Equal(RiskFolders.Value(local, "charges"), served.Charges.Value, 4);
        Assert.Equal((decimal)local["mean_beyond_p95"], decimal.Parse(served.Percentiles[1].MeanBeyond));
    }

    [Fact]
    public async Task A_seller_reaches_only_studies_of_its_own_risk()
    {
        await using var server = await StartAsync();
        await using var gateway = await new Guarded(server.Peers, _ =>
            new() { ["API_KEYS"] = Credentials.Entries }
        ).StartAsync();
        await server.LoadAsync(Fleet(2026));
        var mine = gateway.As("seller:S1").Studies;
        var theirs = gateway.As("seller:S2").Studies;
        var request = new StartStudyRequest
        {
            Id = "own",
            Kind = StudyJob.Risk,
            Example = true,
            Trials = 200,
            LoadScale = 1.2,
            BalancingRatio = "0.8",
        };
        var named = new StudyRequest { Id = "own" };

        Assert.Equal("S1", (await mine.StartStudyAsync(request, Options)).Seller);
        await UntilAsync(server.Client, "own", job => job.State == StudyJob.Done);
        await server.RunAsync(
            new StartStudyRequest
            {
                Id = "pool",
                Kind = StudyJob.Adequacy,
                Example = true,
                Trials = 10,
            }
        );

        Assert.Equal("S1", (await mine.GetStudyReportAsync(named, Options)).SellerRisk.Seller);
        Assert.Equal(["own"], (await mine.ListStudiesAsync(new(), Options)).Studies.Select(job => job.Id));
        Assert.Empty((await theirs.ListStudiesAsync(new(), Options)).Studies);
        await RefusedAsync(theirs.GetStudyAsync(named, Options), StatusCode.NotFound);
        await RefusedAsync(theirs.GetStudyReportAsync(named, Options), StatusCode.NotFound);
        await RefusedAsync(theirs.CancelStudyAsync(named, Options), StatusCode.NotFound);
        await RefusedAsync(
            theirs.StartStudyAsync(new(request) { Seller = "S1" }, Options),
            StatusCode.PermissionDenied
        );
        await RefusedAsync(mine.GetStudyReportAsync(new() { Id = "pool" }, Options), StatusCode.NotFound);
        await RefusedAsync(
            mine.StartStudyAsync(new() { Kind = StudyJob.Elcc, Example = true }, Options),
            StatusCode.InvalidArgument
        );
        var posting = new PostStudyRequest { Study = "own", DeliveryYear = "2027/2028" };
        Assert.Contains(
            "rates nothing",
            await RefusedAsync(server.Client.Postings.PostStudyAsync(posting, Options), StatusCode.InvalidArgument)
        );
    }

    /// <summary>It has a shared unit, FRR MW, a derate, a replacement, netted demand, and a price so low that stop-losses are reached.</summary>
    internal static Scenario Fleet(int year)
    {
        var market = RiskFolders.Priced(year).Change("prices", "auction=BRA", "price=9");
        (string Id, string Type, string Class, decimal Icap, decimal Cleared)[] resources =
        [
            ("peaker", "unlimited", "turbine", 120, 100),
            ("shared", "unlimited", "coal", 200, 150),
            ("plan", "unlimited", "combined_cycle", 300, 150),
            ("meadow_solar", "variable", "", 80, 25.5m),
            ("ridge", "variable", "onshore_wind", 150, 33.3m),
            ("depot", "limited_duration", "storage_4h", 40, 30),
            ("mills", "demand", "demand", 10, 12),
            ("shops", "demand", "demand", 6, 5),
            ("lamps", "energy_efficiency", "", 3, 3),
        ];
        foreach (var (id, type, elccClass, icap, cleared) in resources)
        {
            market
                .Unit(id, icap, cleared, type, factor: 0.9m)
                .Change("resources", $"resource={id}", $"elcc_class={elccClass}");
        }

        return market
            .Owner("shared", "S2", 100, 70)
            .Change("capacity", "resource=plan", "frr_mw=100 frr_zone=PECO")
            .Derate("peaker", $"{year}-07-10", $"{year}-07-31", 60)
            .Add(
                "replacements",
                $"id=R1 seller=S1 resource=peaker source_type=resource source=shared ucap_mw=20 start={year}-07-10 end={year}-07-31 submitted={year}-07-01"
            );
    }
}
