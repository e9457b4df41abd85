using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>
/// The administrative facts of an outlook as they stand on one day: validated values, cohorts, floors and groups.
/// </summary>
internal sealed class OutlookContext(
    StudyModel model,
    OutlookInputs inputs,
    Submissions submissions,
    DeliveryYear target,
    DateOnly today
)
{
    private readonly Dictionary<string, int> cohorts = model.Settings.Floors ? Cohorts.ByResource(inputs, today) : [];
    private readonly Dictionary<string, string?> uprates = inputs.Claims.ToDictionary(
        claim => claim.Resource,
        claim => claim.UprateOf
    );

    public StudyModel Model => model;

    public DeliveryYear[] Years { get; } =
    [.. Enumerable.Range(target.StartYear, OutlookChecks.Years).Select(start => new DeliveryYear(start))];

    /// <summary>The cohort whose floors this outlook finds.</summary>
    public int Cohort => target.StartYear;

    public FloorTable Floors { get; } = new(inputs, today);

    public Dictionary<string, string> Groups { get; } =
        model
            .Classes.Where(rated => rated.IsElcc)
            .ToDictionary(
                rated => rated.Name,
                rated =>
                    inputs.Groups.FirstOrDefault(row => row.Class == rated.ElccClass)?.Group
                    ?? (rated.Kind == ResourceType.Variable ? "variable" : "storage")
            );

    public int? CohortOf(IStudyResource resource) => cohorts.TryGetValue(resource.Name, out var cohort) ? cohort : null;

    public string? UprateOf(IStudyResource resource) => uprates.GetValueOrDefault(resource.Name);

    public IStudyResource Validated(RatedClass rated, IStudyResource resource, DeliveryYear year) =>
        rated.IsElcc ? submissions.Validated(resource.Name, year, today) : resource;

    /// <summary>
    /// Null outside a cohort's thirteen years, and for a later cohort whose floors are still to be posted.
    /// </summary>
    public double? Floor(string elccClass, int? cohort, DeliveryYear year) =>
        cohort is { } known ? Floors.Find(elccClass, known, year)?.ValueOn(today) : null;

    /// <summary>An earlier cohort's floors were set in an earlier cycle, and cannot be worked out again.</summary>
    public IEnumerable<StudyProblem> FloorProblems()
    {
        if (model.Settings.Floors && Cohort < Eras.FirstCohort)
        {
            yield return new(
                "forecast",
                null,
                "delivery_year",
                $"floors begin with the {Eras.FirstCohort} cohort, so the target year cannot be {target}."
            );
        }

        foreach (var resource in model.Study.ElccResources.Where(resource => CohortOf(resource) < Cohort))
        {
            var cohort = CohortOf(resource)!.Value;
            string[] classes = resource is CombinationResource { ComponentClass: { } component } c
                ? (c.Profile is null ? [component] : [component, c.Class])
                : [RatedClass.NameOf(resource)];
            foreach (var name in classes)
            {
                if (
                    Years[..^1]
                        .Where(year => Cohorts.Covers(cohort, year) && Floor(name, cohort, year) is null)
                        .ToList()
                    is [_, ..] missing
                )
                {
                    yield return new(
                        "cohorts",
                        resource.Name,
                        "resource",
                        $"'{resource.Name}' is in cohort {cohort}, but no floor of '{name}' had been posted for it by {today:O} for {string.Join(", ", missing)}. Add them to the floors table."
                    );
                }
            }
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (inputs.Forecast.Any(row => row.Year > Years[^1]))
        {
            yield return $"an outlook has ten years, so the forecast after {Years[^1]} is not used.";
        }

        foreach (
            var plant in model.Study.Hydro.Where(plant =>
                Years.Any(year => !submissions.Validated(plant.Name, year, today).Equals(plant))
            )
        )
        {
            yield return $"the validated values of '{plant.Name}' change after {target}, but every year is simulated with those of {target}.";
        }
    }
}
