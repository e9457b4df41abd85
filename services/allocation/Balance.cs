using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Loading;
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

    public static Probe Of(Node node) =>
        async cancel =>
            [Uncredited.At(await node.ReadAsync(Markets.Live, books => CentsAsync(books.InPassing), cancel))];

    /// <summary>Every day's total is split to find it, so a year's is worked out again only after a change.</summary>
    private static async Task<long> CentsAsync(MarketBooks books)
    {
        var cents = 0L;
        foreach (var year in books.Years)
        {
            var uncredited = await books.RememberAsync($"uncredited {year}", [year], "", async () =>
            {
                var credits = await Credits.OfAsync(books, year.Days);
                return new Totals { Amount = Money.Sum(credits.Totals.Select(NotShared)).ToString() };
            });
            cents += Money.Parse(uncredited.Amount).Cents;
        }

        return cents;
    }

    private static Money NotShared(SharedTotal day) => day.Total - Money.Sum(day.Shares?.Split(day.Total) ?? []);
}
