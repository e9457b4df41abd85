using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;

namespace Capsettle.Tests.Elcc;

/// <summary>RAA Schedule 9.1 I: deadlines, submissions and postings.</summary>
public sealed class AdministrationTests
{
    private static readonly Study Study = Made.Fortnights() with
    {
        Variable = [new("farm", "solar", 100, "sun")],
        Hydro = [new("dam", "hydro", 10, 40, "wind")],
    };
    private static readonly Submission Larger = new(
        "farm",
        "nameplate_mw",
        "120",
        Day("2026-05-01"),
        new(2027),
        new(2028)
    );

    private static DateOnly Day(string text) => DateOnly.Parse(text);

    private static Deadline Find(OutlookInputs inputs, DateOnly today, string subject, string duty) =>
        Deadlines
            .Of(Study.With(s => s with { Floors = true }), inputs, today)
            .Single(deadline => deadline.Subject == subject && deadline.Duty.Contains(duty, StringComparison.Ordinal));

    /// <summary>Open on the last day and overdue the next; met if done on the last day and late if on the next.</summary>
    private static void IsDueOn(
        string lastDay,
        string subject,
        string duty,
        OutlookInputs undone,
        Func<DateOnly, OutlookInputs> doneOn
    )
    {
        var (last, next) = (Day(lastDay), Day(lastDay).AddDays(1));
        Assert.Equal(
            [DeadlineStatus.Open, DeadlineStatus.Overdue, DeadlineStatus.Met, DeadlineStatus.Late],
            new[]
            {
                Find(undone, last, subject, duty),
                Find(undone, next, subject, duty),
                Find(doneOn(last), next, subject, duty),
                Find(doneOn(next), next, subject, duty),
            }.Select(d => d.Status)
        );
    }

    /// <summary>An outlook in which 100 MW of solar have these ratings, from the target year on.</summary>
    private static OutlookResult Outlook(int target, double adjustment, params double[] ratings) =>
        new(
            ElccMethod.Average,
            1,
            [
                .. ratings.Select(
                    (rating, i) =>
                        new OutlookYear(
                            new(target + i),
                            i == 0 ? Stage.Final : Stage.Preliminary,
                            default,
                            null,
                            Sharing.None,
                            [
                                new(
                                    new("solar", ResourceType.Variable, 110, new(110 * rating, 0), new(rating, 0)),
                                    new(rating, 0)
                                ),
                            ],
                            [
                                new(
                                    new("farm", "solar", ResourceType.Variable, 100, 100, adjustment, default),
                                    null,
                                    null,
                                    new([new("solar", 100, adjustment, rating)])
                                ),
                                new(
                                    new("more", "solar", ResourceType.Variable, 10, 10, 1, default),
                                    2025,
                                    i == 2 ? "farm" : null,
                                    new([new("solar", 10, 1, rating, Floor: 0.5)])
                                ),
                            ]
                        )
                ),
            ]
        );

    private static List<Posting> Post(params (string Day, OutlookResult Outlook)[] outlooks) =>
        outlooks.Aggregate(new List<Posting>(), (postings, next) =>
            [.. postings, new PostingRecord(postings).Post(next.Outlook, Day(next.Day))]
        );

    [Fact]
    public void Final_ratings_are_due_five_months_before_the_year()
    {
        var inputs = new OutlookInputs { Auctions = [new(new(2027), "BRA", Day("2027-03-01"))] };
        IsDueOn("2027-01-01", "2027/2028", "final ratings", inputs, day =>
            inputs with
            {
                Postings = Post(($"{day:O}", Outlook(2027, 1, 0.4))),
            }
        );
    }

    [Fact]
    public void Information_is_due_six_months_before_the_auction_from_2026_2027()
    {
        var inputs = new OutlookInputs { Auctions = [new(new(2027), "BRA", Day("2026-12-04"))] };
        IsDueOn("2026-06-04", "farm", "submit information", inputs, day =>
            inputs with
            {
                Submissions = [Larger with { Submitted = day }],
            }
        );
        Assert.Equal(
            (null, Day("2025-01-09")),
            (
                Deadlines.Information(new(new(2025), "BRA", Day("2024-07-17"))),
                Deadlines.Information(new(new(2026), "BRA", Day("2025-07-09")))
            )
        );
    }

