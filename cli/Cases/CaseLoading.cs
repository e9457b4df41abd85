using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;

namespace Capsettle.Cli.Cases;

/// <summary>Takes a case that has been read to a market, and tells the user what is wrong with it.</summary>
internal static class CaseLoading
{
    /// <summary>
    /// Submits the facts, waits for the market to settle them, and adds its problems to the findings.
    /// </summary>
    public static async Task<List<Problem>> LoadAsync(this Case input, MarketClient market)
    {
        await input.SendAsync(market);
        return await input.CheckAsync(market);
    }

    /// <summary>Submits the facts, and adds those that are refused to the findings.</summary>
    public static Task SendAsync(this Case input, MarketClient market) =>
        new CaseSender(input, market, input.Report).SendAsync();

    /// <summary>Waits for the market to catch up, and adds its problems to the findings.</summary>
    public static async Task<List<Problem>> CheckAsync(this Case input, MarketClient market)
    {
        var problems = await market.ProblemsOnceCaughtUpAsync();
        input.Report(problems);
        return problems;
    }

    /// <summary>Prints the findings. True when any is an error.</summary>
    public static bool IsRefused(this Case input, TextWriter stderr)
    {
        var isRefused = input.Findings.Report(stderr);
        if (isRefused)
        {
            var problems = Summary.Count(input.Findings.Errors.Count, "problem");
            stderr.WriteLine($"The case has {problems}. Nothing was written.");
        }

        return isRefused;
    }
}
