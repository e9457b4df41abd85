using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Elcc.Engine;

/// <summary>What a seller, or one of its resources, is charged in each simulated year. Most years have no charge, and are only counted.</summary>
internal sealed class YearlyCharges(TrialPlan plan)
{
    private static readonly int[] Percents = [90, 95, 99];

    // Each chunk's part of the yearly expectations.
    private readonly double[] dollars = new double[Round.Chunks];
    private readonly double[] chances = new double[Round.Chunks];
    private readonly List<long> cents = [];

    public void Add(int chunk, int trial, long charged)
    {
        var weight = plan.Weight(trial % plan.Years);
        dollars[chunk] += weight * charged / 100;
        chances[chunk] += weight;
        cents.Add(charged);
    }

    public Sampled Mean() => plan.Total(dollars);

    public Sampled ChanceOfAny() => plan.Total(chances);

    /// <summary>The number of years that rank above a percentile, by nearest rank.</summary>
    public int YearsBeyond(int percent) => plan.Trials - (int)((((long)percent * plan.Trials) + 99) / 100);

    public IEnumerable<Percentile> Percentiles(decimal committedMwDays)
    {
        cents.Sort(static (one, other) => other.CompareTo(one));
        foreach (var percent in Percents)
        {
            var beyond = YearsBeyond(percent);
            var charges = new Money(cents.ElementAtOrDefault(beyond));

            // With few trials no year ranks higher, and the percentile is then the worst year.
            var meanBeyond = beyond == 0 ? charges : MeanOf(cents.Take(beyond), beyond);
            yield return new Percentile
            {
                Percent = percent,
                Charges = charges.ToString(),
                MeanBeyond = meanBeyond.ToString(),
                ChargesPerMwDay = PerMwDay(charges),
                MeanBeyondPerMwDay = PerMwDay(meanBeyond),
            };
        }

        string PerMwDay(Money amount) =>
            committedMwDays > 0
                ? Math.Round(amount.Dollars / committedMwDays, 4, MidpointRounding.AwayFromZero).ToText()
                : "";
    }

    /// <summary>The charged years in at most twenty ranges of a round width.</summary>
    public IEnumerable<ChargeRange> Distribution()
    {
        const int MostRanges = 20;
        if (cents.Count == 0)
        {
            yield break;
        }

        var most = cents.Max();
        var width = RoundWidths().First(round => round * MostRanges >= most);
        var counts = cents.CountBy(charged => (charged - 1) / width).ToDictionary();
        for (var range = 0L; range * width < most; range++)
        {
            yield return new ChargeRange
            {
                Above = new Money(range * width).ToString(),
                UpTo = new Money((range + 1) * width).ToString(),
                Chance = (double)counts.GetValueOrDefault(range) / plan.Trials,
            };
        }
    }

    /// <summary>To the cent, over some years of which those without a charge are left out of the list.</summary>
    public static Money MeanOf(IEnumerable<long> cents, int years) =>
        new((long)Math.Round(cents.Sum(one => (decimal)one) / years, MidpointRounding.AwayFromZero));

    /// <summary>In cents: $1, $2, $5, $10 and so on.</summary>
    private static IEnumerable<long> RoundWidths()
    {
        for (var power = 100L; ; power *= 10)
        {
            yield return power;
            yield return 2 * power;
            yield return 5 * power;
        }
    }
}
