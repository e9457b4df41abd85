using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Market;

namespace Capsettle.Cli.Generating;

internal static class GenerateCommand
{
    public static Command Create()
    {
        var output = new Option<string>("--out")
        {
            Description = "The folder for the case.",
            HelpName = "DIR",
            Required = true,
        };
        var year = new Option<string>("--delivery-year")
        {
            Description = "The delivery year.",
            DefaultValueFactory = _ => "2026/2027",
        };
        var seed = Number("--seed", "The same seed gives the same market.", usual: 1, least: 0, most: int.MaxValue);
        var resources = Number("--resources", "How many resources.", usual: 3870, least: 1, most: 1_000_000);
        var lses = Number("--lses", "How many load-serving entities.", usual: 300, least: 1, most: 100_000);
        var trouble = Number(
            "--trouble",
            "About what percentage of resources each kind of shortfall strikes.",
            usual: 10,
            least: 0,
            most: 100
        );
        var finePoints = new Option<bool>("--fine-points")
        {
            Description =
                "Add the rarer tables: Manual 18's options, combination resources, retests, meter data and more kinds of request.",
        };
        var command = new Command("generate", "Make up a case of any size, for trials and load tests.")
        {
            output,
            year,
            seed,
            resources,
            lses,
            trouble,
            finePoints,
        };
        command.SetAction(
            (parsed, cancel) =>
            {
                if (!DeliveryYear.TryParse(parsed.GetValue(year), out var deliveryYear))
                {
                    throw new UsageException(
                        $"--delivery-year: '{parsed.GetValue(year)}' is not a delivery year such as 2025/2026."
                    );
                }

                var market = new MarketGenerator(
                    parsed.GetValue(seed),
                    deliveryYear,
                    parsed.GetValue(resources),
                    parsed.GetValue(lses),
                    parsed.GetValue(trouble)
                ).Generate();
                market = parsed.GetValue(finePoints) ? market.WithFinePoints() : market;
                OutputFolder.Write(parsed.GetRequiredValue(output), market.WriteTo, cancel);
                return parsed.InvocationConfiguration.Output.WriteLineAsync(
                    $"Wrote {Summary.Count(market.Tables.Values.Sum(lines => lines.Count - 1), "made-up fact")}."
                );
            }
        );
        return command;
    }

    private static Option<int> Number(string name, string description, int usual, int least, int most)
    {
        var option = new Option<int>(name) { Description = description, DefaultValueFactory = _ => usual };
        option.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && int.TryParse(token.Value, out var value)
                && (value < least || value > most)
            )
            {
                result.AddError($"{name}: {value} is not from {least} to {most}.");
            }
        });
        return option;
    }
}
