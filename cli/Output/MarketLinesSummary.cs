using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Cli.Output;

/// <summary>The market's own lines, in a settlement's summary.</summary>
internal static class MarketLinesSummary
{
    /// <summary>Writes nothing where there are none, and none is withheld.</summary>
    public static void Write(TextWriter output, Settlement settlement, WithheldIndex withheld)
    {
        var totals = settlement.MarketLines.ToLookup(line => line.Line, line => line.Total);
        var hidden = Enum.GetValues<PartyRole>()
            .SelectMany(role => withheld.KindsIn(new WithheldFilter(role) { Kinds = LineKinds.MarketLines }))
            .ToHashSet();

        // Forfeits have a sentence of their own, since most years only report them.
        var kinds = LineKinds
            .MarketLines.Select(kind => kind.Name)
            .Where(kind => totals.Contains(kind) || (hidden.Contains(kind) && kind != LineKinds.ReliefForfeit.Name))
            .ToList();
        if (kinds.Count > 0)
        {
            output.WriteLine();
            TextTable.Write(
                output,
                ["Market line", ">Paid by the parties"],
                kinds.Select(kind => new[] { kind, Summary.Dollars(Money.Sum(totals[kind]), hidden.Contains(kind)) })
            );
        }

        foreach (var kind in settlement.Undistributed.GroupBy(line => line.Line, line => line.Total))
        {
            output.WriteLine();
            output.WriteLine(
                $"Undistributed: {Summary.Dollars(Money.Sum(kind))} of {kind.Key}, on days when no seller's auction credits exceed its charges."
            );
        }
    }
}
