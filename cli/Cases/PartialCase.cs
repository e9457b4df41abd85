using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Platform.Sense;

namespace Capsettle.Cli.Cases;

/// <summary>The checks of sense for rows that are to join a market, and so may be only a part of a case.</summary>
internal static class PartialCase
{
    /// <summary>
    /// Adds the slips that the rows show by themselves. What they lack or leave unused is not judged, since the market
    /// may have the rest.
    /// </summary>
    public static async Task CheckAloneAsync(this Case input, CancellationToken cancel)
    {
        await using var services = await Embedded.StartAsync(cancel);
        var market = services.Client(cancel);
        await market.SubmitAsync(input.Facts.Select(fact => fact.Clone()), (_, _) => { });
        await market.CatchUpAsync();
        var problems = await market.ProblemsAsync();
        input.Report(problems.Where(problem => problem.Check is Slip.Range or Slip.Repeat or Slip.Name));
    }

    /// <summary>Adds a market's warnings about the rows that it has just been sent.</summary>
    public static async Task CheckSentAsync(this Case input, MarketClient market)
    {
        var warnings = (await market.ProblemsAsync()).FindAll(problem => problem.Warning);
        if (warnings.Count == 0)
        {
            return;
        }

        var warnedOf = warnings.Select(warning => warning.Table + warning.Key).ToHashSet();
        var sent = input
            .Facts.Select(fact => FactTable.Of(fact)!.Name + FactTable.Of(fact)!.KeyOf(fact))
            .Where(warnedOf.Contains)
            .ToHashSet();
        input.Report(warnings.Where(warning => sent.Contains(warning.Table + warning.Key)));
    }
}
