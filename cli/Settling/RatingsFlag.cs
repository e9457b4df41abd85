using System.CommandLine;
using Capsettle.Cli.Cases;
using Capsettle.Contracts;
using Capsettle.Elcc.Postings;
using Capsettle.Files;
using Capsettle.Files.Cases;
using Capsettle.Files.Tables;

namespace Capsettle.Cli.Settling;

/// <summary>Lays a study's ratings, adjustments and FPR over those of a case, as a posting does on a server.</summary>
internal static class RatingsFlag
{
    public static Option<string[]> Flag { get; } =
        new("--ratings")
        {
            Description =
                "A folder from `elcc --out` or `outlook --out`, whose ratings, adjustments and FPR replace the case's. Give it again for another year or stage.",
            HelpName = "DIR",
        };

    public static void Apply(ParseResult parsed, Case input, Findings findings)
    {
        foreach (var folder in parsed.GetValue(Flag) ?? [])
        {
            var resources = input.Listed.Select(fact => fact.Resources?.Resource).ToHashSet();
            var rated = Read(folder, findings)
                .Where(fact => fact.Accreditation is null || resources.Contains(fact.Accreditation.Resource))
                .ToDictionary(KeyOf);
            foreach (
                var replaced in input.Listed.Where(fact =>
                    fact.Accreditation is not null && rated.ContainsKey(KeyOf(fact))
                )
            )
            {
                PostedFacts.Keep(rated[KeyOf(replaced)].Accreditation, replaced.Accreditation);
            }

            foreach (
                var replaced in input.Listed.Where(fact => fact.Years is not null && rated.ContainsKey(KeyOf(fact)))
            )
            {
                PostedFacts.Keep(rated[KeyOf(replaced)].Years, replaced.Years);
            }

            input.Listed.RemoveAll(fact => IsRating(fact) && rated.ContainsKey(KeyOf(fact)));
            input.Listed.InsertRange(0, rated.Values);
            var years = rated
                .Values.Select(fact => fact.ClassRatings?.DeliveryYear)
                .OfType<string>()
                .Distinct()
                .ToList();
            if (
                years.Count > 0
                && !input.Listed.Exists(fact => fact.Commitments is { } cleared && years.Contains(cleared.DeliveryYear))
            )
            {
                findings.Warn(
                    new Finding(
                        folder,
                        null,
                        null,
                        $"its ratings are for {string.Join(", ", years)}, in which the case has no commitment. `elcc --delivery-year` sets their year."
                    )
                );
            }
        }
    }

    /// <summary>The folder's other files are the study's report, so nothing is said of them.</summary>
    private static List<Fact> Read(string folder, Findings findings)
    {
        var own = new Findings();
        var facts = Case.Read(
            new DiskPath(folder),
            new ReadOptions(),
            own,
            [.. CaseSchema.Tables.Where(table => table.Name is "class_ratings" or "accreditation" or "years")]
        ).Listed;
        if (Directory.Exists(folder) && !File.Exists(Path.Combine(folder, "class_ratings.csv")))
        {
            findings.Error(
                new Finding(
                    folder,
                    null,
                    null,
                    "it holds no class_ratings.csv. Give a folder that `elcc --out` or `outlook --out` wrote."
                )
            );
            return [];
        }

        own.Errors.ToList()
            .ForEach(error =>
                findings.Error(error.File == folder ? error : error with { File = Path.Combine(folder, error.File) })
            );
        facts.ForEach(fact => fact.Origin = Path.Combine(folder, fact.Origin));
        return facts;
    }

    private static bool IsRating(Fact fact) =>
        fact.RowCase is Fact.RowOneofCase.ClassRatings or Fact.RowOneofCase.Accreditation or Fact.RowOneofCase.Years;

    private static (Fact.RowOneofCase, string) KeyOf(Fact fact) => (fact.RowCase, FactTable.Of(fact)!.KeyOf(fact));
}
