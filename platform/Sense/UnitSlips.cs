using Capsettle.Contracts;
using Capsettle.Market;

namespace Capsettle.Platform.Sense;

/// <summary>The usual ways in which a number comes to be wrong, the likeliest first, and what undoes each.</summary>
internal static class UnitSlips
{
    private const string Point = "a misplaced decimal point";

    /// <summary>Gives a slip the first cause that brings its value within the bounds, and names a second if one does.</summary>
    public static Slip Explained(Slip slip, decimal value, Holds holds, Bounds likely)
    {
        var fitting = GuessesAt(value, holds).Where(guess => guess.Value > 0 && likely.Contains(guess.Value)).ToList();
        if (fitting.Count == 0)
        {
            return slip;
        }

        // Some misplaced point fits almost any number, so it is no news as a second guess.
        var second = fitting.Skip(1).FirstOrDefault(guess => guess.Cause != Point);
        return slip with
        {
            LikelyCause = fitting[0].Cause,
            LikelyValue = fitting[0].Value.InWords(),
            Advice = second is null ? slip.Advice : $"If it is {second.Cause}, the value is {second.Value.InWords()}",
        };
    }

    private static Guess[] GuessesAt(decimal value, Holds holds) =>
        holds switch
        {
            Holds.Mw =>
            [
                new("kW in place of MW", value / 1000),
                new(Point, value / 10),
                new(Point, value * 10),
                new("GW in place of MW", value * 1000),
                new(Point, value / 100),
                new(Point, value * 100),
            ],
            Holds.Price =>
            [
                new("a price per kW-month", Math.Round(value * 1000 * 12 / 365, 2)),
                new("a price per kW-day", value * 1000),
                new("a price per MW-year", Math.Round(value / 365, 2)),
                new("a price per MW-month", Math.Round(value * 12 / 365, 2)),
                .. Points(value),
            ],
            Holds.Fraction =>
            [
                new("the share available in place of the share lost", value > 0.45m ? 1 - value : 0),
                new("a percent in place of a fraction", value / 100),
                new("a fraction that was divided by 100 again", value * 100),
                .. Points(value),
            ],
            Holds.Factor =>
            [
                new("a factor that was divided by 100", value * 100),
                new("only the part above 1", 1 + value),
                new("a percent in place of a factor", 1 + (value / 100)),
                .. Points(value),
            ],
            Holds.Dollars => [new("cents in place of dollars", Math.Round(value / 100, 2))],
            _ => [],
        };

    private static Guess[] Points(decimal value) =>
        [new(Point, value / 10), new(Point, value * 10), new(Point, value / 100), new(Point, value * 100)];

    private sealed record Guess(string Cause, decimal Value);
}
