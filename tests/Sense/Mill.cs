using System.Text.Json.Nodes;
using Capsettle.Tests.Support;

namespace Capsettle.Tests.Sense;

/// <summary>Two small clean cases of one seller, at $270 a MW-day, in which a test makes one slip.</summary>
internal static class Mill
{
    /// <summary>100 MW of ICAP, all sold at a factor of 0.8, and not yet tested.</summary>
    public static Scenario Untested(int year = 2025, string type = "unlimited") =>
        At270(year).Unit("MILL", 100, 80, type, 0.8m, "ACME");

    /// <summary>Its summer test is 5 MW short, which costs $238,464.00.</summary>
    public static Scenario Tested() => Untested().Tested("MILL", 95, 100);

    /// <summary>A demand resource that has sold 10 MW of ICAP, with a test of each of its registrations.</summary>
    public static Scenario Demand(decimal icap, params (decimal Nominated, decimal Reduction)[] registrations)
    {
        var market = At270(2025).Unit("DR", icap, 8, "demand", 0.8m, "ACME");
        foreach (var (index, (nominated, reduction)) in registrations.Index())
        {
            var id = $"registration=R{index + 1}";
            market.Add("registrations", $"{id} resource=DR delivery_year=$year nominated_mw={nominated}");
            market.Add("load_tests", $"{id} date=2025-08-12 reduction_mw={reduction}");
        }

        return market;
    }

    public static async Task<Report> ReportOf(this Scenario market, int status = 0, params string[] flags)
    {
        var run = await market.Settle(status, ["--json", .. flags]);
        return new Report(run, JsonNode.Parse(run.Output));
    }

    private static Scenario At270(int year) => new Scenario(year).Change("prices", "", "price=270");
}

/// <summary>A run of settle with its JSON.</summary>
internal sealed record Report(Run Run, JsonNode Json)
{
    private static readonly string[] Shown = ["table", "line", "column", "check", "likelyValue"];

    public string Billed => (string)Json["billed"];

    /// <summary>Each as "table line column check likely-value".</summary>
    public string[] Warnings =>
        [.. Json["warnings"].AsArray().Select(one => string.Join(' ', Shown.Select(name => one[name])).TrimEnd())];
}
