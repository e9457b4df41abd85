namespace Capsettle.Elcc.Engine;

public enum AllocationRule
{
    /// <summary>Last-in, plus a share of the rest in proportion to first-in less last-in.</summary>
    Delta,

    /// <summary>In proportion to the mean of first-in and last-in, capped at 100%.</summary>
    MeanOfFirstAndLastIn,
}

/// <summary>RAA Schedule 9.1 C: shares the Portfolio UCAP among the classes, so that their UCAPs sum to it.</summary>
internal static class DeltaMethod
{
    private const double LeastInteraction = 0.01,
        Noise = 1e-6;

    /// <summary>Takes rates and gives ratings, all per MW of nameplate, so that a class with no MW yet has a rating too.</summary>
    public static (double[] Ratings, AllocationRule Rule) Allocate(
        double portfolioMw,
        double[] nameplates,
        double[] firstIn,
        double[] lastIn
    )
    {
        double Total(double[] rates) => rates.Zip(nameplates, (rate, mw) => rate * mw).Sum();
        var interaction = Total(firstIn) - Total(lastIn);
        if (Math.Abs(interaction) >= LeastInteraction * portfolioMw && interaction != 0)
        {
            var share = (portfolioMw - Total(lastIn)) / interaction;
            double[] ratings = [.. lastIn.Zip(firstIn, (last, first) => last + share * (first - last))];
            if (ratings.Zip(nameplates).All(c => c.Second == 0 || c.First is >= -Noise and <= 1 + Noise))
            {
                return ([.. ratings.Select(rating => Math.Clamp(rating, 0, 1))], AllocationRule.Delta);
            }
        }

        return (
            ShareCapped(
                portfolioMw,
                nameplates,
                [.. firstIn.Zip(lastIn, (first, last) => Math.Max(Noise * Noise, (first + last) / 2))]
            ),
            AllocationRule.MeanOfFirstAndLastIn
        );
    }

    /// <summary>What a class cannot take under the cap passes to the others. Only a portfolio above its whole nameplate breaks the cap.</summary>
    private static double[] ShareCapped(double portfolioMw, double[] nameplates, double[] rates)
    {
        var left = portfolioMw;
        var open = Enumerable
            .Range(0, rates.Length)
            .Where(i => nameplates[i] > 0)
            .OrderByDescending(i => rates[i])
            .ToList();
        for (; open.Count > 0; open.RemoveAt(0))
        {
            var level = left / open.Sum(i => nameplates[i] * rates[i]);
            if (level * rates[open[0]] <= 1)
            {
                return [.. rates.Select(rate => Math.Min(1, level * rate))];
            }

            left -= nameplates[open[0]];
        }

        return [.. rates.Select(rate => nameplates.Sum() > 0 ? portfolioMw / nameplates.Sum() : Math.Min(1, rate))];
    }
}
