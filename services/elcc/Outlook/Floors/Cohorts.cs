using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>RAA Schedule 9.1 J(1)(a), and J(2)(a) for a resource that already existed.</summary>
public enum Milestone
{
    Existing,

    /// <summary>An Interconnection Service Agreement.</summary>
    Isa,

    /// <summary>A Wholesale Market Participation Agreement.</summary>
    Wmpa,

    /// <summary>Credit posted for an offer into the next Base Residual Auction.</summary>
    Credit,
}

/// <summary>
/// How one resource comes by its floors. J(3)(h) and (i): it serves no other resource, not even this one's uprate.
/// </summary>
public sealed record CohortClaim(string Resource, Milestone Milestone, DateOnly Reached)
{
    /// <summary>J(1)(b): when the attestation was received.</summary>
    public DateOnly? Attested { get; init; }

    /// <summary>When the provider elected the prior cohort.</summary>
    public DateOnly? Elected { get; init; }

    public string? UprateOf { get; init; }
}

/// <summary>
/// RAA Schedule 9.1 J(1) and J(2): who is in which cohort, for which years, and when its floors are posted.
/// </summary>
public static class Cohorts
{
    public const int TermYears = 13,
        FirstPostingYears = 10;

    private const int ElectionWindowDays = 60,
        ElectionDays = 10;

    public static IEnumerable<DeliveryYear> Years(int cohort) =>
        Enumerable.Range(cohort, TermYears).Select(start => new DeliveryYear(start));

    /// <summary>J(3)(b): after its thirteen years, a resource is rated like any other.</summary>
    public static bool Covers(int cohort, DeliveryYear year) => year.StartYear - cohort is >= 0 and < TermYears;

    /// <summary>
    /// The table in J(2)(c): ten values in the year before the cohort's own, then one a year. The 2021 cohort's come a
    /// year later.
    /// </summary>
    public static DateOnly PostingDue(int cohort, DeliveryYear year) =>
        new(
            Math.Max(Eras.FirstCohort, cohort - 1) + Math.Max(0, year.StartYear - cohort - (FirstPostingYears - 1)),
            12,
            31
        );

    /// <summary>
    /// The year in which the resource met both requirements, or the one before if it so elected. Null until it has met
    /// them.
    /// </summary>
    public static int? Of(CohortClaim claim, DateOnly today) =>
        Qualified(claim) is { } day && day <= today
            ? Math.Max(Eras.FirstCohort, day.Year) - (claim.Elected <= today ? 1 : 0)
            : null;

    /// <summary>
    /// Why a claim cannot stand, by column. <paramref name="floors"/> are those of the resource's classes.
    /// </summary>
    public static IEnumerable<(string Column, string Cause)> Objections(
        CohortClaim claim,
        IEnumerable<PostedFloor> floors
    )
    {
        if (claim.Milestone == Milestone.Existing && claim.Reached.Year > Eras.FirstCohort)
        {
            yield return (
                "reached",
                $"only a resource that existed by {Eras.FirstCohort}-12-31 needs no milestone and attestation."
            );
        }

        if (claim.Attested < claim.Reached)
        {
            yield return (
                "attested",
                $"the attestation of {claim.Attested:O} is before its milestone of {claim.Reached:O}. It must follow it."
            );
        }

        if (claim.Elected is { } elected && ElectionObjection(Qualified(claim), elected, floors) is { } cause)
        {
            yield return ("elected", $"the prior cohort cannot be elected: {cause}.");
        }
    }

    internal static Dictionary<string, int> ByResource(OutlookInputs inputs, DateOnly today) =>
        inputs
            .Claims.Where(claim => Of(claim, today) is not null)
            .ToDictionary(claim => claim.Resource, claim => Of(claim, today)!.Value);

    private static DateOnly? Qualified(CohortClaim claim) =>
        claim.Milestone == Milestone.Existing ? claim.Reached : claim.Attested;

    /// <summary>J(2), last paragraph.</summary>
    private static string? ElectionObjection(DateOnly? qualified, DateOnly elected, IEnumerable<PostedFloor> floors)
    {
        if (qualified is not { } day || day.Year <= Eras.FirstCohort || elected < day)
        {
            return $"the resource must first have qualified for a cohort after {Eras.FirstCohort}";
        }

        var doubted = floors.Where(floor => floor.Cohort == day.Year && floor.Identified is not null).ToList();
        var recent = doubted.FindAll(floor =>
            day.Year > floor.Posted.Year && day <= floor.Posted.AddDays(ElectionWindowDays)
        );
        return doubted.Count == 0 ? $"no potential error was identified in its floors for cohort {day.Year}"
            : recent.Count == 0
                ? $"the resource did not qualify between 1 January and {ElectionWindowDays} days after the floor in doubt was posted"
            : !recent.Exists(floor =>
                floor.Consulted <= elected && elected <= floor.Consulted.Value.AddDays(ElectionDays)
            )
                ? $"it was not within {ElectionDays} days after the consultation"
            : null;
    }
}
