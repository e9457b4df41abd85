using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Tests.Elcc;

/// <summary>RAA Schedule 9.1 J(1) and J(2).</summary>
public sealed class CohortTests
{
    private static readonly DateOnly Later = new(2040, 1, 1);

    // Posted 15 December 2026, so the 60th day is 13 February 2027. The consultation was on 20 February.
    private static readonly PostedFloor InDoubt = new("solar", 2027, new(2027), 0.3, Day("2026-12-15"))
    {
        Identified = Day("2027-01-20"),
        Notified = Day("2027-01-21"),
        Consulted = Day("2027-02-20"),
    };

    private static DateOnly Day(string text) => DateOnly.Parse(text);

    private static CohortClaim Attested(string day) =>
        new("farm", Milestone.Isa, Day("2019-05-01")) { Attested = Day(day) };

    [Theory]
    [InlineData("2019-06-01", 2021)]
    [InlineData("2021-12-31", 2021)]
    [InlineData("2022-01-01", 2022)]
    [InlineData("2022-12-31", 2022)]
    [InlineData("2023-01-01", 2023)]
    [InlineData("2030-07-04", 2030)]
    public void The_cohort_is_the_year_in_which_both_requirements_are_met(string attested, int cohort) =>
        Assert.Equal(cohort, Cohorts.Of(Attested(attested), Later));

    [Fact]
    public void A_milestone_without_an_attestation_gives_no_cohort()
    {
        Assert.Null(Cohorts.Of(new("farm", Milestone.Wmpa, Day("2023-03-01")), Later));
        Assert.Null(Cohorts.Of(Attested("2023-03-02"), today: Day("2023-03-01")));
    }

    [Fact]
    public void A_resource_that_existed_by_the_end_of_2021_needs_no_attestation()
    {
        CohortClaim existing = new("dam", Milestone.Existing, Day("2021-12-31"));

        Assert.Equal(2021, Cohorts.Of(existing, Later));
        Assert.Empty(Cohorts.Objections(existing, []));
        Assert.Equal(
            "reached",
            Assert.Single(Cohorts.Objections(existing with { Reached = Day("2022-01-01") }, [])).Column
        );
    }

    [Fact]
    public void An_attestation_may_not_come_before_its_milestone()
    {
        Assert.Empty(Cohorts.Objections(Attested("2019-05-01"), []));
        Assert.Equal("attested", Assert.Single(Cohorts.Objections(Attested("2019-04-30"), [])).Column);
    }

    [Theory]
    [InlineData(2021, "2021/2022", "2033/2034")]
    [InlineData(2022, "2022/2023", "2034/2035")]
    [InlineData(2027, "2027/2028", "2039/2040")]
    public void A_cohort_has_thirteen_years(int cohort, string first, string last) =>
        Assert.Equal(
            Enumerable
                .Range(2000, 99)
                .Select(start => new DeliveryYear(start))
                .Where(year => year >= DeliveryYear.Parse(first) && year <= DeliveryYear.Parse(last)),
            Enumerable
                .Range(2000, 99)
                .Select(start => new DeliveryYear(start))
                .Where(year => Cohorts.Covers(cohort, year))
        );

    [Theory]
    [InlineData(2021, 2021, 2022, 2023, 2024)]
    [InlineData(2022, 2021, 2022, 2023, 2024)]
    [InlineData(2027, 2026, 2027, 2028, 2029)]
    public void Ten_floors_are_posted_at_once_and_then_one_a_year(
        int cohort,
        int firstTen,
        int eleventh,
        int twelfth,
        int thirteenth
    ) =>
        Assert.Equal(
            Enumerable
                .Repeat(firstTen, 10)
                .Concat([eleventh, twelfth, thirteenth])
                .Select(year => new DateOnly(year, 12, 31)),
            Cohorts.Years(cohort).Select(year => Cohorts.PostingDue(cohort, year))
        );

    [Theory]
    [InlineData("2027-01-01", "2027-02-20", null)]
    [InlineData("2027-02-13", "2027-03-02", null)]
    [InlineData("2027-02-14", "2027-03-02", "did not qualify between 1 January and 60 days")]
    [InlineData("2027-02-13", "2027-03-03", "not within 10 days after the consultation")]
    [InlineData("2027-02-13", "2027-02-19", "not within 10 days after the consultation")]
    [InlineData("2026-12-31", "2027-03-02", "no potential error was identified in its floors for cohort 2026")]
    public void The_prior_cohort_may_be_elected_within_both_clocks(string attested, string elected, string? objection)
    {
        var claim = Attested(attested) with { Elected = Day(elected) };
        var objections = Cohorts.Objections(claim, [InDoubt]);
        if (objection is null)
        {
            Assert.Empty(objections);
            Assert.Equal((2027, 2026), (Cohorts.Of(claim, Day(elected).AddDays(-1)), Cohorts.Of(claim, Day(elected))));
        }
        else
        {
            Assert.Contains(objection, Assert.Single(objections).Cause);
        }
    }

    [Theory]
    [InlineData(0, "2027-02-13")] // Notice: 15 December + 60 days.
    [InlineData(1, "2027-03-06")] // Consultation: identified 20 January + 45.
    [InlineData(2, "2027-03-07")] // Intent: notified 21 January + 45.
    [InlineData(3, "2027-04-14")] // Correction: 15 December + 120.
    public void A_floor_is_final_the_day_after_a_clock_runs_out(int stepsTaken, string lastDay)
    {
        var floor = InDoubt with
        {
            Notified = stepsTaken >= 1 ? InDoubt.Notified : null,
            Consulted = stepsTaken >= 2 ? InDoubt.Consulted : null,
            IntentPosted = stepsTaken >= 3 ? Day("2027-03-01") : null,
        };

        Assert.Equal(
            (Stage.Preliminary, Stage.Final),
            (FloorReview.StageOn(floor, Day(lastDay)), FloorReview.StageOn(floor, Day(lastDay).AddDays(1)))
        );
        Assert.Equal(Day(lastDay), FloorReview.Deadlines(floor, Later).Last().Due);
    }

    [Fact]
    public void A_correction_counts_on_the_120th_day_and_is_refused_on_the_next()
    {
        var floor = InDoubt with
        {
            IntentPosted = Day("2027-03-07"),
            Corrected = Day("2027-04-14"),
            CorrectedFloor = 0.25,
        };

        Assert.Empty(FloorReview.Objections(floor));
        Assert.Equal(
            (0.3, 0.25, Stage.Final),
            (
                floor.ValueOn(Day("2027-04-13")),
                floor.ValueOn(Day("2027-04-14")),
                FloorReview.StageOn(floor, Day("2027-04-14"))
            )
        );
        Assert.Equal(
            "corrected",
            Assert.Single(FloorReview.Objections(floor with { Corrected = Day("2027-04-15") })).Column
        );
        Assert.Equal(
            "intent_posted",
            Assert.Single(FloorReview.Objections(floor with { IntentPosted = Day("2027-03-08") })).Column
        );
        Assert.Equal("intent_posted", Assert.Single(FloorReview.Objections(floor with { Consulted = null })).Column);
    }
}
