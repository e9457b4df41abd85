using System.Net;
using System.Text.Json.Nodes;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Jobs;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;
using Grpc.Core;
using static Capsettle.Tests.Elcc.StudyServer;

namespace Capsettle.Tests.Elcc;

public sealed class StudyJobTests
{
    private static readonly Study Endless = Made.Example.With(settings =>
        settings with
        {
            Trials = StudySettings.MostTrials,
        }
    );

    [Fact]
    public async Task A_job_gives_the_engines_own_result_and_starting_it_again_starts_nothing()
    {
        await using var server = await StartAsync();
        var request = Request(StudyJob.Elcc, Made.Mixed(), "mixed");
        var (report, local) = (await server.RunAsync(request), Made.Mixed().Elcc());

        Assert.Equal(StudyJson.Write(local), report.ResultJson);
        var solar = report.Years.Single().Classes.Single(rated => rated.ElccClass == "solar").Rating;
        Assert.Equal(
            (Math.Round(local.Class("solar").Rating.Value, 6), Math.Round(local.Class("solar").Rating.Stderr, 6)),
            (solar.Value, solar.Stderr)
        );
        Assert.InRange(report.Study.Workers.Single().Chunks, Round.Chunks, int.MaxValue);
        Assert.Equal(report.Study, await server.Client.Studies.StartStudyAsync(request, Options));
        Assert.Contains(
            "given to another study",
            await RefusedAsync(
                server.Client.Studies.StartStudyAsync(new(request) { Seed = 2 }, Options),
                StatusCode.InvalidArgument
            )
        );
        Assert.Contains(
            "already ended",
            await RefusedAsync(
                server.Client.Studies.CancelStudyAsync(new StudyRequest { Id = "mixed" }, Options),
                StatusCode.FailedPrecondition
            )
        );
        Assert.Empty(await server.FactsAsync("class_ratings"));
    }

    [Fact]
    public async Task A_study_shows_progress_outlives_a_restart_and_gives_way_when_it_is_cancelled()
    {
        await using var server = await StartAsync();
        await server.Client.Studies.StartStudyAsync(
            Request(StudyJob.Adequacy, Endless.With(settings => settings with { Trials = 1_000_000 }), "long"),
            Options
        );
        await server.Client.Studies.StartStudyAsync(Request(StudyJob.Adequacy, Made.Mixed(), "short"), Options);
        await UntilAsync(server.Client, "long", job => job is { State: StudyJob.Running, Pass: 1, PassDone: > 0 });
        await server.RestartAsync();

        var resumed = await UntilAsync(server.Client, "long", job => job.Workers.Count == 2);
        Assert.Equal(["left", "working"], resumed.Workers.Select(worker => worker.State).Order());
        Assert.Contains(
            "its state is queued",
            await RefusedAsync(
                server.Client.Studies.GetStudyReportAsync(new StudyRequest { Id = "short" }, Options),
                StatusCode.FailedPrecondition
            )
        );
        await server.Client.Studies.CancelStudyAsync(new StudyRequest { Id = "long" }, Options);

        Assert.Equal(StudyJson.Write(Made.Mixed().Adequacy()), (await ReportAsync(server.Client, "short")).ResultJson);
        var first = await server.Client.Studies.ListStudiesAsync(new ListStudiesRequest { PageSize = 1 }, Options);
        var second = await server.Client.Studies.ListStudiesAsync(
            new ListStudiesRequest { PageSize = 1, PageToken = first.NextPageToken },
            Options
        );
        Assert.Equal(
            ("short", "long", StudyJob.Cancelled, ""),
            (first.Studies.Single().Id, second.Studies.Single().Id, second.Studies[0].State, second.NextPageToken)
        );
    }

