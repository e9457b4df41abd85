using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Capsettle.Gateway.Access;
using Capsettle.Tests.Access;
using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>One process of <c>capsettle serve --example</c>. A test that changes anything has a market of its own there.</summary>
/// <param name="roles">Each gets an API key, as the operator does. With none, access control is off.</param>
public abstract class Server(params string[] roles) : IAsyncLifetime
{
    private static readonly HttpClient Http = new();

    private readonly Dictionary<string, (string Secret, ApiKey Entry)> keys = roles.ToDictionary(
        role => role,
        role => ApiKey.Make(role.Replace(':', '-').ToLowerInvariant(), [role])
    );
    private readonly Scratch scratch = new();
    private Process? process;

    public string Url { get; private set; } = "";

    /// <summary>The folder of the build that is served.</summary>
    protected virtual string Programs => AppContext.BaseDirectory;

    /// <summary>Further variables of the server's environment.</summary>
    protected virtual Dictionary<string, string> Settings => [];

    public virtual async ValueTask InitializeAsync()
    {
        var start = Command("serve", "--example", "--listen", "127.0.0.1:0");
        foreach (var (name, value) in Settings)
        {
            start.Environment[name] = value;
        }

        if (keys.Count > 0)
        {
            var entries = keys.Values.Select(key => key.Entry.ToLine()).Append(Credentials.Entries);
            start.Environment["CAPSETTLE_API_KEYS"] = string.Join('\n', entries);
        }

        process = Process.Start(start)!;
        Url = (await process.StandardOutput.ReadLineAsync())?.Split('=')[1]
            ?? throw new InvalidOperationException("The server ended before it listened.");
    }

    /// <summary>How to start the served build's command line.</summary>
    public ProcessStartInfo Command(params string[] args)
    {
        var dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        return new ProcessStartInfo(dotnet, [Path.Combine(Programs, "capsettle.dll"), .. args])
        {
            RedirectStandardOutput = true,
            WorkingDirectory = scratch.Path,
            Environment = { ["TMPDIR"] = scratch.Path },
        };
    }

    /// <summary>A tab in which one of the roles is signed in.</summary>
    public async Task<Tab> SignInAsync(Chromium chromium, string role, string market)
    {
        var tab = await chromium.OpenAsync(Url, market);
        await tab.SignInAsync(KeyOf(role), "statements");
        await tab.Heading.WaitForAsync();
        return tab;
    }

    /// <summary>The JSON API's answer to a role. A call with a body is a POST.</summary>
    public async Task<(int Status, JsonNode Body)> SendAsync(string role, string path, object? body = null)
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, $"{Url}/v1/{path}");
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = new("Bearer", KeyOf(role));
        using var reply = await Http.SendAsync(request);
        return ((int)reply.StatusCode, JsonNode.Parse(await reply.Content.ReadAsStringAsync())!);
    }

    /// <summary>The same, for a call that must succeed.</summary>
    public async Task<JsonNode> AskAsync(string role, string path, object? body = null)
    {
        var reply = await SendAsync(role, path, body);
        Assert.True(reply.Status == 200, $"{path}: {reply.Body}");
        return reply.Body;
    }

    /// <summary>Closes a period whatever the date, and over any gaps.</summary>
    public async Task CloseAsync(string market, string period)
    {
        var reply = await AskAsync(
            "operator",
            "closings",
            new
            {
                market,
                period,
                withGaps = true,
                early = true,
            }
        );
        Assert.Equal("closed", (string?)reply["status"]);
    }

    /// <summary>Sends the example case to a market, with each edit made in every file.</summary>
    public Task<string> LoadAsync(string market, params (string Old, string New)[] edits) =>
        LoadExampleAsync("case", market, edits);

    /// <summary>The same for any of the examples.</summary>
    public async Task<string> LoadExampleAsync(string example, string market, params (string Old, string New)[] edits)
    {
        using var folder = new Scratch();
        foreach (var file in Directory.GetFiles(Repo.File("examples", example), "*.csv"))
        {
            File.WriteAllText(
                folder[Path.GetFileName(file)],
                edits.Aggregate(File.ReadAllText(file), (text, edit) => text.Replace(edit.Old, edit.New))
            );
        }

        Assert.Contains(" 0 refused", await RunAsync(market, "load", folder.Path));
        return market;
    }

    /// <summary>Makes a market that holds one holiday, and so has nothing to settle.</summary>
    public async Task<string> MakeBareAsync(string market)
    {
        using var folder = new Scratch();
        File.WriteAllText(folder["holidays.csv"], "date\n2026-07-03\n");
        Assert.Contains(" 0 refused", await RunAsync(market, "load", folder.Path));
        return market;
    }

    /// <summary>Everything that a command printed.</summary>
    public async Task<string> RunAsync(string market, params string[] args)
    {
        var run = await Run.Of([.. args, "--server", Url, "--market", market]);
        return run.Output + run.Errors;
    }

    public virtual async ValueTask DisposeAsync()
    {
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    public string KeyOf(string role) => keys.TryGetValue(role, out var key) ? key.Secret : Credentials.KeyOf(role);
}
