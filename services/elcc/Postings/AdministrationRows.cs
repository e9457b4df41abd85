using Capsettle.Contracts;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Elcc.Postings;

/// <summary>Submissions, floors, deadlines and cohorts as they are shown on a day, by the service and by the commands on files.</summary>
public static class AdministrationRows
{
    public static SubmissionRow Of(Submission row, Submissions submissions, DateOnly today) =>
        new()
        {
            Id = Keys.Of(row.Resource, row.Parameter, row.Submitted.ToText(), $"{row.ValidFrom}"),
            Resource = row.Resource,
            Parameter = row.Parameter,
            Value = row.Value,
            Submitted = row.Submitted.ToText(),
            ValidFrom = $"{row.ValidFrom}",
            ValidTo = $"{row.ValidTo}",
            Verdict = row.VerdictOn(today).Name(),
            Decided = row.Decided <= today ? $"{row.Decided:O}" : "",
            Reasons =
            {
                submissions.Objections(row).Prepend(row.Decided <= today ? row.Reason : null).OfType<string>(),
            },
        };

    public static FloorRow Of(PostedFloor floor, DateOnly today) =>
        new()
        {
            ElccClass = floor.Class,
            Cohort = floor.Cohort,
            DeliveryYear = $"{floor.Year}",
            Floor = Reports.Rounded(floor.ValueOn(today)),
            Posted = floor.Posted.ToText(),
            Stage = FloorReview.StageOn(floor, today).Name(),
        };

    public static DeadlineRow Of(Deadline deadline) =>
        new()
        {
            Due = deadline.Due.ToText(),
            Status = deadline.Status.Name(),
            Section = deadline.Section,
            Subject = deadline.Subject,
            Duty = deadline.Duty,
            Done = $"{deadline.Done:O}",
        };

    public static CohortRow Of(CohortClaim claim, DateOnly today)
    {
        var cohort = Cohorts.Of(claim, today);
        string[] years = cohort is { } known ? [.. Cohorts.Years(known).Select(year => $"{year}")] : [""];
        return new()
        {
            Resource = claim.Resource,
            UprateOf = claim.UprateOf ?? "",
            Cohort = $"{cohort}",
            FirstYear = years[0],
            LastYear = years[^1],
        };
    }
}
