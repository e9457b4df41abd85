using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Tests.Support;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace Capsettle.Tests.Chart;

/// <summary>The chart's settings are run for real, so Compose is held against the chart.</summary>
public class ComposeTests
{
    [Fact]
    public async Task Compose_gives_each_container_the_charts_command_and_settings_and_every_password_is_generated()
    {
        var release = new Release(Helm.Load(await Helm.TemplateAsync("--set", "telemetry.prometheus=false")));
        var text = File.ReadAllText(Repo.File("deploy", "compose.yaml"));
        var compose = new DeserializerBuilder()
            .Build()
            .Deserialize<dynamic>(new MergingParser(new Parser(new StringReader(text))));
        string[] leftToDefaults = ["CAPSETTLE_RATE_LIMIT", "CAPSETTLE_REQUIRE_USER_ID"];
        foreach (var name in Services.All.Concat(["gateway", "postgres", "rabbitmq"]))
        {
            Dictionary<object, object> service = compose["services"][name];
            var container = release.Pod(name).Containers[0];
            Assert.Equal(
                (container.Image, string.Join(' ', container.Command ?? [])),
                (service["image"], string.Join(' ', (List<object>?)service.GetValueOrDefault("command") ?? []))
            );
            Assert.Equal(
                Settings(release.Environment(name).Keys.Except(leftToDefaults)),
                Settings(((Dictionary<object, object>)service["environment"]).Keys.Cast<string>())
            );
        }

        using var scratch = new Scratch();
        File.Copy(Repo.File("deploy", "compose-secrets"), scratch["compose-secrets"]);
        var printed = await Tools.RunAsync("bash", [scratch["compose-secrets"]]).SucceedsAsync();
        var made = File.ReadLines(scratch[".env"])
            .Select(line => line.Split('='))
            .ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Subset(
            made.Keys.ToHashSet(),
            Regex.Matches(text, @"\$\{(\w+)").Select(use => use.Groups[1].Value).ToHashSet()
        );
        Assert.Equal(Release.HashOf(made["OPERATOR_KEY"]), made["OPERATOR_KEY_SHA256"]);
        Assert.Equal(printed, await Tools.RunAsync("bash", [scratch["compose-secrets"]]).SucceedsAsync());

        static IEnumerable<string> Settings(IEnumerable<string> names) =>
            names.Where(name => Regex.IsMatch(name, "^(CAPSETTLE|PASSWORD|POSTGRES)_|_BROKER_PASSWORD$")).Order();
    }
}