    [Fact]
    public async Task A_study_that_cannot_be_run_is_refused_with_its_cause_and_nothing_is_stored()
    {
        await using var server = await StartAsync();
        var sound = Request(StudyJob.Outlook, Made.Mixed(), forecast: Solar(300));
        StartStudyRequest Edited(string from, string to) =>
            new(sound) { StudyJson = sound.StudyJson.Replace(from, to) };
        (StartStudyRequest Request, string Cause)[] faults =
        [
            (new(sound) { Kind = "guess" }, "kind:"),
            (new(sound) { Id = "No/Good" }, "id:"),
            (new(sound) { Example = true }, "not both"),
            (new(sound) { Trials = 0 }, "trials"),
            (new(sound) { Precision = double.NaN }, "precision"),
            (new(sound) { StudyJson = "{" }, "study_json"),
            (Edited("\"mwh\":400,", ""), "'mwh'"),
            (Edited("\"mwh\":400", "\"mwh\":1e999"), "too large"),
            (Edited("\"start\":\"2023", "\"start\":\"9999"), "begins in 9999"),
            (Edited("\"efficiency\"", "\"eficiency\""), "eficiency"),
            (Edited("\"units\":[", "\"units\":[null,"), "a null"),
            (Edited("\"forced_outage_rate\":0.08", "\"forced_outage_rate\":8"), "units, unit 0, forced_outage_rate"),
            (Edited("\"groups\":[]", """ "groups":[{"class":"solar","group":"a"}] """), "class 'wind' is in no group"),
            (
                Edited("\"groups\":[]", """ "groups":[{"class":"solar","group":"a"},{"class":"solar","group":"b"}] """),
                "in two groups"
            ),
            (
                Request(StudyJob.Outlook, Made.Mixed(), forecast: Solar(300).Where(row => row.Year.StartYear != 2030)),
                "is missing 2030/2031"
            ),
            (
                Request(StudyJob.Outlook, Made.Mixed(), forecast: [.. Solar(300), new("tidal", new(2027), 5)]),
                "no resource of class 'tidal'"
            ),
            (Request(StudyJob.Outlook, Made.Mixed()), "needs a forecast"),
        ];
        foreach (var (request, cause) in faults)
        {
            Assert.Contains(
                cause,
                await RefusedAsync(server.Client.Studies.StartStudyAsync(request, Options), StatusCode.InvalidArgument)
            );
        }

        Assert.Empty((await server.Client.Studies.ListStudiesAsync(new ListStudiesRequest(), Options)).Studies);
    }

    [Fact]
    public async Task What_only_simulation_can_find_fails_the_job_and_it_cannot_be_posted()
    {
        await using var server = await StartAsync();
        var unmeasurable = Made.Mixed(600)
            .With(settings => settings with { Metric = ReliabilityIndex.LoleDays, IncrementMw = 0.001 });
        await server.Client.Studies.StartStudyAsync(Request(StudyJob.Elcc, unmeasurable, "few"), Options);
        Assert.Contains(
            "study, increment_mw:",
            (await UntilAsync(server.Client, "few", job => job.State == StudyJob.Failed)).Cause
        );
        Assert.Contains(
            "its state is failed",
            await RefusedAsync(server.PostAsync("few", "2027/2028"), StatusCode.FailedPrecondition)
        );
    }

    [Fact]
    public async Task Deleting_a_scratch_market_ends_its_studies()
    {
        await using var server = await StartAsync();
        var study = new StudyRequest { Market = "scratch-a", Id = "long" };
        await server.Client.Studies.StartStudyAsync(
            new(Request(StudyJob.Adequacy, Endless, study.Id)) { Market = study.Market },
            Options
        );
        await server.Client.Market.DropMarketAsync(new MarketRequest { Market = study.Market }, Options);

        await RefusedAsync(server.Client.Studies.GetStudyAsync(study, Options), StatusCode.NotFound);
        Assert.Equal(200, (await server.RunAsync(Request(StudyJob.Adequacy, Made.Mixed(200)))).Trials);
    }

