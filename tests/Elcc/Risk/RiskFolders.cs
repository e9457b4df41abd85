using System.Text.Json.Nodes;
using Capsettle.Tests.Support;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Elcc;

/// <summary>A case and a study on disk, for `risk` to join.</summary>
internal sealed class RiskFolders : IDisposable
{
    private readonly Scratch scratch = new();

    public RiskFolders(Scenario market)
    {
        market.WriteTo(Case);
        Directory.CreateDirectory(Study);
    }

    public string Case => scratch["case"];

    public string Study => scratch["study"];

    /// <summary>A market in which Net CONE is $200, so that a MW short for an hour costs 200 x 365 / 30 dollars.</summary>
    public static Scenario Priced(int year = 2026) =>
        new Scenario(year).Add("lda_parameters", "delivery_year=$year lda=RTO net_cone_icap=200");

    public static double Value(JsonNode figures, string name) => (double)figures[name]["value"];

    public static void AssertNear(double exact, JsonNode estimate)
    {
        var stderr = (double)estimate["stderr"];
        Assert.InRange((double)estimate["value"], exact - (4 * stderr) - 1e-6, exact + (4 * stderr) + 1e-6);
    }

    public RiskFolders With(string file, params string[] lines)
    {
        File.WriteAllLines(Path.Combine(Study, file), lines);
        return this;
    }

    /// <summary>An hourly table of whole days from an Eastern midnight, with no change of the clocks among them.</summary>
    public RiskFolders Hourly(
        string file,
        string columns,
        Func<int, string> cells,
        int days = 2,
        string first = "2023-01-10T00:00:00-05:00"
    )
    {
        var rows = Enumerable
            .Range(0, 24 * days)
            .Select(hour => $"{DateTimeOffset.Parse(first).AddHours(hour):yyyy-MM-ddTHH:mm:sszzz},{cells(hour)}");
        return With(file, [$"time,{columns}", .. rows]);
    }

    /// <summary>Every simulated year is short from 17:00 to 20:00 on its first day, and at no other time.</summary>
    public RiskFolders ShortForThreeHours() => Hourly("load.csv", "mw", hour => hour is >= 17 and < 20 ? "5000" : "0");

    public Task<Run> RunAsync(params string[] flags) => Run.Writing(["risk", Case, Study, "--seller", "S1", .. flags]);

    public async Task<JsonNode> JsonAsync(params string[] flags)
    {
        var run = await RunAsync(["--json", .. flags]);
        Assert.True(run.Status == 0, run.Errors);
        return JsonNode.Parse(run.Output);
    }

    public void Dispose() => scratch.Dispose();
}
