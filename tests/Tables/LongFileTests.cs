using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Tables;

/// <summary>A tenth of the longest file, read by the real program with a tenth of a 1 GiB heap.</summary>
public sealed class LongFileTests : IDisposable
{
    private const int Lines = 490_000;
    private const int Heap = (1 << 30) / 10;

    private readonly Scratch scratch = new();

    [Fact]
    public async Task Every_line_of_a_long_series_is_checked()
    {
        var rows = Enumerable
            .Range(0, Lines)
            .Select(row =>
            {
                var day = new DateOnly(2026, 6, 1).AddDays(row / 1500);
                return $"L{row % 1500},PECO,{day:O},{day:O},{row % 9973}.5";
            });
        File.WriteAllLines(
            scratch["obligations.csv"],
            ["lse,zone,start,end,ucap_mw", .. rows, "L7,PECO,2026-06-01,2026-06-01,7.5"]
        );

        var (status, output) = await LoadAsync();

        Assert.Equal(2, status);
        Assert.StartsWith("error: obligations.csv, line 490002, column start: line 9 also has lse L7", output);
    }

    [Fact]
    public async Task A_fault_on_every_line_is_counted_and_only_the_first_are_listed()
    {
        File.WriteAllLines(
            scratch["resources.csv"],
            ["resource,type,lda", .. Enumerable.Repeat("G,unlimited,PECO", Lines)]
        );

        var (status, output) = await LoadAsync();

        Assert.Equal(2, status);
        Assert.StartsWith("error: resources.csv: it has 489,999 errors. The first 10,000 are listed.", output);
    }

    [Fact]
    public async Task A_case_that_the_heap_cannot_hold_ends_with_one_line()
    {
        var rows = Enumerable.Range(0, 2 * Lines).Select(row => $"G{row},unlimited,PECO");
        File.WriteAllLines(scratch["resources.csv"], ["resource,type,lda", .. rows]);

        var (status, output) = await LoadAsync();

        Assert.Equal(1, status);
        Assert.StartsWith(
            "error: the input needs more than the 102 MB of memory",
            Assert.Single(output.Trim().Split('\n'))
        );
    }

    [Fact]
    public async Task A_case_that_can_be_read_but_not_settled_in_the_heap_ends_with_one_line()
    {
        var rows = Enumerable.Range(0, Lines / 4).Select(row => $"L{row},PECO,2026-06-01,2026-06-01,1");
        File.WriteAllLines(scratch["obligations.csv"], ["lse,zone,start,end,ucap_mw", .. rows]);

        var (status, output) = await RunAsync("validate", scratch.Path);

        Assert.Equal(1, status);
        Assert.StartsWith(
            "error: the input needs more than the 102 MB of memory",
            Assert.Single(output.Trim().Split('\n'))
        );
    }

    [Fact]
    public void Facts_with_long_texts_go_in_calls_of_bounded_size()
    {
        var facts = Enumerable.Repeat(new Fact { Origin = new string('o', 1000) }, FanOut.MostFacts);

        var calls = FactBatches.Of(facts, mostBytes: 1 << 20).ToList();

        Assert.Equal(FanOut.MostFacts, calls.Sum(call => call.Count));
        Assert.All(calls, call => Assert.InRange(call.Count, 1, 1046));
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>No server listens, and none is called for a case that is refused.</summary>
    private Task<(int Status, string Output)> LoadAsync() =>
        RunAsync("load", scratch.Path, "--server", $"http://127.0.0.1:{Tools.FreePort()}");

    private static Task<(int Status, string Output)> RunAsync(params string[] arguments) =>
        Tools.RunAsync(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "capsettle.dll"), .. arguments],
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = $"{Heap:x}" }
        );
}
