using Capsettle.Market;

namespace Capsettle.Elcc.Outlook;

/// <summary>
/// A floor as first posted, with the days on which each step of its review was taken. That of a combination class is
/// the floor of its storage component.
/// </summary>
public sealed record PostedFloor(string Class, int Cohort, DeliveryYear Year, double Floor, DateOnly Posted)
{
    /// <summary>A potential error was found.</summary>
    public DateOnly? Identified { get; init; }

    public DateOnly? Notified { get; init; }

    public DateOnly? Consulted { get; init; }

    /// <summary>The intent to modify the floor was posted.</summary>
    public DateOnly? IntentPosted { get; init; }

    public DateOnly? Corrected { get; init; }

    public double? CorrectedFloor { get; init; }

    public string Key() => $"{Class} {Cohort} {Year}";

    public double ValueOn(DateOnly day) => Corrected <= day ? CorrectedFloor ?? Floor : Floor;
}

/// <summary>
/// RAA Schedule 9.1 J(2): the clocks for an error in a floor. Once one runs out, the floor is final as it was posted.
/// </summary>
public static class FloorReview
{
    private const int NoticeDays = 60,
        ConsultationDays = 45,
        IntentDays = 45,
        CorrectionDays = 120;

    /// <summary>Every floor posted by today, in order of class, cohort and year.</summary>
    public static IEnumerable<PostedFloor> Posted(OutlookInputs inputs, DateOnly today) =>
        new FloorTable(inputs, today).All;

    public static Stage StageOn(PostedFloor floor, DateOnly today) =>
        floor.Corrected <= today || Deadlines(floor, today).Any(deadline => deadline.Status == DeadlineStatus.Lapsed)
            ? Stage.Final
            : Stage.Preliminary;

    /// <summary>The steps taken by today, and the one that is next or has lapsed.</summary>
    public static IEnumerable<Deadline> Deadlines(PostedFloor floor, DateOnly today)
    {
        foreach (var (_, duty, due, done) in Steps(floor))
        {
            var subject =
                floor.Identified <= today
                    ? $"{floor.Class}, cohort {floor.Cohort}, {floor.Year}"
                    : $"floors posted {floor.Posted:O}";
            var deadline = Deadline.On(today, "J(2)", subject, duty, due, done);
            yield return deadline.Status is DeadlineStatus.Late or DeadlineStatus.Overdue
                ? deadline with
                {
                    Status = DeadlineStatus.Lapsed,
                }
                : deadline;
            if (deadline.Status != DeadlineStatus.Met)
            {
                break;
            }
        }
    }

    /// <summary>
    /// Why a record cannot stand, by column. A late step may be on record, but no correction may follow it.
    /// </summary>
    public static IEnumerable<(string Column, string Cause)> Objections(PostedFloor floor)
    {
        if (floor.Floor is not (>= 0 and <= 1) || floor.CorrectedFloor is < 0 or > 1)
        {
            yield return (
                floor.Floor is >= 0 and <= 1 ? "corrected_floor" : "floor",
                "a floor is a fraction from 0 to 1."
            );
        }

        if (floor.Cohort < Eras.FirstCohort || !Cohorts.Covers(floor.Cohort, floor.Year))
        {
            yield return (
                "cohort",
                $"cohort {floor.Cohort} has no floor for {floor.Year}. Cohorts begin with {Eras.FirstCohort}, and each has thirteen years."
            );
        }

        if (floor.Corrected is null != floor.CorrectedFloor is null)
        {
            yield return ("corrected_floor", "a corrected floor and the day on which it was posted go together.");
        }

        (string Column, DateOnly? Day)[] days =
        [
            ("posted", floor.Posted),
            ("identified", floor.Identified),
            .. Steps(floor).Select(step => (step.Column, step.Done)),
        ];
        foreach (
            var (before, step) in days.Zip(days.Skip(1))
                .Where(pair => pair.Second.Day is { } day && !(pair.First.Day <= day))
        )
        {
            yield return (step.Column, $"this step needs a date in {before.Column}, on or before it.");
        }

        if (
            floor.Corrected is not null
            && Steps(floor).FirstOrDefault(step => step.Done > step.Due) is { Column: not null } late
        )
        {
            yield return (
                late.Column,
                $"the last day to {late.Duty} was {late.Due:O}. The floor has been final since then, and cannot be corrected."
            );
        }
    }

    /// <summary>A step that is still to start its clock has until the floor must be final.</summary>
    private static (string Column, string Duty, DateOnly Due, DateOnly? Done)[] Steps(PostedFloor floor)
    {
        var last = floor.Posted.AddDays(CorrectionDays);
        return
        [
            ("notified", "give notice of any potential error", floor.Posted.AddDays(NoticeDays), floor.Notified),
            (
                "consulted",
                "consult on the potential error",
                floor.Identified?.AddDays(ConsultationDays) ?? last,
                floor.Consulted
            ),
            (
                "intent_posted",
                "post the intent to modify the floor",
                floor.Notified?.AddDays(IntentDays) ?? last,
                floor.IntentPosted
            ),
            ("corrected", "post the corrected floor", last, floor.Corrected),
        ];
    }
}
