using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Monitoring;
using Capsettle.Platform.Nodes;

namespace Capsettle.Allocation;

/// <summary>Measures the live market's charges less its credits. Every charged cent should reach an LSE.</summary>
internal static class Balance
{
    private static readonly Gauge Uncredited = new(
        "capsettle.charges_less_credits",
        "cents",
        "Charges of all days less their credits. It is 0 unless a gap withholds credits."
    );

    /// <summary>Every day's total is split to find it, so it is worked out again only after a change.</summary>
    public static Probe Of(Node node)
    {
        var foundAt = -1L;
        var cents = 0L;
        return cancel =>
            node.ReadAsync<IEnumerable<Reading>>(
                Markets.Live,
                async replica =>
                {
                    if (replica.Seq != foundAt)
                    {
                        var credits = await Credits.OfAsync(node, replica, Spans.Always, cancel);
                        cents = credits.Totals.Sum(NotShared);
                        foundAt = replica.Seq;
                    }

                    return [Uncredited.At(cents)];
                },
                cancel
            );
    }

    private static long NotShared(SharedTotal day) => (day.Total - Money.Sum(day.Shares?.Split(day.Total) ?? [])).Cents;
}
