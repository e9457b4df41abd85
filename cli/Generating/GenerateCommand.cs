using System.CommandLine;
using Capsettle.Cli.Output;
using Capsettle.Market;

namespace Capsettle.Cli.Generating;

internal static class GenerateCommand
{
    // A year of daily obligations for this many LSEs is just within the rows that one file may have.
    private const int MostDailyLses = 2_500;

    // Thirty days. One row of emergencies may touch no more than 31.
    private const int MostIntervals = 30 * 24 * TimeMark.InAnHour;

    private static readonly Option<string> Output = new("--out")
    {
        Description = "The folder for the case.",
        HelpName = "DIR",
        Required = true,
    };

    private static readonly Option<string> FirstYear = new("--delivery-year")
    {
        Description = "The delivery year.",
        DefaultValueFactory = _ => "2026/2027",
    };

    private static readonly Option<int> Years = Number(
        "--years",
        "How many delivery years. With more than one, each is a case in a folder of its own, and all can be loaded into one market.",
        usual: 1,
        least: 1,
        most: 30
    );
    private static readonly Option<int> Seed = Number(
        "--seed",
        "The same seed gives the same market.",
        usual: 1,
        least: 0,
        most: int.MaxValue
    );
    private static readonly Option<int> Resources = Number(
        "--resources",
        "How many resources.",
        usual: 3870,
        least: 1,
        most: 1_000_000
    );
    private static readonly Option<int> Lses = Number(
        "--lses",
        "How many load-serving entities.",
        usual: 300,
        least: 1,
        most: 100_000
    );
    private static readonly Option<int> Trouble = Number(
        "--trouble",
        "About what percentage of resources each kind of shortfall strikes.",
        usual: 10,
        least: 0,
        most: 100
    );

    private static readonly Option<int> Emergency = Number(
        "--emergency",
        "How many five-minute intervals of emergency each year has, from 17:30 on 23 December, with a reading for every resource in each.",
        usual: 0,
        least: 0,
        most: MostIntervals
    );

    private static readonly Option<bool> Daily = new("--daily")
    {
        Description = "Give each LSE an obligation for each day in five zones, as in PJM, in place of monthly ones.",
    };

    private static readonly Option<bool> FinePoints = new("--fine-points")
    {
        Description =
            "Add the rarer tables: Manual 18's options, combination resources, retests, meter data and more kinds of request.",
    };

    private static readonly Option<bool> WholeBill = new("--whole-bill")
    {
        Description = "Add what --bill whole needs: zonal prices, FRR plans, price responsive demand and posted lines.",
    };

    public static Command Create()
    {
        var command = new Command("generate", "Make up a case of any size, for trials and load tests.")
        {
            Output,
            FirstYear,
            Years,
            Seed,
            Resources,
            Lses,
            Trouble,
            Emergency,
            Daily,
            FinePoints,
            WholeBill,
        };
        command.SetAction(
            (parsed, cancel) =>
            {
                var facts = Write(parsed, cancel);
                return parsed.InvocationConfiguration.Output.WriteLineAsync(
                    $"Wrote {Summary.Count(facts, "made-up fact")}."
                );
            }
        );
        return command;
    }

    /// <summary>Returns how many facts were written.</summary>
    private static int Write(ParseResult parsed, CancellationToken cancel)
    {
        var firstYear = CheckedFirstYear(parsed);
        var folder = parsed.GetRequiredValue(Output);
        var years = parsed.GetValue(Years);
        var intervals = parsed.GetValue(Emergency);
        var market = new MarketGenerator(
            parsed.GetValue(Seed),
            firstYear,
            parsed.GetValue(Resources),
            parsed.GetValue(Lses),
            parsed.GetValue(Trouble)
        )
        {
            IsDaily = parsed.GetValue(Daily),
        }.Generate();
        if (years == 1)
        {
            market = parsed.GetValue(FinePoints) ? market.WithFinePoints() : market;
            market = parsed.GetValue(WholeBill) ? market.WithWholeBill() : market;
            return WriteCase(market.WithEmergency(intervals), folder, cancel);
        }

        OutputFolder.RequireFolder(folder);
        var facts = 0;
        for (var later = 0; later < years; later++)
        {
            market = later == 0 ? market : market.NextYear();
            var start = firstYear.StartYear + later;
            facts += WriteCase(market.WithEmergency(intervals), Path.Combine(folder, $"{start}-{start + 1}"), cancel);
        }

        return facts;
    }

    private static int WriteCase(MarketGenerator market, string folder, CancellationToken cancel)
    {
        OutputFolder.Write(folder, market.WriteTo, cancel);
        return market.Tables.Values.Sum(lines => lines.Count - 1);
    }

    /// <summary>Refuses flags that do not go together.</summary>
    private static DeliveryYear CheckedFirstYear(ParseResult parsed)
    {
        if (!DeliveryYear.TryParse(parsed.GetValue(FirstYear), out var firstYear))
        {
            throw new UsageException(
                $"--delivery-year: '{parsed.GetValue(FirstYear)}' is not a delivery year such as 2025/2026."
            );
        }

        var lastStart = firstYear.StartYear + parsed.GetValue(Years) - 1;
        if (!DeliveryYear.TryParse($"{lastStart}/{lastStart + 1}", out _))
        {
            throw new UsageException($"--years: {lastStart}/{lastStart + 1} is too late to be a delivery year.");
        }

        if (parsed.GetValue(FinePoints) && parsed.GetValue(Years) > 1)
        {
            throw new UsageException(
                "--fine-points: its rules and LDAs hold for every year, so it cannot go with --years."
            );
        }

        if (parsed.GetValue(Emergency) > 0 && !firstYear.IsAllCapacityPerformance)
        {
            throw new UsageException("--emergency: Non-Performance Charges are worked out only from 2020/2021.");
        }

        if (
            parsed.GetValue(WholeBill)
            && (parsed.GetValue(Years) > 1 || parsed.GetValue(FinePoints) || parsed.GetValue(Emergency) > 0)
        )
        {
            throw new UsageException("--whole-bill: it makes one year, without --fine-points or --emergency.");
        }

        if (parsed.GetValue(Daily) && parsed.GetValue(Lses) > MostDailyLses)
        {
            throw new UsageException($"--lses: with --daily, the most is {MostDailyLses:N0}.");
        }

        return firstYear;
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
