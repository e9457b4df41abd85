using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>What the inputs of an outlook must satisfy, whether they came from files or from a request.</summary>
public static class OutlookChecks
{
    public const int Years = 10;

    public static IEnumerable<StudyProblem> Problems(Study study, OutlookInputs inputs) =>
        [
            .. ForecastProblems(study, inputs.Forecast),
            .. GroupProblems(study, inputs.Groups),
            .. ClaimProblems(study, inputs),
            .. FloorTable.Problems(inputs),
            .. new Submissions(study, inputs.Submissions).Problems(),
            .. inputs
                .Floors.Where(floor => study.ElccResources.All(resource => RatedClass.NameOf(resource) != floor.Class))
                .Select(floor => new StudyProblem(
                    "floors",
                    floor.Key(),
                    "class",
                    $"'{floor.Class}' is no ELCC class of the study. A hydropower plant's is written class/resource."
                )),
        ];

    private static IEnumerable<StudyProblem> ForecastProblems(Study study, IReadOnlyList<Deployment> forecast)
    {
        var modelled = RatedClass
            .Of(study.InCanonicalOrder(), new Nameplates(study))
            .Select(rated => rated.ElccClass)
            .ToHashSet();
        var target = forecast.Min(row => (DeliveryYear?)row.Year)?.StartYear ?? 0;
        foreach (var rows in forecast.OrderBy(row => row.Year).GroupBy(row => row.Class))
        {
            StudyProblem At(Deployment row, string column, string message) =>
                new("forecast", $"{row.Class} {row.Year}", column, message);
            if (!modelled.Contains(rows.Key))
            {
                yield return At(
                    rows.First(),
                    "class",
                    $"the study has no resource of class '{rows.Key}' to scale. Add one that is like those to come."
                );
            }

            if (
                Enumerable
                    .Range(target, Years)
                    .Select(start => new DeliveryYear(start))
                    .Except(rows.Select(row => row.Year))
                    .ToList()
                is [_, ..] missing
            )
            {
                yield return At(
                    rows.First(),
                    "delivery_year",
                    $"class '{rows.Key}' is missing {string.Join(", ", missing)}. A listed class needs the target year and the nine after it."
                );
            }

            foreach (
                var row in rows.Where(row =>
                    row.NameplateMw is not (>= 0 and <= StudyChecks.MostMw)
                    || rows.Count(other => other.Year == row.Year) > 1
                )
            )
            {
                yield return At(
                    row,
                    "nameplate_mw",
                    "each year needs one nameplate, of 0 MW or more and at most 100,000,000."
                );
            }
        }
    }

    private static IEnumerable<StudyProblem> GroupProblems(Study study, IReadOnlyList<ClassGroup> groups)
    {
        var classes = study
            .ElccResources.Where(resource => resource.Offered > 0)
            .Select(resource => resource.Class)
            .Distinct()
            .ToList();
        foreach (var name in groups.Count == 0 ? [] : classes.Except(groups.Select(row => row.Class)))
        {
            yield return new(
                "groups",
                null,
                "class",
                $"class '{name}' is in no group. Every ELCC class must be in one."
            );
        }

        foreach (
            var rows in groups.GroupBy(row => row.Class).Where(rows => rows.Count() > 1 || !classes.Contains(rows.Key))
        )
        {
            yield return new(
                "groups",
                $"{rows.Key} {rows.Last().Group}",
                "class",
                rows.Count() > 1
                    ? $"class '{rows.Key}' is in two groups: {string.Join(" and ", rows.Select(row => row.Group))}."
                    : $"'{rows.Key}' is no ELCC class of the study."
            );
        }
    }

    private static IEnumerable<StudyProblem> ClaimProblems(Study study, OutlookInputs inputs)
    {
        var resources = study.ElccResources.ToLookup(resource => resource.Name);
        var claims = inputs.Claims.ToLookup(claim => claim.Resource);
        foreach (var claim in inputs.Claims)
        {
            if (resources[claim.Resource].FirstOrDefault() is not { } resource || claims[claim.Resource].Count() > 1)
            {
                yield return new(
                    "cohorts",
                    claim.Resource,
                    "resource",
                    $"'{claim.Resource}' must be an ELCC Resource of the study, with one claim."
                );
                continue;
            }

            if (
                claim.UprateOf is { } original
                && (!resources.Contains(original) || claims[original].Any(other => other.UprateOf is not null))
            )
            {
                yield return new(
                    "cohorts",
                    claim.Resource,
                    "uprate_of",
                    $"'{original}' must be an ELCC Resource of the study that is not itself an uprate."
                );
            }

            var own = inputs.Floors.Where(floor =>
                floor.Class == RatedClass.NameOf(resource)
                || floor.Class == (resource as CombinationResource)?.ComponentClass
            );
            foreach (var (column, cause) in Cohorts.Objections(claim, own))
            {
                yield return new("cohorts", claim.Resource, column, cause);
            }
        }
    }
}