    [Fact]
    public void A_verdict_is_due_on_the_first_of_september()
    {
        IsDueOn("2026-09-01", "farm", "verdict", new() { Submissions = [Larger] }, day =>
            new() { Submissions = [Larger with { Verdict = Verdict.Validated, Decided = day }] }
        );
        Assert.Equal(
            (Day("2026-09-01"), Day("2027-09-01")),
            (Deadlines.Verdict(Day("2026-08-31")), Deadlines.Verdict(Day("2026-09-01")))
        );
    }

    [Fact]
    public void The_floors_of_a_cohort_are_due_by_the_end_of_their_posting_year()
    {
        var inputs = new OutlookInputs
        {
            Claims = [new("farm", Milestone.Credit, Day("2024-02-01")) { Attested = Day("2024-02-01") }],
        };
        IsDueOn("2025-12-31", "cohort 2024", "2035/2036", inputs, day =>
            inputs with
            {
                Floors = [new("solar", 2024, new(2035), 0.2, day), new("hydro/dam", 2024, new(2035), 0.5, day)],
            }
        );
    }

    [Fact]
    public void A_correction_of_a_tenth_year_floor_is_that_of_every_cohort()
    {
        var (posted, day) = (new PostedFloor("solar", 2027, new(2036), 0.2, Day("2026-12-15")), Day("2027-01-20"));
        var corrected = posted with
        {
            Identified = day,
            Notified = day,
            Consulted = day,
            IntentPosted = day,
            Corrected = day,
            CorrectedFloor = 0.25,
        };
        var inputs = new OutlookInputs
        {
            Floors = [posted with { Cohort = 2026 }, corrected, posted with { Cohort = 2028, Floor = 0.1 }],
        };
        double[] On(DateOnly today) => [.. FloorReview.Posted(inputs, today).Select(floor => floor.ValueOn(today))];
        IEnumerable<string> Faults(PostedFloor other) =>
            FloorTable.Problems(new() { Floors = [other, corrected] }).Select(problem => problem.Column);

        // 2036/2037 is only the ninth year of cohort 2028, which keeps its own.
        Assert.Equal([0.2, 0.2, 0.1], On(day.AddDays(-1)));
        Assert.Equal([0.25, 0.25, 0.1], On(day));
        Assert.Empty(FloorTable.Problems(inputs));
        Assert.Empty(Faults(posted with { Cohort = 2026, Floor = 0.25, Posted = day }));
        Assert.Equal(["corrected_floor"], Faults(corrected with { Cohort = 2026, CorrectedFloor = 0.3 }));
    }

    [Theory]
    [InlineData(Verdict.Validated, "2026-08-01", 2027, 120)]
    [InlineData(Verdict.Validated, "2026-08-01", 2028, 120)]
    [InlineData(Verdict.Validated, "2026-08-01", 2029, 100)]
    [InlineData(Verdict.Validated, "2026-08-01", 2026, 100)]
    [InlineData(Verdict.Validated, "2026-07-31", 2027, 100)]
    [InlineData(Verdict.Invalid, "2026-08-01", 2027, 100)]
    public void Only_what_is_validated_counts_and_only_for_its_period(
        Verdict verdict,
        string today,
        int year,
        double nameplateMw
    )
    {
        var submissions = new Submissions(Study, [Larger with { Verdict = verdict, Decided = Day("2026-08-01") }]);
        Assert.Equal(
            Study.Variable[0] with
            {
                NameplateMw = nameplateMw,
            },
            submissions.Validated("farm", new DeliveryYear(year), Day(today))
        );
    }

    [Theory]
    [InlineData("farm", "nameplate_mw", "-1", "must be 0 or more")]
    [InlineData("farm", "profile", "moon", "not a column of the profiles table")]
    [InlineData("farm", "mwh", "4", "not a parameter that can be submitted")]
    [InlineData("dam", "exigent_mwh", "5", "hydropower needs these documents too: operating_limits, authorization.")]
    public void A_submission_with_an_objection_cannot_be_validated(
        string resource,
        string parameter,
        string value,
        string objection
    )
    {
        var pending = Larger with
        {
            Resource = resource,
            Parameter = parameter,
            Value = value,
            Documents = [HydroDocument.Capability],
        };

        Assert.Contains(objection, Assert.Single(new Submissions(Study, []).Objections(pending)));
        Assert.Empty(new Submissions(Study, [pending]).Problems());
        Assert.Contains(
            objection,
            Assert
                .Single(
                    new Submissions(
                        Study,
                        [pending with { Verdict = Verdict.Validated, Decided = Day("2026-08-01") }]
                    ).Problems()
                )
                .Message
        );
    }

