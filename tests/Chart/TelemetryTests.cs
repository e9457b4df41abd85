using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Support;
using k8s.Models;
using RabbitMQ.Client;

namespace Capsettle.Tests.Chart;

[Collection(nameof(Trial))]
public class TelemetryTests(Trial trial)
{
    [Fact]
    public async Task One_unbroken_trace_follows_a_fact_from_its_publisher_through_all_five_services()
    {
        var installation = await trial.ReadyAsync();
        await installation.RunAsync("load", Repo.File("examples", "case"), "--market", "traced").SucceedsAsync();

        // Another class gives the unit another factor, and so other charges and credits.
        var (trace, publisher) = (ActivityTraceId.CreateRandom().ToString(), ActivitySpanId.CreateRandom().ToString());
        await PublishAsync(
            installation,
            """
            {"specversion": "1.0", "type": "capsettle.v1.resources", "source": "/test", "id": "1", "market": "traced",
             "data": {"revision": 2, "resource": "RIVER", "type": "unlimited", "lda": "PECO", "elcc_class": "wind"}}
            """,
            $"00-{trace}-{publisher}-01"
        );

        string[] way =
        [
            "gateway take facts",
            "commitments send to elcc",
            "elcc apply",
            "elcc send to commitments",
            "commitments apply",
            "commitments send to testing",
            "testing apply",
            "testing send to charges",
            "charges apply",
            "charges send to allocation",
            "allocation apply",
        ];
        await Tools.EventuallyAsync(
            () =>
                Task.FromResult(
                    Chains().Any(chain => chain.Select(span => span.Name).Where(way.Contains).SequenceEqual(way))
                ),
            "a chain of spans leads from the publisher to allocation"
        );
        var whole = Chains().First(chain => chain.Select(span => span.Name).Where(way.Contains).SequenceEqual(way));
        Assert.Equal(
            Services.All.Append("gateway").Select(name => $"capsettle-{name}").Order(),
            whole.Select(span => span.Service).Distinct().Order()
        );
        Assert.Equal("traced", whole[^1].Tags["capsettle.market"]);
        Assert.EndsWith(" bill", whole[^1].Tags["capsettle.results"]);

        // From the publisher's span down to each other one, by parents that the collector has.
        IEnumerable<List<Span>> Chains(string? parent = null) =>
            trial
                .Collector.Spans.Where(span => span.Trace == trace && span.Parent == (parent ?? publisher))
                .SelectMany(span => Chains(span.Id).Select(rest => (List<Span>)[span, .. rest]).Append([span]));
    }

    [Fact]
    public async Task Logs_and_metrics_reach_the_collector_without_any_secret_and_probes_leave_no_traces()
    {
        var installation = await trial.ReadyAsync();
        await Tools.EventuallyAsync(
            () =>
                Task.FromResult(
                    installation
                        .Hosts.Keys.Select(name => $"capsettle-{name}")
                        .All(name =>
                            trial.Collector.Metrics.ContainsKey((name, "capsettle.server.reachable"))
                            && trial.Collector.Logs.Any(log =>
                                log.Service == name && log.Text.StartsWith("Started.", StringComparison.Ordinal)
                            )
                        )
                ),
            "every program has sent a log and its metrics"
        );

        var sent = string.Join(
            '\n',
            [
                .. trial.Collector.Logs.Select(log => log.Text),
                .. trial.Collector.Spans.SelectMany(span => span.Tags.Values),
                .. installation.Hosts.Values.Select(host => host.Log),
            ]
        );
        Assert.All(installation.Release.Objects.OfType<V1Secret>().SelectMany(secret => secret.Data.Values), secret =>
            Assert.DoesNotContain(Encoding.UTF8.GetString(secret), sent)
        );
        Assert.DoesNotContain("/healthz", sent);
        Assert.DoesNotContain(trial.Collector.Spans, span => span.Parent == "" && span.Service != "capsettle-gateway");
    }

    [Fact]
    public async Task Metrics_have_a_port_to_themselves()
    {
        var installation = await trial.ReadyAsync();
        await Assert.ThrowsAsync<HttpRequestException>(() => installation.GetAsync("gateway", "api", "/metrics"));
        Assert.Equal(
            HttpStatusCode.NotFound,
            (
                await Assert.ThrowsAsync<HttpRequestException>(() =>
                    installation.GetAsync("gateway", "metrics", "/v1/status")
                )
            ).StatusCode
        );
    }

