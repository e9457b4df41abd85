using System.Diagnostics;
using Capsettle.Tests.Support;

namespace Capsettle.BrowserTests;

/// <summary>One process of <c>capsettle serve --example</c>. A test that changes anything has a market of its own there.</summary>
public sealed class Example : IAsyncLifetime
{
    private readonly Scratch scratch = new();
    private Process? process;

    public string Url { get; private set; } = "";

    public async ValueTask InitializeAsync()
    {
        string[] args =
        [
            Path.Combine(AppContext.BaseDirectory, "capsettle.dll"),
            "serve",
            "--example",
            "--listen",
            "127.0.0.1:0",
        ];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", args)
        {
            RedirectStandardOutput = true,
            WorkingDirectory = scratch.Path,
        };
        start.Environment["TMPDIR"] = scratch.Path;
        process = Process.Start(start)!;
        Url = (await process.StandardOutput.ReadLineAsync())?.Split('=')[1]
            ?? throw new InvalidOperationException("The server ended before it listened.");
    }

    /// <summary>Sends the example case to a market, with each edit made in every file.</summary>
    public async Task<string> LoadAsync(string market, params (string Old, string New)[] edits)
    {
        using var folder = new Scratch();
        foreach (var file in Directory.GetFiles(Repo.File("examples", "case"), "*.csv"))
        {
            File.WriteAllText(
                folder[Path.GetFileName(file)],
                edits.Aggregate(File.ReadAllText(file), (text, edit) => text.Replace(edit.Old, edit.New))
            );
        }

        Assert.Contains(" 0 refused", await RunAsync(market, "load", folder.Path));
        return market;
    }

    /// <summary>Everything that a command printed.</summary>
    public async Task<string> RunAsync(string market, params string[] args)
    {
        var run = await Run.Of([.. args, "--server", Url, "--market", market]);
        return run.Output + run.Errors;
    }

    public async ValueTask DisposeAsync()
    {
        process?.Kill();
        await (process?.WaitForExitAsync() ?? Task.CompletedTask);
        scratch.Dispose();
    }
}
