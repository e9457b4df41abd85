using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Capsettle.Tests.Support;
using Google.Api;

namespace Capsettle.Tests.Deployed;

/// <summary>Slips of an operator or a caller, which must not pass for success. All run under <c>serve</c>.</summary>
public sealed class IntakeTests : IDisposable
{
    private static readonly string Example = Repo.File("examples", "case");

    private readonly Scratch scratch = new();
    private readonly HttpClient http = new();

    private string Database => scratch["market.db"];

    [Fact]
    public async Task A_restart_leaves_corrections_standing_and_reports_how_the_files_differ()
    {
        using var correction = new Scratch();
        File.WriteAllText(correction["rating_tests.csv"], "resource,date,tested_mw\nPEAKER,2026-07-21,97\n");
        File.WriteAllText(correction["holidays.csv"], "date\n2031-07-04\n");
        await ServeAsync(["--example"], async (url, said) =>
        {
            Assert.DoesNotContain("difference", said);
            Assert.Contains("$248,400.00", (await Run.Of("close", "2027-06", "--early", "--server", url)).Output);
            await Run.Of("load", correction.Path, "--server", url);
            Assert.Contains("$149,040.00", (await Run.Of("close", "2027-06", "--early", "--server", url)).Output);
        });
        await ServeAsync([Example], async (url, said) =>
        {
            Assert.Contains("tested_mw is '95' here and '97' in stored revision 2", said);
            Assert.Contains("holidays 2031-07-04: this stored fact is not in the files", said);
            Assert.Contains("2 differences", said);
            Assert.Contains("has not changed", (await Run.Of("close", "2027-06", "--early", "--server", url)).Output);
        });
    }

    [Fact]
    public async Task A_case_with_errors_is_not_stored_so_the_mended_case_is_served()
    {
        using var broken = new Scratch();
        File.Copy(Path.Combine(Example, "capacity.csv"), broken["capacity.csv"]);
        var refused = await Run.Of("serve", broken.Path, "--database", Database, "--listen", "127.0.0.1:0");
        Assert.Equal(2, refused.Status);
        await ServeAsync([Example], async (url, _) =>
            Assert.Contains("$248,400.00", (await Run.Of("close", "2027-06", "--early", "--server", url)).Output)
        );
    }

    [Fact]
    public Task An_approval_of_a_revision_that_no_longer_stands_is_refused() => ServeAsync([Example], async (url, _) =>
        {
            using var correction = new Scratch();
            var requests = File.ReadAllText(Path.Combine(Example, "replacements.csv"));
            File.WriteAllText(correction["replacements.csv"], requests.Replace("BATTERY,12", "BATTERY,1"));
            await Run.Of("load", correction.Path, "--server", url);

            var stale = await Run.Of("approve", "R1", "--revision", "1", "--server", url);
            Assert.Equal(2, stale.Status);
            Assert.Contains("stands at revision 2, not 1", stale.Errors);
            Assert.Equal(
                Verdict.Accepted,
                (string)(await GetAsync($"{url}/v1/verdicts?id=R1"))["verdicts"]![0]!["status"]!
            );

            Assert.Contains("is approved", (await Run.Of("approve", "R1", "--revision", "2", "--server", url)).Output);
            Assert.Equal(
                Verdict.Approved,
                (string)(await PostAsync($"{url}/v1/replacements/approve", """{"id":"R1"}"""))["status"]!
            );
        });

    [Fact]
    public Task A_market_that_nothing_was_sent_to_is_not_found_on_any_route_that_reads_or_closes() =>
        ServeAsync([], async (url, _) =>
        {
            string[] sending = ["Submit", "RequestReplacement", "StartStudy", "SubmitInformation", "DropMarket"];
            var routes = FrontDoor
                .Services.SelectMany(service => service.Methods)
                .Where(method =>
                    method.InputType.FindFieldByName("market") is not null && !sending.Contains(method.Name)
                )
                .Select(method => method.GetOptions().GetExtension(AnnotationsExtensions.Http))
                .OfType<HttpRule>()
                .ToList();
            Assert.True(routes.Count > 40);
            foreach (var route in routes)
            {
                var path = Regex.Replace(route.Get + route.Post, "{.*?}", "1");
                var reply =
                    route.Get.Length > 0
                        ? await GetAsync($"{url}{path}?market=lvie")
                        : await PostAsync(url + path, """{"market":"lvie"}""");
                Assert.Equal($"{path} 5", $"{path} {reply["code"]}");
                Assert.Contains("there is no market 'lvie'", (string)reply["message"]!);
            }

            var compared = await GetAsync($"{url}/v1/comparisons/markets?against=lvie");
            Assert.Contains("no market 'lvie'", (string)compared["message"]!);
            Assert.Equal(2, (await Run.Of("close", "2025-W28", "--market", "lvie", "--server", url)).Status);
            Assert.Equal(0, (await Run.Of("list", "charges", "--server", url)).Status);
            Assert.Equal(0, (await Run.Of("load", Example, "--market", "lvie", "--server", url)).Status);
            Assert.Contains("NORTHGEN", (await Run.Of("list", "charges", "--market", "lvie", "--server", url)).Output);
        });

