using System.CommandLine;
using System.Text.Json.Nodes;
using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Files.Tables;
using Capsettle.Market;
using Google.Protobuf;

namespace Capsettle.Cli.Settling;

/// <summary>What settle and validate print with --json, in place of their summary.</summary>
internal static class SettleJson
{
    public static Option<bool> Flag { get; } =
        new("--json") { Description = "Print the warnings, errors and gaps as JSON, in place of the summary." };

    /// <summary>
    /// False, and prints nothing, without the flag. A case that is refused has only its findings, and one that is
    /// validated has no amounts.
    /// </summary>
    public static bool Print(
        ParseResult parsed,
        Findings findings,
        List<Gap>? gaps = null,
        Settlement? settlement = null,
        MonthEnd? monthEnd = null
    )
    {
        if (!parsed.GetValue(Flag))
        {
            return false;
        }

        var json = new JsonObject
        {
            ["errors"] = CaseFindings.AsJson(findings.Errors),
            ["warnings"] = CaseFindings.AsJson(findings.Warnings),
        };
        if (gaps is not null)
        {
            json["gaps"] = new JsonArray([.. gaps.Select(AsJson)]);
        }

        if (settlement is not null)
        {
            json["billed"] = Money.Sum(settlement.Charges.Select(AllDaysOf)).ToString();
            foreach (var kind in settlement.Hours.Count > 0 ? LineKinds.InInstalments : [])
            {
                json[kind.Name] = settlement.BilledOf(kind).ToString();
            }

            json["wholeness"] = AsJson(settlement.Wholeness());
        }

        if (monthEnd is not null)
        {
            json["monthEnd"] = AsJson(monthEnd);
        }

        parsed.InvocationConfiguration.Output.WriteLine(json.ToJsonString());
        return true;
    }

    private static Money AllDaysOf(ChargeLine line) =>
        Money.Parse(line.Amount) * Spans.Between(line.Start, line.End).Length;

    private static JsonNode? AsJson(IMessage message) => JsonNode.Parse(CloudEvent.Json.Format(message));
}
