using Capsettle.Contracts;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;
using Capsettle.Platform.Books;
using Verdict = Capsettle.Elcc.Outlook.Verdict;

namespace Capsettle.Elcc.Postings;

/// <summary>A market's facts for RAA Schedule 9.1 I and J, in the outlook's own terms.</summary>
internal sealed class Register(
    Table<Deployment> forecast,
    Table<ClassGroup> groups,
    Table<RpmAuction> auctions,
    Table<Submission> submissions,
    Table<CohortClaim> claims,
    Table<PostedFloor> floors
)
{
    public static Deployment Read(ForecastFact row) =>
        new(row.Class, DeliveryYear.Parse(row.DeliveryYear), double.Parse(row.NameplateMw));

    public static ClassGroup Read(GroupFact row) => new(row.Class, row.Group);

    public static RpmAuction Read(AuctionFact row) =>
        new(DeliveryYear.Parse(row.DeliveryYear), row.Auction, row.Opens.ToDate());

    public static Submission Read(SubmissionFact row) =>
        new(
            row.Resource,
            row.Parameter,
            row.Value,
            row.Submitted.ToDate(),
            DeliveryYear.Parse(row.ValidFrom),
            DeliveryYear.Parse(row.ValidTo)
        )
        {
            Documents = [.. DocumentsOf(row).Select(Terms.To<HydroDocument>)],
            Verdict = row.Verdict.To<Verdict>(),
            Decided = Day(row.Decided),
            Reason = row.Reason.Length > 0 ? row.Reason : null,
        };

    public static CohortClaim Read(CohortFact row) =>
        new(row.Resource, row.Milestone.To<Milestone>(), row.Reached.ToDate())
        {
            Attested = Day(row.Attested),
            Elected = Day(row.Elected),
            UprateOf = row.UprateOf.Length > 0 ? row.UprateOf : null,
        };

    public static PostedFloor Read(FloorFact row) =>
        new(
            row.Class,
            int.CreateSaturating(row.Cohort.ToDecimal()),
            DeliveryYear.Parse(row.DeliveryYear),
            double.Parse(row.Floor),
            row.Posted.ToDate()
        )
        {
            Identified = Day(row.Identified),
            Notified = Day(row.Notified),
            Consulted = Day(row.Consulted),
            IntentPosted = Day(row.IntentPosted),
            Corrected = Day(row.Corrected),
            CorrectedFloor = row.CorrectedFloor.Length > 0 ? double.Parse(row.CorrectedFloor) : null,
        };

    /// <summary>Where a row contradicts itself. What depends on a study or on other rows is left to <see cref="Standing"/>.</summary>
    public static IEnumerable<(string Column, string Cause)> Objections(Fact fact) =>
        (
            fact switch
            {
                { Withdrawn: true } => [],
                { Cohorts: { } row } => Cohorts.Objections(Read(row) with { Elected = null }, []),
                { Floors: { } row } => FloorReview.Objections(Read(row)),
                { Submissions: { } row } => DocumentsOf(row)
                    .Except(Enum.GetValues<HydroDocument>().Select(Terms.Name))
                    .FirstOrDefault()
                    is { } unknown
                    ? [("documents", $"'{unknown}' is not one of capability, operating_limits, authorization")]
                    : Submissions.Contradictions(Read(row)),
                _ => [],
            }
        ).Select(objection => (objection.Column, objection.Cause.TrimEnd('.')));

    /// <summary>In a fixed order, whatever the order of arrival.</summary>
    public OutlookInputs Inputs() =>
        new()
        {
            Forecast = InOrder(forecast, row => $"{row.Class} {row.Year}"),
            Groups = InOrder(groups, row => row.Class),
            Auctions = InOrder(auctions, row => $"{row.Year} {row.Auction}"),
            Submissions = InOrder(submissions, row => row.Key()),
            Claims = InOrder(claims, row => row.Resource),
            Floors = InOrder(floors, row => row.Key()),
        };

    private static T[] InOrder<T>(Table<T> table, Func<T, string> key)
        where T : class => [.. table.Rows.OrderBy(key, StringComparer.Ordinal)];

    private static string[] DocumentsOf(SubmissionFact row) =>
        row.Documents.Split([';', ',', ' '], StringSplitOptions.RemoveEmptyEntries);

    private static DateOnly? Day(string text) => text.Length > 0 ? text.ToDate() : null;
}
