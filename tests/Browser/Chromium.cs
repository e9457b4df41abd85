using Capsettle.Tests.Support;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Capsettle.BrowserTests.Chromium))]
[assembly: AssemblyFixture(typeof(Capsettle.BrowserTests.Example))]
[assembly: CollectionBehavior(CollectionBehavior.CollectionPerAssembly)]

namespace Capsettle.BrowserTests;

/// <summary>The machine's own Chromium, started once. CAPSETTLE_CHROMIUM names another.</summary>
public sealed class Chromium : IAsyncDisposable
{
    // Only so that a fault cannot hang the run.
    private const int PatienceMs = 60_000;

    private static readonly string? Program = new[]
    {
        Environment.GetEnvironmentVariable("CAPSETTLE_CHROMIUM"),
        "/usr/bin/chromium",
        "/usr/bin/google-chrome",
    }.FirstOrDefault(File.Exists);

    private IPlaywright? playwright;
    private IBrowser? browser;

    public async Task<Tab> OpenAsync(string server, string market = "", int width = 1366)
    {
        Tools.Require(Program is not null, "Chromium, at /usr/bin/chromium or where CAPSETTLE_CHROMIUM says");
        SetDefaultExpectTimeout(PatienceMs);
        playwright ??= await Playwright.CreateAsync();
        browser ??= await playwright.Chromium.LaunchAsync(new() { ExecutablePath = Program });
        var page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = width, Height = 800 },
            }
        );
        page.SetDefaultTimeout(PatienceMs);
        return new Tab(page, server, market);
    }

    public async ValueTask DisposeAsync()
    {
        await (browser?.DisposeAsync() ?? ValueTask.CompletedTask);
        playwright?.Dispose();
    }
}
