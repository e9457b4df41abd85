using System.CommandLine;
using Capsettle.Contracts;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Cases;

/// <summary>The bill named on the command line. It is written into the rows of years, so a flag and a file cannot differ in effect.</summary>
internal static class BillFlag
{
    private const string Whole = "whole";

    public static Option<string> Flag { get; } =
        new Option<string>("--bill")
        {
            Description =
                "What every year bills, in place of the bill column of years: its penalties, or the whole capacity bill.",
        }.AcceptOnlyFromAmong("penalties", Whole);

    /// <summary>Without a choice, the case keeps its own.</summary>
    public static Case Billing(this Case input, string? bill)
    {
        if (bill is null)
        {
            return input;
        }

        var years = input.Listed.Select(fact => fact.Years).OfType<YearFact>().ToList();
        years.ForEach(row => row.Bill = bill);
        if (bill == Whole && input.Findings.Errors.Count == 0)
        {
            RequireYears(input, years);
        }

        return input;
    }

    /// <summary>A year without a row has nowhere to keep the choice, and would be billed its penalties alone.</summary>
    private static void RequireYears(Case input, List<YearFact> years)
    {
        var lacking = input
            .Listed.Select(fact =>
                fact.Commitments?.DeliveryYear ?? fact.BuyBids?.DeliveryYear ?? fact.ZonalPrices?.DeliveryYear
            )
            .OfType<string>()
            .Except(years.Select(row => row.DeliveryYear))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (lacking.Count > 0 || years.Count == 0)
        {
            var which = lacking.Count > 0 ? string.Join(" and ", lacking) : "each delivery year";
            var message = $"the whole bill needs a row in years for {which}, with its fpr.";
            input.Findings.Error(new Finding("--bill", null, null, message));
        }
    }
}
