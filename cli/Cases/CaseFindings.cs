using System.CommandLine;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Cases;

/// <summary>What a run finds in the cases that it reads: how strictly it is taken, and its form in JSON.</summary>
internal static class CaseFindings
{
    // A command prints its answer far from where it read its cases, and may read several.
    private static readonly ConditionalWeakTable<ParseResult, List<Findings>> OfRun = [];

    public static Option<bool> Strict { get; } =
        new("--strict") { Description = "Take every warning about the case as an error." };

    /// <summary>The findings for one case of this run.</summary>
    public static Findings NewFindings(this ParseResult parsed)
    {
        var findings = new Findings { IsStrict = parsed.GetValue(Strict) };
        OfRun.GetOrCreateValue(parsed).Add(findings);
        return findings;
    }

    /// <summary>Adds the run's warnings to an answer in JSON. Without any, the answer stays just as the API gave it.</summary>
    public static string WithWarnings(this ParseResult parsed, string json)
    {
        var warnings = OfRun.GetOrCreateValue(parsed).SelectMany(findings => findings.Warnings).ToList();
        if (warnings.Count == 0)
        {
            return json;
        }

        var answer = JsonNode.Parse(json)!;
        answer["warnings"] = AsJson(warnings);
        return answer.ToJsonString();
    }

    public static JsonArray AsJson(IEnumerable<Finding> findings) =>
        [
            .. findings.Select(finding => new JsonObject
            {
                ["table"] = finding.Table,
                ["file"] = finding.File,
                ["line"] = finding.Line,
                ["column"] = finding.Column,
                ["message"] = finding.Message,
                ["check"] = finding.Check,
                ["likelyCause"] = finding.LikelyCause,
                ["likelyValue"] = finding.LikelyValue,
            }),
        ];
}
