using System.Text.RegularExpressions;
using Capsettle.Contracts;

namespace Capsettle.Tests.Insight;

/// <summary>Works an explanation again from its text alone, as a reader with a calculator would. It shares no code with the product.</summary>
internal sealed partial class Arithmetic(string text)
{
    private const decimal Residue = 0.000000000001m;

    private readonly Queue<string> tokens = new(Token().Matches(text).Select(match => match.Value));

    /// <summary>Holds every step to its arithmetic, to the steps that it uses and to its facts. Returns the first step's amount, as worked here.</summary>
    public static decimal Check(Explanation explanation)
    {
        var steps = explanation.Steps.ToDictionary(step => step.Id);
        foreach (var step in explanation.Steps.Where(step => decimal.TryParse(step.Value, out _)))
        {
            var (value, place) = (
                decimal.Parse(step.Value),
                $"{explanation.Subject}, {step.Title}: {step.Arithmetic} = {step.Value}"
            );
            if (step.Arithmetic.Length == 0)
            {
                Assert.True(
                    step.Formula.Length + step.Note.Length > 0
                        || step.Facts.SelectMany(fact => fact.Values).Any(cell => cell.Value == step.Value),
                    $"{place} is in none of its facts."
                );
                continue;
            }

            Assert.True(
                Math.Abs(Of(step.Arithmetic) - value) <= (step.Unit == "$" ? 0 : Residue),
                $"{place}, but it comes to {Of(step.Arithmetic)}."
            );
            var numbers = Token()
                .Matches(step.Arithmetic)
                .Where(match => char.IsDigit(match.Value[0]))
                .Select(match => decimal.Parse(match.Value))
                .ToList();
            foreach (var used in step.Uses.Select(id => steps[id]).Where(used => decimal.TryParse(used.Value, out _)))
            {
                Assert.True(
                    numbers.Exists(number => Math.Abs(number - Math.Abs(decimal.Parse(used.Value))) <= Residue),
                    $"{place} does not hold {used.Title}, {used.Value}."
                );
            }

            Assert.True(
                !step.Formula.Contains("spare cent") || numbers[^1] is 0 or 0.01m,
                $"{place} hides more than a cent."
            );
        }

        return explanation.Steps[0].Arithmetic.Length > 0 ? Of(explanation.Steps[0].Arithmetic) : 0;
    }

    public static decimal Of(string text)
    {
        var reader = new Arithmetic(text);
        var value = reader.Sum();
        Assert.Empty(reader.tokens);
        return value;
    }

    [GeneratedRegex(@"[\d.]+|[a-z]+|\S")]
    private static partial Regex Token();

    private bool Take(string token) => tokens.TryPeek(out var next) && next == token && tokens.TryDequeue(out _);

    private decimal Sum()
    {
        var value = Product();
        while (tokens.TryPeek(out var sign) && sign is "+" or "-")
        {
            value = tokens.Dequeue() == "+" ? value + Product() : value - Product();
        }

        return value;
    }

    private decimal Product()
    {
        var value = Atom();
        while (tokens.TryPeek(out var sign) && sign is "*" or "/")
        {
            value = tokens.Dequeue() == "*" ? value * Atom() : value / Atom();
        }

        return value;
    }

    private decimal Atom()
    {
        var token = tokens.Dequeue();
        if (token == "-" || char.IsDigit(token[0]))
        {
            return token == "-" ? -Atom() : decimal.Parse(token);
        }

        Assert.True(token == "(" || Take("("), text);
        List<decimal> values = [Sum()];
        while (Take(","))
        {
            values.Add(Sum());
        }

        Assert.True(Take(")"), text);
        return token switch
        {
            "(" => values.Single(),
            "min" => values.Min(),
            "max" => values.Max(),
            "floor" => Math.Floor(values.Single()),
            "rounded" => Math.Round(values.Single(), 10, MidpointRounding.AwayFromZero),
            "cents" => Math.Round(
                Math.Round(values.Single(), 10, MidpointRounding.AwayFromZero),
                2,
                MidpointRounding.AwayFromZero
            ),
            _ => throw new FormatException($"'{token}' in {text}"),
        };
    }
}
