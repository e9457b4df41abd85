using System.Collections.Concurrent;
using System.Diagnostics;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Deployed;

/// <summary>One copy of a service or of the gateway, as a real process.</summary>
public sealed class Host(string service)
{
    private static readonly HttpClient Http = new();

    // A published build starts with less work, which counts in a long run of faults.
    public static readonly string Built = Environment.GetEnvironmentVariable("CAPSETTLE_TEST_PROGRAMS")
        ?? AppContext.BaseDirectory;

    private readonly ConcurrentQueue<string> log = [];
    private Process? process;

    public string Service => service;

    public string Address { get; } = $"127.0.0.1:{Tools.FreePort()}";

    /// <summary>The folder of the build that it runs.</summary>
    public string Programs { get; set; } = Built;

    public Dictionary<string, string> Settings { get; } = [];

    public bool IsRunning => process is { HasExited: false };

    public int ProcessId => process!.Id;

    public string Log => string.Join('\n', log);

    public void Start()
    {
        if (IsRunning)
        {
            return;
        }

        var program = Path.Combine(Programs, $"Capsettle.{char.ToUpperInvariant(service[0])}{service[1..]}.dll");
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [program])
        {
            RedirectStandardError = true,
        };
        start.Environment["CAPSETTLE_LISTEN"] = Address;

        // Many hosts share a few cores here, so an idle thread must not spin.
        start.Environment["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
        Settings.ToList().ForEach(setting => start.Environment[setting.Key] = setting.Value);
        process = Process.Start(start)!;
        process.ErrorDataReceived += (_, line) => log.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
    }

    /// <summary>SIGKILL.</summary>
    public async Task KillAsync()
    {
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
    }

    /// <summary>SIGSTOP. The process keeps its connections and its locks, and answers nothing.</summary>
    public Task FreezeAsync() => SignalAsync("STOP");

    public Task ThawAsync() => SignalAsync("CONT");

    /// <summary>SIGTERM. Returns the exit status.</summary>
    public async Task<int> TerminateAsync()
    {
        await SignalAsync("TERM");
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    public async Task<bool> IsHealthyAsync(string check = "all")
    {
        Assert.True(IsRunning, $"{service} has ended.\n{Log}");
        try
        {
            using var reply = await Http.GetAsync($"http://{Address}/healthz/{check}");
            return reply.IsSuccessStatusCode;
        }
        catch (HttpRequestException)
        {
            return false;
        }
    }

    public Task ReadyAsync(string check = "all") =>
        Tools.EventuallyAsync(() => IsHealthyAsync(check), $"{service} is healthy");

    private async Task SignalAsync(string signal)
    {
        if (IsRunning)
        {
            await Tools.RunAsync("sh", ["-c", $"kill -{signal} {process!.Id}"]);
        }
    }
}
