using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Market;
using Capsettle.Platform.Books;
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
        await new CaseSender(input, market, refused: (_, _) => { }).SendAsync(asCopies: true);
        await market.CatchUpAsync();
        var problems = await market.ProblemsAsync();
        input.Report(problems.Where(problem => problem.Check is Slip.Range or Slip.Repeat or Slip.Name));
    }

    /// <summary>Adds a market's warnings about the rows that it has just been sent.</summary>
    public static async Task CheckSentAsync(this Case input, MarketClient market)
    {
        var problems = await market.AllAsync(
            market.Market.ListProblemsAsync,
            reply => (reply.Problems, reply.NextPageToken),
            YearsOf(input)
        );
        var warnings = problems.FindAll(problem => problem.Warning);
        if (warnings.Count == 0)
        {
            return;
        }

        var warnedOf = warnings.Select(warning => warning.Table + warning.Key).ToHashSet();
        var series = input.Series.Where(table => warnings.Exists(warning => warning.Table == table.Schema.Name));
        var sent = input
            .Listed.Concat(series.SelectMany(table => table.Sound))
            .Select(fact => FactTable.Of(fact)!.Name + FactTable.Of(fact)!.KeyOf(fact))
            .Where(warnedOf.Contains)
            .ToHashSet();
        input.Report(warnings.Where(warning => sent.Contains(warning.Table + warning.Key)));
    }

    /// <summary>Asks about the years that a case speaks of, so that a market need not load its others.</summary>
    private static ListRequest YearsOf(Case input)
    {
        var years = input
            .Listed.Concat(input.Series.SelectMany(table => table.Sums))
            .SelectMany(Reach.YearsNamedBy)
            .Union(input.Series.SelectMany(table => table.Years))
            .ToList();
        return years.Count == 0
            ? new ListRequest()
            : new ListRequest { Start = years.Min().FirstDay.ToText(), End = years.Max().LastDay.ToText() };
    }
}
