using System.CommandLine;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Market;

namespace Capsettle.Cli.Cases;

/// <summary>Rules named on the command line. They become a row of the rules table, so a flag and a file cannot differ in effect.</summary>
internal static class RulesFlag
{
    private static readonly string[] Options = [.. Enum.GetValues<RuleOption>().Select(Terms.Name)];

    public static Option<string> Flag { get; } =
        Create("--rules", "The rules for every year, in place of the case's rules table.");

    public static Option<string> Create(string name, string description)
    {
        var flag = new Option<string>(name)
        {
            Description = $"{description} tariff, manual18, or some of Manual 18's options joined by commas.",
            HelpName = "RULES",
        };
        flag.Validators.Add(result =>
        {
            if (
                result.Tokens is [var token]
                && token.Value is not (RuleSet.Tariff or RuleSet.AllOfManual18)
                && token.Value.Split(',').FirstOrDefault(word => !Options.Contains(word)) is { } unknown
            )
            {
                result.AddError(
                    $"{name}: '{unknown}' is not an option. Give tariff, manual18, or any of {string.Join(',', Options)}."
                );
            }
        });
        return flag;
    }

    /// <summary>A row for every year.</summary>
    public static Fact FactOf(string rules)
    {
        var table = FactTable.Named("rules")!;
        var row = new RulesFact { Rules = rules == RuleSet.AllOfManual18 ? rules : RuleSet.Tariff };
        foreach (
            var column in table.Columns.Where(column =>
                Options.Contains(column.Name) && rules.Split(',').Contains(column.Name)
            )
        )
        {
            column.Set(row, RuleSet.AllOfManual18);
        }

        return new Fact { Origin = "the command line", Rules = row };
    }

    /// <summary>Without rules, the case keeps its own.</summary>
    public static Case Under(this Case input, string? rules)
    {
        if (rules is not null)
        {
            input.Listed.RemoveAll(fact => fact.Rules is not null);
            input.Listed.Insert(0, FactOf(rules));
        }

        return input;
    }
}
