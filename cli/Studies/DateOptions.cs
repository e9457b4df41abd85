using System.CommandLine;
using Capsettle.Market;

namespace Capsettle.Cli.Studies;

internal static class DateOptions
{
    public static Option<DeliveryYear?> DeliveryYear(string description) =>
        Parsed<DeliveryYear>("--delivery-year", description, "a delivery year such as 2027/2028", text =>
            Market.DeliveryYear.TryParse(text, out var year) ? year : null
        );

    /// <summary>The clock is read only when no day is given.</summary>
    public static Func<ParseResult, DateOnly> AddToday(Command command, TimeProvider clock)
    {
        var today = Parsed<DateOnly>(
            "--today",
            "The day as of which verdicts, cohorts, floors and deadlines are judged. Today in Eastern time unless given.",
            "a date such as 2026-12-15",
            text =>
                DateOnly.TryParseExact(text, "O", out var day)
                && day.Year is >= Market.DeliveryYear.Earliest and <= Market.DeliveryYear.Latest
                    ? day
                    : null
        );
        command.Options.Add(today);
        return parsed => parsed.GetValue(today) ?? EasternTime.Of(clock.GetUtcNow()).Day;
    }

    private static Option<T?> Parsed<T>(string name, string description, string expected, Func<string, T?> parse)
        where T : struct =>
        new(name)
        {
            Description = description,
            CustomParser = result =>
            {
                var value = parse(result.Tokens[0].Value);
                if (value is null)
                {
                    result.AddError($"{name}: '{result.Tokens[0].Value}' is not {expected}.");
                }

                return value;
            },
        };
}
