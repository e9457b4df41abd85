using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Chart;

public class AlertTests
{
    internal static string Rules { get; } = Path.Combine(Helm.Chart, "monitoring", "alerts.yaml");

    private static string Cases { get; } = Repo.File("tests", "Chart", "alerts.test.yaml");

    internal static IEnumerable<string> Queries() =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Helm.Chart, "monitoring", "dashboard.json")))!["panels"]!
            .AsArray()
            .SelectMany(panel => panel!["targets"]!.AsArray())
            .Select(target => (string)target!["expr"]!);

    [Fact]
    public async Task Each_alert_fires_when_it_should_and_not_before()
    {
        await Helm.PromtoolAsync("check", "rules", "--lint-fatal", Rules).SucceedsAsync();
        await Helm.PromtoolAsync("test", "rules", Cases).SucceedsAsync();
    }

    [Fact]
    public void Each_alert_has_a_case_and_a_runbook()
    {
        var alerts = Regex.Matches(
            File.ReadAllText(Rules),
            @"- alert: (\w+).*?runbook: (\S+)",
            RegexOptions.Singleline
        );
        Assert.NotEmpty(alerts);
        Assert.All(alerts, alert =>
        {
            var name = alert.Groups[1].Value;
            Assert.Equal($"docs/monitoring.md#{name.ToLowerInvariant()}", alert.Groups[2].Value);
            Assert.Contains($"### {name}", File.ReadLines(Repo.File("docs", "monitoring.md")));
            Assert.Contains($"alertname=\"{name}\"", File.ReadAllText(Cases));
        });
    }

    [Fact]
    public async Task The_dashboards_queries_are_valid()
    {
        using var scratch = new Scratch();
        var rules = Queries()
            .Select(
                (query, i) =>
                    new JsonObject
                    {
                        ["record"] = $"panel{i}",
                        ["expr"] = query.Replace("$__rate_interval", "5m").Replace("$namespace", ".*"),
                    }
            );
        File.WriteAllText(
            scratch["rules.json"],
            new JsonObject
            {
                ["groups"] = new JsonArray(
                    new JsonObject { ["name"] = "panels", ["rules"] = new JsonArray([.. rules]) }
                ),
            }.ToJsonString()
        );
        Assert.Contains(
            $"{Queries().Count()} rules found",
            await Helm.PromtoolAsync("check", "rules", scratch["rules.json"]).SucceedsAsync()
        );
    }
}
