using Capsettle.Elcc.Engine;
using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

public enum DeadlineStatus
{
    Open,
    Met,

    /// <summary>Done, but after the last day.</summary>
    Late,
    Overdue,

    /// <summary>
    /// A step in correcting a floor was not taken in time, which leaves the floor final as it was posted.
    /// </summary>
    Lapsed,
}

/// <param name="Due">The last day that is in time.</param>
public sealed record Deadline(
    string Section,
    string Subject,
    string Duty,
    DateOnly Due,
    DateOnly? Done,
    DeadlineStatus Status
)
{
    /// <summary>What is dated after today has not been done yet.</summary>
    internal static Deadline On(
        DateOnly today,
        string section,
        string subject,
        string duty,
        DateOnly due,
        DateOnly? done
    ) =>
        done <= today
            ? new(section, subject, duty, due, done, done <= due ? DeadlineStatus.Met : DeadlineStatus.Late)
            : new(section, subject, duty, due, null, today <= due ? DeadlineStatus.Open : DeadlineStatus.Overdue);
}

/// <summary>The deadlines of RAA Schedule 9.1 I and J(2).</summary>
public static class Deadlines
{
    /// <summary>I: five months before the delivery year begins.</summary>
    public static DateOnly FinalRatings(DeliveryYear year) => year.FirstDay.AddMonths(-5);

    /// <summary>I: six months before the auction. Null in the years for which the schedule sets no date.</summary>
    public static DateOnly? Information(RpmAuction auction) =>
        auction.Year.HasInformationDeadline ? auction.Opens.AddMonths(-6) : null;

    /// <summary>I: the first 1 September after the submission.</summary>
    public static DateOnly Verdict(DateOnly submitted) => new(submitted.Year + (submitted.Month >= 9 ? 1 : 0), 9, 1);

    /// <summary>
    /// For the forecast's target year and each auction's year, in order of date. Those of floors appear only where
    /// floors are in use.
    /// </summary>
    /// <exception cref="StudyException">The inputs contradict each other.</exception>
    public static IReadOnlyList<Deadline> Of(Study study, OutlookInputs inputs, DateOnly today)
    {
        StudyException.ThrowIfAny(OutlookChecks.Problems(study, inputs));
        var record = new PostingRecord(inputs.Postings);
        var floors = new FloorTable(inputs, today);
        DeliveryYear[] target = inputs.Forecast.Count > 0 ? [inputs.Forecast.Min(row => row.Year)] : [];
        var offering = study.ElccResources.Where(resource => resource.Offered > 0).ToList();
        var submitted = inputs
            .Submissions.Where(submission => submission.Submitted <= today)
            .ToLookup(submission => submission.Resource);
        IEnumerable<int> cohorts =
        [
            .. target.Select(year => year.StartYear),
            .. Cohorts.ByResource(inputs, today).Values,
        ];
        IEnumerable<Deadline> all =
        [
            .. target
                .Union(inputs.Auctions.Select(auction => auction.Year))
                .Select(year =>
                    Deadline.On(
                        today,
                        "I",
                        $"{year}",
                        "post final ratings and adjustments",
                        FinalRatings(year),
                        record.FinalPosted(year, today)
                    )
                ),
            .. from auction in inputs.Auctions
            where Information(auction) is not null
            from resource in offering
            let first = submitted[resource.Name]
                .Where(submission => submission.Covers(auction.Year))
                .Min(submission => (DateOnly?)submission.Submitted)
            select Deadline.On(
                today,
                "I",
                resource.Name,
                $"submit information for the {auction.Year} {auction.Auction}",
                Information(auction)!.Value,
                first
            ),
            .. submitted
                .SelectMany(group => group)
                .Select(s =>
                    Deadline.On(
                        today,
                        "I",
                        s.Resource,
                        $"give a verdict on {s.Parameter}, submitted {s.Submitted:O}",
                        Verdict(s.Submitted),
                        s.Decided
                    )
                ),
            .. cohorts
                .Distinct()
                .Where(cohort => study.Settings.Floors && cohort >= Eras.FirstCohort)
                .SelectMany(cohort =>
                    FloorPostings(cohort, [.. offering.Select(RatedClass.NameOf).Distinct()], floors, today)
                ),
            .. floors.All.SelectMany(floor => FloorReview.Deadlines(floor, today)).Distinct(),
        ];
        return
        [
            .. all.OrderBy(deadline => deadline.Due)
                .ThenBy(deadline => deadline.Subject, StringComparer.Ordinal)
                .ThenBy(deadline => deadline.Duty, StringComparer.Ordinal),
        ];
    }

    private static IEnumerable<Deadline> FloorPostings(
        int cohort,
        string[] classes,
        FloorTable floors,
        DateOnly today
    ) =>
        from year in Cohorts.Years(cohort)
        group year by Cohorts.PostingDue(cohort, year) into years
        let posted = classes.SelectMany(name => years.Select(year => floors.Find(name, cohort, year)?.Posted)).ToList()
        let span = years.Count() == 1 ? $"{years.First()}" : $"{years.First()} to {years.Last()}"
        select Deadline.On(
            today,
            "J(2)",
            $"cohort {cohort}",
            $"post floors for {span}",
            years.Key,
            posted.Contains(null) ? null : posted.Max()
        );
}