    [Fact]
    public async Task The_built_in_example_is_the_example_folder()
    {
        using var scratch = new Scratch();
        Assert.Equal(
            0,
            (await Run.Of("studies", "pack", Repo.File("examples", "study"), "--out", scratch["study.json"])).Status
        );

        Assert.True(
            JsonNode.DeepEquals(
                JsonNode.Parse(File.ReadAllText(scratch["study.json"])),
                JsonNode.Parse(StudyPack.ExampleJson())
            ),
            "Run: capsettle studies pack examples/study --out services/elcc/Jobs/example.json.gz"
        );
    }

    [Fact]
    public async Task The_commands_and_the_JSON_API_drive_a_server()
    {
        using var scratch = new Scratch();
        using var files = StudyFiles.OfExample();
        foreach (var name in new[] { "load.csv", "profiles.csv", "temperatures.csv" })
        {
            files[name] = string.Join(
                '|',
                files[name]
                    .Split('|')
                    .Where((line, i) => i == 0 || line.StartsWith("2025-01-1", StringComparison.Ordinal))
            );
        }

        await ServeTests.ServeAsync(scratch["market.db"], async url =>
        {
            async Task<string> Studies(params string[] args)
            {
                var run = await Run.Of(["studies", .. args, "--server", url]);
                Assert.True(run.Status == 0, run.Errors);
                return run.Output;
            }

            using var http = new HttpClient { BaseAddress = new Uri(url) };
            using var body = new StringContent(
                """{"kind": "adequacy", "example": true, "trials": 300}""",
                null,
                "application/json"
            );
            var id = (string)
                JsonNode.Parse(await (await http.PostAsync("/v1/studies", body)).Content.ReadAsStringAsync())["id"];
            Assert.Matches(@"300 simulated years[\s\S]*lole_days +[\d.]+ ± ", await Studies("show", id, "--wait"));
            Assert.Equal(
                288,
                JsonNode.Parse(await http.GetStringAsync($"/v1/studies/{id}/report"))["unservedMwh"].AsArray().Count
            );
            Assert.Equal(HttpStatusCode.NotFound, (await http.GetAsync("/v1/studies/other")).StatusCode);

            Assert.Contains("0 refused", (await Run.Of("load", files.Folder, "--server", url)).Output);
            Assert.Matches(
                @"draft[\s\S]*2036/2037 +preliminary +solar +1,050.0",
                await Studies("start", "outlook", files.Folder, "--id", "ten", "--trials", "200", "--wait")
            );
            Assert.Contains("Charges take from it: 2027/2028 final", await Studies("post", "ten"));
            Assert.Matches(@"1 +\S+ +anonymous +ten +2027/2028 final", await Studies("postings"));
            Assert.Contains(
                "250 MW is too much",
                await Studies(
                    "check-offer",
                    "--resource",
                    "meadow_solar",
                    "--delivery-year",
                    "2030/2031",
                    "--mw",
                    "250"
                )
            );
            var submitted = await Studies(
                "submit",
                "--resource",
                "ridge_wind",
                "--parameter",
                "nameplate_mw",
                "--value",
                "160",
                "--valid-from",
                "2030/2031",
                "--valid-to",
                "2031/2032",
                "--json"
            );
            Assert.Contains(
                "Not yet built",
                await Studies(
                    "decide",
                    (string)JsonNode.Parse(submitted)["id"],
                    "invalid",
                    "--reason",
                    "Not yet built."
                )
            );
            Assert.Contains("hydropower needs these documents too: authorization", await Studies("submissions"));
            Assert.Contains("post final ratings and adjustments", await Studies("deadlines"));
            Assert.Matches(@"meadow_solar +2024 +2024/2025 +2036/2037", await Studies("cohorts"));
            Assert.Matches(@"solar +2024 +2027/2028 +0.26 +2023-12-15 +final", await Studies("floors"));
            Assert.Matches(@"ten +outlook +study +done", await Studies("list"));
            return true;
        });
    }
}
