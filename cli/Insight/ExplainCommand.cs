using System.CommandLine;
using System.Text.RegularExpressions;
using Capsettle.Cli.Operating;
using Capsettle.Cli.Output;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using static Capsettle.Cli.Insight.Subject;

namespace Capsettle.Cli.Insight;

internal static partial class ExplainCommand
{
    private static readonly Option<string> Date = Flag("--date", "D", "The day of the charge or credit."),
        Charge = Flag("--charge", "C", "The kind of line, such as deficiency or auction_credit."),
        Seller = Flag("--seller", "S", "The seller that is charged."),
        Resource = Flag("--resource", "R", "The resource. Without --charge, explains its Accredited UCAP."),
        Zone = Flag("--zone", "Z", "For a kind that is billed by zone, where the party has several lines."),
        Product = Flag("--product", "P", "For a kind that is billed by zone, where the seller has several lines."),
        Basis = Flag("--basis", "B", "rpm or frr. By default rpm, or frr where that is the only line."),
        Row = Flag("--row", "ID", "For a market line: the id of its row, where the party has several lines."),
        Lse = Flag("--lse", "L", "Explains this LSE's credit, or its market line."),
        Request = Flag("--request", "ID", "Explains the verdict on this request."),
        Year = Flag("--year", "DY", "For an Accredited UCAP: the delivery year, such as 2026/2027.");

    private static readonly Option<string> Month = Flag(
        "--month",
        "M",
        "For non_performance or bonus_performance: the month of a bill, such as 2026-07."
    );

    private static readonly Option<string> Time = Flag(
        "--time",
        "T",
        "For those two: the start of an interval, such as 2026-12-23T17:30."
    );

    private static readonly Option<long> Statement = new("--statement")
    {
        HelpName = "N",
        Description = "On a server: as things stood when this statement was closed.",
    };

    public static Command Create() =>
        Asking(
            new Command("explain", "Show how a charge, credit, verdict or Accredited UCAP follows from the facts.")
            {
                Date,
                Month,
                Time,
                Charge,
                Seller,
                Resource,
                Zone,
                Product,
                Basis,
                Row,
                Lse,
                Request,
                Year,
                Statement,
            },
            async (parsed, market) =>
            {
                var explanation = await AskAsync(parsed, market);
                return parsed.Print(explanation, output => Write(output, explanation));
            }
        );

    private static async Task<Explanation> AskAsync(ParseResult parsed, MarketClient market)
    {
        var date = parsed.Text(Date);
        var charge = parsed.Text(Charge);
        var seller = parsed.Text(Seller);
        var resource = parsed.Text(Resource);
        var statement = parsed.GetValue(Statement);
        if (statement != 0 && (charge.Length == 0 || parsed.GetValue(Folder) is not null))
        {
            throw new UsageException(
                "--statement: it goes with a charge or a credit on a server. A case folder has no statements."
            );
        }

        if (parsed.Text(Request) is { Length: > 0 } id)
        {
            return await market.Insight.ExplainVerdictAsync(
                new ExplainVerdictRequest
                {
                    Market = market.Name,
                    Id = id,
                    Seller = seller,
                },
                market.Options
            );
        }

        if (charge.Length + date.Length == 0 && resource.Length > 0)
        {
            return await market.Insight.ExplainAccreditationAsync(
                new ExplainAccreditationRequest
                {
                    Market = market.Name,
                    Resource = resource,
                    DeliveryYear = parsed.Text(Year),
                    Seller = seller,
                },
                market.Options
            );
        }

        var isInInstalments = LineKinds.InInstalments.Any(kind => kind.Name == charge);
        if (
            charge.Length == 0
            || (date.Length == 0 && !isInInstalments)
            || (seller.Length == 0) == (parsed.Text(Lse).Length == 0)
        )
        {
            throw new UsageException(
                "Give --date and --charge, with --seller and --resource for a charge or with --lse for a credit; or --request for a verdict; or --resource alone for an Accredited UCAP."
            );
        }

        return seller.Length == 0
            ? await market.Insight.ExplainCreditAsync(
                new ExplainCreditRequest
                {
                    Market = market.Name,
                    Date = date,
                    Charge = charge,
                    Lse = parsed.Text(Lse),
                    Zone = parsed.Text(Zone),
                    Row = parsed.Text(Row),
                    Statement = statement,
                },
                market.Options
            )
            : await market.Insight.ExplainChargeAsync(
                new ExplainChargeRequest
                {
                    Market = market.Name,
                    Date = date,
                    Charge = charge,
                    Seller = seller,
                    Resource = resource,
                    Zone = parsed.Text(Zone),
                    Product = parsed.Text(Product),
                    Basis = parsed.Text(Basis),
                    Month = parsed.Text(Month),
                    Time = parsed.Text(Time),
                    Row = parsed.Text(Row),
                    Statement = statement,
                },
                market.Options
            );
    }

    /// <summary>Each step stands under the first that uses it. Later uses point back to it.</summary>
    private static void Write(TextWriter output, Explanation explanation)
    {
        var steps = explanation.Steps.ToDictionary(step => step.Id);
        var shown = new HashSet<string>();
        output.WriteLine(TextTable.Printable($"{explanation.Subject}: {ValueOf(explanation.Steps[0])}"));
        Summary.WriteNotice(output, explanation.Wholeness);
        output.Write(explanation.AsOf.Length > 0 ? $"As of {explanation.AsOf}{output.NewLine}" : "");
        output.WriteLine();
        WriteStep(explanation.Steps[0], "");

        void WriteStep(Step step, string indent)
        {
            Say(
                indent,
                $"[{step.Id}] {step.Title}: {ValueOf(step)}{(step.Section.Length > 0 ? $"  ({step.Section})" : "")}"
            );
            shown.Add(step.Id);
            var inner = indent + "    ";
            var arithmetic = Shortened(step.Arithmetic.Replace('*', 'x'));
            Say(
                inner,
                step.Formula.Length == 0 ? ""
                    : step.Arithmetic.Length > 0 ? $"= {step.Formula}"
                    : step.Formula
            );
            Say(inner, arithmetic.Length > 0 && step.Arithmetic != step.Value ? $"= {arithmetic}" : "");
            Say(inner, step.Note);
            foreach (var fact in step.Facts)
            {
                Say(
                    inner,
                    $"from {(fact.Origin.Length > 0 ? fact.Origin : fact.Table)}{(fact.Revision > 1 || !fact.Origin.Contains(", line ") ? $", revision {fact.Revision}" : "")}: {fact.InWords()}"
                );
            }

            var above = step.Uses.Where(shown.Contains).ToList();
            Say(inner, above.Count > 0 ? $"uses {string.Join(", ", above.Select(id => $"[{id}]"))} above" : "");
            foreach (var id in step.Uses.Where(id => !shown.Contains(id)))
            {
                WriteStep(steps[id], inner);
            }
        }

        void Say(string indent, string text) =>
            output.Write(text.Length > 0 ? indent + TextTable.Printable(text) + output.NewLine : "");
    }

    private static string ValueOf(Step step) =>
        step.Value.Length == 0 ? "not known"
        : step.Unit == "$" ? $"${step.Value}"
        : $"{Shortened(step.Value)} {step.Unit}".TrimEnd();

    /// <summary>Ten places are enough for a person to check a cent. JSON keeps every digit.</summary>
    private static string Shortened(string text) =>
        LongNumber().Replace(text, number => Math.Round(number.Value.ToDecimal(), 10).ToText());

    [GeneratedRegex(@"\d+\.\d{11,}")]
    private static partial Regex LongNumber();
}