    [Fact]
    public void A_finding_of_invalid_needs_its_reason() =>
        Assert.Equal(
            "reason",
            Assert
                .Single(
                    new Submissions(
                        Study,
                        [Larger with { Verdict = Verdict.Invalid, Decided = Day("2026-08-01") }]
                    ).Problems()
                )
                .Column
        );

    [Fact]
    public void Accredited_ucap_takes_the_final_rating_or_else_the_latest_preliminary_one()
    {
        var record = new PostingRecord(
            Post(
                ("2025-12-01", Outlook(2026, 1.0, 0.40, 0.38, 0.36, 0.34)),
                ("2026-12-01", Outlook(2028, 0.9, 0.33, 0.30))
            )
        );
        (Stage, int, double) Accredited(int year, string today) =>
            record.Accredited("farm", new(year), Day(today)) is var found
                ? (found.Stage, found.Version, Math.Round(found.UcapMw, 9))
                : default;

        Assert.Equal((Stage.Final, 1, 100 * 0.40 * 1.0), Accredited(2026, "2027-01-01"));
        Assert.Equal((Stage.Preliminary, 1, 34.2), Accredited(2027, "2027-01-01")); // 100 x 0.38, with the later adjustment of 0.9.
        Assert.Equal((Stage.Final, 2, 29.7), Accredited(2028, "2026-12-01")); // 100 x 0.33 x 0.9.
        Assert.Equal((Stage.Preliminary, 1, 41), Accredited(2028, "2026-11-30")); // 100 x 0.36, and its uprate's 10 on a floor of 0.5.
        Assert.Equal((Stage.Preliminary, 2, 27), Accredited(2029, "2026-12-01"));
        Assert.Null(record.Accredited("farm", new(2030), Day("2027-01-01")));
    }

    [Fact]
    public void The_latest_adjustment_is_that_of_the_last_posting_that_rates_the_resource()
    {
        var outlook = Outlook(2029, 1, 0.3);
        var without = outlook with { Years = [outlook.Years[0] with { Resources = [] }] };
        var record = new PostingRecord(
            Post(
                ("2025-12-01", Outlook(2026, 1.0, 0.40, 0.38)),
                ("2026-12-01", Outlook(2028, 0.9, 0.33)),
                ("2026-12-02", without)
            )
        );

        Assert.Equal(100 * 0.38 * 0.9, record.Accredited("farm", new(2027), Day("2027-01-01")).UcapMw, 1e-9);
    }

    [Fact]
    public void A_final_posting_never_changes_but_preliminary_years_may_be_posted_again()
    {
        var record = new PostingRecord(Post(("2026-12-01", Outlook(2027, 1, 0.4, 0.38))));

        Assert.Null(record.Post(Outlook(2027, 1, 0.4, 0.38), Day("2026-12-20")));
        Assert.Equal(2, record.Post(Outlook(2027, 1, 0.4, 0.35), Day("2026-12-20")).Version);
        Assert.Contains(
            "A final posting never changes",
            Assert.Throws<StudyException>(() => record.Post(Outlook(2027, 1, 0.41, 0.38), Day("2026-12-20"))).Message
        );
        Assert.Contains(
            "cannot be dated 2026-11-30",
            Assert.Throws<StudyException>(() => record.Post(Outlook(2028, 1, 0.4), Day("2026-11-30"))).Message
        );
    }

    [Theory]
    [InlineData(2022, 40.1, true)]
    [InlineData(2023, 40.1, false)]
    [InlineData(2023, 40, true)]
    [InlineData(2023, 5, true)]
    public void From_2023_2024_accredited_ucap_caps_an_offer(int year, double offerMw, bool allowed) =>
        Assert.Equal(
            allowed,
            new PostingRecord(Post(("2021-12-01", Outlook(2022, 1, 0.4, 0.4))))
                .CheckOffer("farm", new(year), offerMw, Day("2022-01-01"))
                .Allowed
        );
}