    [Fact]
    public async Task Every_metric_and_label_that_the_dashboard_and_the_alerts_use_is_served()
    {
        var installation = await trial.ReadyAsync();
        var wanted = AlertTests
            .Queries()
            .Append(File.ReadAllText(AlertTests.Rules))
            .SelectMany(query =>
                Regex.Matches(
                    query,
                    @"(?:by \(([^)]*)\) \((?:\w+\()?)?\b((?:capsettle|dotnet|http_server)_\w+)(\{[^}]*\})?"
                )
            )
            .Select(use =>
                (
                    Name: use.Groups[2].Value,
                    Labels: Regex
                        .Matches($"{use.Groups[1]} {use.Groups[3]}", @"(\w+)(?:(=""[^""]*"")|[=!]~?=?""[^""]*"")?")
                        .Where(label => label.Groups[1].Value is not ("job" or "namespace"))
                        .Select(label => $"{label.Groups[1]}{label.Groups[2]}")
                        .ToList()
                )
            )
            .ToList();
        Assert.True(wanted.DistinctBy(use => use.Name).Count() > 12);

        // A week that is closed without its obligations is out of date once they are back.
        using var scratch = new Scratch();
        File.Copy(Repo.File("examples", "case", "obligations.csv"), scratch["obligations.csv"]);
        await installation.RunAsync("load", scratch.Path, "--withdraw");
        await installation.RunAsync("close", "2026-W28", "--early", "--with-gaps");
        await installation.RunAsync("load", scratch.Path).SucceedsAsync();

        await Tools.EventuallyAsync(
            async () =>
                (await Scrape.OfAsync(installation))
                    .Samples.Select(sample => sample.Name)
                    .ToHashSet()
                    .IsSupersetOf([
                        "capsettle_doubts",
                        "capsettle_gaps",
                        "capsettle_lag",
                        "capsettle_out_of_date_cents",
                        "capsettle_queue_messages",
                    ]),
            "the gateway has measured"
        );
        var scrape = await Scrape.OfAsync(installation);
        Assert.All(wanted, use =>
            Assert.True(
                scrape.Samples.Exists(sample => sample.Name == use.Name && use.Labels.All(sample.Labels.Contains)),
                $"{use.Name} {string.Join(' ', use.Labels)}"
            )
        );
    }

    [Fact]
    public async Task Missing_obligations_show_as_a_gap_and_as_charges_without_credits_and_a_bad_message_as_an_error()
    {
        var installation = await trial.ReadyAsync();
        using var scratch = new Scratch();
        File.Copy(Repo.File("examples", "case", "obligations.csv"), scratch["obligations.csv"]);
        await ShowsAsync(cents: 0, hasGaps: false);
        await installation.RunAsync("load", scratch.Path, "--withdraw");
        await ShowsAsync(cents: 1_289_580_00, hasGaps: true);
        await installation.RunAsync("load", scratch.Path).SucceedsAsync();
        await ShowsAsync(cents: 0, hasGaps: false);

        await PublishAsync(installation, "not JSON", trace: "");
        await Tools.EventuallyAsync(
            async () =>
                (await Scrape.OfAsync(installation)).Value(
                    "gateway",
                    "capsettle_queue_messages",
                    "capsettle.facts_error"
                ) == 1,
            "the error queue is counted"
        );

        // One LSE's obligations for a year are cached, and have just changed.
        await installation.RunAsync("list", "obligations", "--lse", "CITYLIGHT").SucceedsAsync();
        await Tools.EventuallyAsync(
            async () =>
                (await Scrape.OfAsync(installation)).Value("allocation", "capsettle_cache_lookups_total", "miss") >= 1,
            "the cache's miss is counted"
        );

        Task ShowsAsync(long cents, bool hasGaps) =>
            Tools.EventuallyAsync(
                async () =>
                    await Scrape.OfAsync(installation) is var seen
                    && seen.Value("allocation", "capsettle_charges_less_credits_cents") == cents
                    && seen.Value("gateway", "capsettle_gaps") is { } gaps
                    && (gaps > 0) == hasGaps,
                $"charges less credits are {cents} cents"
            );
    }

    private async Task PublishAsync(Installation installation, string body, string trace)
    {
        var factory = new ConnectionFactory
        {
            HostName = "127.0.0.1",
            Port = trial.Servers.Ports["rabbitmq"],
            UserName = "publisher",
            Password = installation.Release.Secret("capsettle-rabbitmq", "publisher"),
        };
        await using var connection = await factory.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync(
            new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true)
        );
        await channel.BasicPublishAsync(
            Broker.Facts,
            "",
            mandatory: true,
            Broker.EventProperties(trace),
            Encoding.UTF8.GetBytes(body)
        );
    }
}
