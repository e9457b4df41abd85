using System.Globalization;
using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>
/// RAA Schedule 9.1 I: only validated information counts. A study's tables hold what is already validated, and a submission
/// replaces one value there once it is validated too, for the years in which it is valid.
/// </summary>
public sealed class Submissions(Study study, IReadOnlyList<Submission> all)
{
    private readonly Dictionary<string, IStudyResource> resources = study
        .ElccResources.DistinctBy(resource => resource.Name)
        .ToDictionary(resource => resource.Name);
    private readonly ILookup<string, Submission> byResource = all.OrderBy(s => s.Submitted)
        .ThenBy(s => s.ValidFrom)
        .ToLookup(s => s.Resource);

    /// <summary>Why a submission cannot be validated, whatever the observed conditions. Empty if nothing stands in its way.</summary>
    public IReadOnlyList<string> Objections(Submission submission)
    {
        if (!resources.TryGetValue(submission.Resource, out var resource))
        {
            return [$"'{submission.Resource}' is no ELCC Resource of the study."];
        }

        var missing =
            resource is HydroPlant
                ? Enum.GetValues<HydroDocument>()
                    .Except(submission.Documents)
                    .Select(document => document.Name())
                    .ToList()
                : [];
        return
        [
            .. With(resource, submission) is { } amended
                ? StudyChecks
                    .Problems(study, amended)
                    .Where(problem => problem.Column == submission.Parameter)
                    .Select(problem => problem.Message)
                : [$"'{submission.Parameter}' is not a parameter that can be submitted for this kind of resource."],
            .. missing.Count > 0
                ? [$"hydropower needs these documents too: {string.Join(", ", missing)}."]
                : Array.Empty<string>(),
        ];
    }

    /// <summary>Where a record contradicts itself, whatever the study.</summary>
    public static IEnumerable<(string Column, string Cause)> Contradictions(Submission s) =>
        Broken(
            (s.ValidTo < s.ValidFrom, "valid_to", "the period of validity ends before it begins."),
            (
                s.Verdict == Verdict.Pending != (s.Decided is null),
                "decided",
                "a verdict and the day on which it was given go together."
            ),
            (s.Decided < s.Submitted, "decided", "the verdict is dated before the submission.")
        );

    /// <summary>Records that contradict themselves or the study. A poor submission is not one, until it is marked as validated.</summary>
    public IEnumerable<StudyProblem> Problems() =>
        all.SelectMany(s =>
            Contradictions(s)
                .Concat(
                    Broken(
                        (
                            !resources.ContainsKey(s.Resource),
                            "resource",
                            $"'{s.Resource}' is no ELCC Resource of the study."
                        ),
                        (
                            s.Verdict == Verdict.Invalid && s.Reason is null && Objections(s).Count == 0,
                            "reason",
                            "say why it was found invalid."
                        ),
                        (
                            s.Verdict == Verdict.Validated
                                && resources.ContainsKey(s.Resource)
                                && Objections(s).Count > 0,
                            "verdict",
                            $"it cannot be validated: {string.Join(' ', Objections(s))}"
                        )
                    )
                )
                .Select(check => new StudyProblem("submissions", s.Key(), check.Column, check.Cause))
        );

    /// <summary>A resource with the values validated for a year, as things stand today. The latest submitted wins.</summary>
    internal IStudyResource Validated(string resource, DeliveryYear year, DateOnly today) =>
        byResource[resource]
            .Where(submission => submission.VerdictOn(today) == Verdict.Validated && submission.Covers(year))
            .Aggregate(resources[resource], (amended, submission) => With(amended, submission)!);

    private static IEnumerable<(string Column, string Cause)> Broken(
        params (bool Broken, string Column, string Cause)[] checks
    ) => checks.Where(check => check.Broken).Select(check => (check.Column, check.Cause));

    private static IStudyResource? With(IStudyResource resource, Submission submission)
    {
        var number = double.TryParse(submission.Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed)
            ? parsed
            : double.NaN;
        return (resource, submission.Parameter) switch
        {
            (VariableResource v, "nameplate_mw") => v with { NameplateMw = number },
            (VariableResource v, "profile") => v with { Profile = submission.Value },
            (StorageResource s, "mw") => s with { Mw = number },
            (StorageResource s, "mwh") => s with { Mwh = number },
            (StorageResource s, "efficiency") => s with { Efficiency = number },
            (CombinationResource c, "mfo_mw") => c with { MfoMw = number },
            (CombinationResource c, "generator_mw") => c with { GeneratorMw = number },
            (CombinationResource c, "storage_mw") => c with { StorageMw = number },
            (CombinationResource c, "storage_mwh") => c with { StorageMwh = number },
            (CombinationResource c, "efficiency") => c with { Efficiency = number },
            (CombinationResource { Profile: not null } c, "profile") => c with { Profile = submission.Value },
            (HydroPlant h, "mw") => h with { Mw = number },
            (HydroPlant h, "ordinary_mwh") => h with { OrdinaryMwh = number },
            (HydroPlant h, "exigent_mwh") => h with { ExigentMwh = number },
            (HydroPlant h, "inflow_profile") => h with { InflowProfile = submission.Value },
            _ => null,
        };
    }
}
