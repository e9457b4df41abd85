using System.Text.RegularExpressions;
using Capsettle.Contracts;
using Capsettle.Tests.Deployed;
using Capsettle.Tests.Support;
using k8s.Models;

namespace Capsettle.Tests.Chart;

/// <summary>The real programs, with the commands, environments and probes of a rendered chart. Only addresses and paths are moved to this machine.</summary>
internal sealed partial class Installation(Release release, ChartServers servers) : IAsyncDisposable
{
    private static readonly HttpClient Http = new();

    private readonly Dictionary<(string Container, int Port), string> addresses = [];

    public Release Release => release;

    public Dictionary<string, Host> Hosts { get; } = [];

    public async Task StartAsync()
    {
        var containers = release
            .Objects.OfType<V1Deployment>()
            .Select(deployment => deployment.Spec.Template.Spec.Containers.Single())
            .ToList();
        foreach (var container in containers)
        {
            Assert.Null(container.Args);
            var host = Hosts[container.Name] = new Host(
                Program().Match(Assert.Single(container.Command)).Groups[1].Value
            );
            container
                .Ports.ToList()
                .ForEach(port =>
                    addresses[(container.Name, port.ContainerPort)] =
                        port.Name == "api" ? host.Address : $"127.0.0.1:{Tools.FreePort()}"
                );
        }

        foreach (var (name, host) in Hosts)
        {
            // No address, so that where it listens is the chart's doing.
            host.Settings["CAPSETTLE_LISTEN"] = "unset";
            var local = Localiser(name);
            release.Environment(name).ToList().ForEach(variable => host.Settings[variable.Key] = local(variable.Value));
        }

        await ResumeAsync();
        foreach (var container in containers)
        {
            foreach (var probe in new[] { container.StartupProbe, container.ReadinessProbe, container.LivenessProbe })
            {
                await GetAsync(container.Name, probe.HttpGet.Port.Value, probe.HttpGet.Path);
            }
        }
    }

    /// <summary>Starts any program that is not running, and waits until the gateway reaches them all.</summary>
    public async Task ResumeAsync()
    {
        Hosts.Values.ToList().ForEach(host => host.Start());
        foreach (var host in Hosts.Values)
        {
            Assert.True(
                await Record.ExceptionAsync(() => host.ReadyAsync()) is null,
                $"{host.Service} is not healthy.\n{host.Log}"
            );
        }

        await Tools.EventuallyAsync(
            async () =>
                MarketStatus
                    .Parser.ParseJson(await CallAsync("/v1/status"))
                    .Services.All(service => service.Down == ""),
            "the gateway reaches every service"
        );
    }

    public Task<string> GetAsync(string container, string port, string path) =>
        Http.GetStringAsync(
            $"http://{addresses[(container, release.Pod(container).Containers[0].Ports.Single(one => one.Name == port).ContainerPort)]}{path}"
        );

    /// <summary>The variables of the chart that a program started without reading.</summary>
    public async Task<List<string>> UnreadAsync()
    {
        await Tools.EventuallyAsync(
            () => Task.FromResult(Hosts.Values.All(host => Unread().IsMatch(host.Log))),
            "every program has said that it started"
        );
        return
        [
            .. Hosts.SelectMany(host =>
                Unread()
                    .Match(host.Value.Log)
                    .Groups[1]
                    .Value.Split(", ")
                    .Where(host.Value.Settings.ContainsKey)
                    .Select(name => $"{host.Key} {name}")
            ),
        ];
    }

    /// <summary>Runs the pod of `helm test`.</summary>
    public Task<string> TestAsync()
    {
        var container = release.Pod("test").Containers[0];
        Assert.Equal(["/app/capsettle"], container.Command);
        return RunAsync([.. container.Args.Select(Localiser("test"))]).SucceedsAsync();
    }

    /// <summary>The command line, as the manual sets it up.</summary>
    public Task<(int Status, string Output)> RunAsync(params string[] args) =>
        Tools.RunAsync(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "capsettle.dll"), .. args],
            new Dictionary<string, string>(release.Environment("test"))
            {
                ["CAPSETTLE_SERVER"] = $"http://{Hosts["gateway"].Address}",
            }
        );

    public async Task<string> CallAsync(string path, string? post = null)
    {
        using var request = new HttpRequestMessage(
            post is null ? HttpMethod.Get : HttpMethod.Post,
            $"http://{Hosts["gateway"].Address}{path}"
        );
        request.Headers.Authorization = new("Bearer", release.Environment("test")["CAPSETTLE_API_KEY"]);
        request.Content = post is null ? null : new StringContent(post, null, "application/json");
        using var reply = await Http.SendAsync(request);
        var body = await reply.Content.ReadAsStringAsync();
        Assert.True(reply.IsSuccessStatusCode, $"{path}: {reply.StatusCode} {body}");
        return body;
    }

    public async ValueTask DisposeAsync() => await Task.WhenAll(Hosts.Values.Select(host => host.KillAsync()));

    private Func<string, string> Localiser(string container)
    {
        var paths = release.Mount(container, servers.Folder);
        return text =>
            text.StartsWith("0.0.0.0:", StringComparison.Ordinal)
                ? addresses[(container, int.Parse(text.Split(':')[1]))]
                : ClusterAddress()
                    .Replace(paths(text), found =>
                    {
                        var target = release.Resolve(found.Groups[1].Value, int.Parse(found.Groups[3].Value));
                        return $"127.0.0.1{found.Groups[2]}{(Hosts.TryGetValue(target, out var host) ? host.Address.Split(':')[1] : servers.Ports[target])}";
                    });
    }

    [GeneratedRegex(@"^/app/Capsettle\.([A-Z]\w+)$")]
    private static partial Regex Program();

    [GeneratedRegex(@"([\w.-]+\.svc)(:|;Port=)(\d+)")]
    private static partial Regex ClusterAddress();

    [GeneratedRegex("does not read: (.*)")]
    private static partial Regex Unread();
}