    [Fact]
    public Task A_parameter_that_looks_meant_is_refused_and_any_other_is_named_in_a_header() =>
        ServeAsync([], async (url, _) =>
        {
            (string Query, string Hint)[] slips =
            [
                ("charges?sellr=X", "Did you mean seller?"),
                ("charges?Seller=X", "Did you mean seller?"),
                ("charges?from=2026-07-01", "Did you mean start?"),
                ("charges?to=2026-07-01", "Did you mean end?"),
                ("charges?cursor=1", "Did you mean pageToken?"),
                ("charges?period=2026-W28", "Did you mean start and end?"),
                ("statements?cursor=1", "Did you mean after?"),
                ("statements?from=2026-07-01", "This call takes market, "),
            ];
            foreach (var (query, hint) in slips)
            {
                var reply = await GetAsync($"{url}/v1/{query}");
                Assert.Equal(3, (int)reply["code"]!);
                Assert.Contains(hint, (string)reply["message"]!);
            }

            Assert.Contains("its own attribute", $"{await PostAsync($"{url}/v1/events?market=trial", "[]")}");
            using var passed = await http.GetAsync(
                $"{url}/v1/statements?period=2026-W28&page_size=5&_=1&n%C3%B8%0Ance=2"
            );
            Assert.Equal(HttpStatusCode.OK, passed.StatusCode);
            Assert.Equal(["_, n%C3%B8%0Ance"], passed.Headers.GetValues(KnownParameters.IgnoredHeader));
        });

    [Fact]
    public async Task Events_refused_over_HTTP_are_listed_with_every_fault_through_a_restart_and_a_replay()
    {
        var events = Enumerable.Range(0, 31).Select(i => EventOf(i, fpr: i == 0 ? "1" : $"-{i}"));
        await ServeAsync([], async (url, _) =>
        {
            await PostAsync($"{url}/v1/events", $"[{string.Join(',', events)}]");
            await PostAsync($"{url}/v1/events", "{not json");
        });
        await ServeAsync([], async (url, _) =>
        {
            var first = await GetAsync($"{url}/v1/errors?pageSize=1");
            var second = await GetAsync($"{url}/v1/errors?pageSize=1&pageToken={first["nextPageToken"]}");
            Assert.Equal("2", $"{first["totals"]!["capsettle.facts"]}");
            Assert.EndsWith("and 25 more", (string)first["messages"]![0]!["reason"]!);
            Assert.Contains("not valid JSON", (string)second["messages"]![0]!["reason"]!);
            Assert.Equal("", (string)second["nextPageToken"]!);

            var id = (string)first["messages"]![0]!["id"]!;
            var shown = await Run.Of("errors", "list", id, "--server", url);
            Assert.All(Enumerable.Range(1, 30), i =>
                Assert.Matches($"\n{i} +years +fpr +-{i} is negative", shown.Output)
            );
            Assert.Contains($"{id}  failed_again", (await Run.Of("errors", "replay", id, "--server", url)).Output);
            Assert.Equal(0, (await Run.Of("errors", "discard", id, "--server", url)).Status);
            Assert.DoesNotContain(id, (await Run.Of("errors", "list", "--server", url)).Output);
            Assert.Equal(2, (await Run.Of("errors", "discard", id, "--server", url)).Status);
        });

        static string EventOf(int i, string fpr) =>
            $$$"""{"specversion":"1.0","type":"capsettle.v1.years","source":"/s","id":"{{{i}}}","data":{"revision":1,"delivery_year":"2030/2031","fpr":"{{{fpr}}}"}}""";
    }

    public void Dispose()
    {
        http.Dispose();
        scratch.Dispose();
    }

    private async Task<JsonNode> GetAsync(string url)
    {
        using var reply = await http.GetAsync(url);
        return JsonNode.Parse(await reply.Content.ReadAsStringAsync())!;
    }

    private async Task<JsonNode> PostAsync(string url, string body)
    {
        using var reply = await http.PostAsync(url, new StringContent(body, null, "application/json"));
        return JsonNode.Parse(await reply.Content.ReadAsStringAsync())!;
    }

    /// <summary><paramref name="use"/> gets the server's address, and what it wrote to standard error as it began.</summary>
    private async Task ServeAsync(string[] opening, Func<string, string, Task> use)
    {
        using var stop = new CancellationTokenSource();
        using var output = new StringWriter();
        using var errors = new StringWriter();
        string[] args = ["serve", .. opening, "--database", Database, "--listen", "127.0.0.1:0"];
        var serving = Cli.Program.RunAsync(args, output, errors, stop.Token);
        await Tools.EventuallyAsync(
            () => Task.FromResult(serving.IsCompleted || errors.ToString().Contains("Ctrl+C")),
            "it listens"
        );
        try
        {
            await use(output.ToString().Trim().Replace("CAPSETTLE_SERVER=", ""), errors.ToString());
        }
        finally
        {
            await stop.CancelAsync();
            Assert.Equal(0, await serving);
        }
    }
}
