using Capsettle.Contracts;
using Capsettle.Platform.Calls;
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
        var (foundAt, cents) = (-1L, 0L);
        return cancel =>
            node.ReadAsync<IEnumerable<Reading>>(
                Markets.Live,
                async replica =>
                {
                    if (replica.Seq != foundAt)
                    {
                        var credits = await Credits.OfAsync(node, replica, new ListRequest().Days(), cancel);
                        (cents, foundAt) = (
                            credits.Totals.Sum(day =>
                                day.Total.Cents - (day.Shares?.Split(day.Total).Sum(credit => credit.Cents) ?? 0)
                            ),
                            replica.Seq
                        );
                    }

                    return [Uncredited.At(cents)];
                },
                cancel
            );
    }
}
