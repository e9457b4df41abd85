using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;

namespace Capsettle.Elcc.Postings;

/// <summary>Turns a draft into a posting, its facts and its event, in one commit or not at all.</summary>
internal sealed class Poster(Change change, PostStudyRequest request)
{
    private const string Final = "final",
        Bra = "bra";

    private readonly PostingStore store = new(change.Session, change.Market);
    private readonly DateOnly today = Standing.Today(change);

    public async Task<RatingPosting> PostAsync()
    {
        var report = await StudyStore.In(change).ReportAsync(request.Study);
        var draft = DraftOf(report);
        var earlier = await store.ListAsync();
        var facts = await Standing.RegisteredAsync(change.Books);
        if (
            earlier.Find(held => held.Study == request.Study && held.Years[0].Equals(Reports.Of(draft.Years[0]))) is
            { } repeated
        )
        {
            return repeated;
        }

        var isOutlook = report.Study.Kind == StudyJob.Outlook;
        if (isOutlook)
        {
            CheckIsCurrent(await StudyStore.In(change).OrderAsync(request.Study), facts);
        }

        var records = new PostingRecord(await store.RecordsAsync());
        if (Refusals.Checked(() => records.Post(draft, today), Refusal.NotNow) is not { } record)
        {
            return earlier[^1];
        }

        // I: an auction uses the latest posting before it, so a year's auction values follow each outlook until its auction opens.
        bool AwaitsAuction(OutlookYear year) =>
            facts.Auctions.Any(row =>
                row.Year == year.Year
                && row.Auction.Equals(Bra, StringComparison.OrdinalIgnoreCase)
                && today < row.Opens
            ) && (year.Stage == Stage.Final || records.FinalPosted(year.Year, today) is null);
        List<(OutlookYear Year, string Stage)> settles = isOutlook
            ? [(draft.Years[0], Final), .. draft.Years.Where(AwaitsAuction).Select(year => (year, Bra))]
            : [(draft.Years[0], request.Stage == Bra ? Bra : Final)];
        foreach (
            var fact in settles
                .SelectMany(part => FactsOf(part.Year, part.Stage))
                .Concat(record.Floors.Select(floor => new Fact { Floors = PostedFacts.Of(floor) }))
        )
        {
            await RecordAsync(fact, record.Version);
        }

        var planning = isOutlook ? null : StudyJson.Read<ElccResult>(report.ResultJson).Planning;
        var fpr = PostedFacts.Fpr(draft.Years[0].Year, settles[0].Stage, planning);
        if (fpr is not null)
        {
            await RecordAsync(new Fact { Years = fpr }, record.Version);
        }

        var posting = new RatingPosting
        {
            Market = change.Market,
            Version = record.Version,
            Posted = today.ToText(),
            PostedBy = change.Stamp.By,
            Study = request.Study,
            Years = { draft.Years.Select(Reports.Of) },
            Floors = { record.Floors.Select(floor => AdministrationRows.Of(floor, today)) },
            Fpr = fpr?.Fpr ?? "",
            Settles = { settles.Select(part => $"{part.Year.Year} {part.Stage}") },
        };
        await store.AddAsync(record, posting);
        change.Announce("posting", posting);
        return posting;
    }

    /// <summary>Any resource but a combination has one part, at the rating that gives its Accredited UCAP.</summary>
    private static OutlookResource WithTerms(ElccResult result, ResourceResult resource)
    {
        var adjustedMw = resource.NameplateMw * resource.PerformanceAdjustment;
        return new(
            resource,
            null,
            null,
            result.Combinations.GetValueOrDefault(resource.Resource)
                ?? new([
                    new(
                        resource.Class,
                        resource.NameplateMw,
                        resource.PerformanceAdjustment,
                        adjustedMw > 0 ? resource.AccreditedUcapMw.Value / adjustedMw : 0
                    ),
                ])
        );
    }

    private static IEnumerable<Fact> FactsOf(OutlookYear year, string stage)
    {
        var classes = year.Classes.Select(rated => (rated.Modelled.Class, rated.Rating.Value)).ToList();
        return
        [
            .. PostedFacts.Ratings(year.Year, stage, classes).Select(row => new Fact { ClassRatings = row }),
            .. PostedFacts
                .Accreditations(year.Year, stage, classes, year.Resources.Select(resource => resource.Accredited))
                .Select(row => new Fact { Accreditation = row }),
        ];
    }

    private OutlookResult DraftOf(StudyReport report)
    {
        if (report.Study.Kind != StudyJob.Elcc)
        {
            return report.Study.Kind is StudyJob.Adequacy or StudyJob.Risk
                    ? throw Refusal.Invalid(
                        $"study: '{request.Study}' is a study of {report.Study.Kind}, which rates nothing."
                    )
                : request is not { DeliveryYear: "", Stage: "" }
                    ? throw Refusal.Invalid(
                        "delivery_year: an outlook's years and stages come from its forecast. Leave both out."
                    )
                : StudyJson.Read<OutlookResult>(report.ResultJson);
        }

        var stage = request.Stage switch
        {
            "" or Final => Stage.Final,
            Bra => Stage.Preliminary,
            _ => throw Refusal.Invalid("stage: it must be final or bra."),
        };
        var result = StudyJson.Read<ElccResult>(report.ResultJson);
        return new(
            result.Method,
            result.Trials,
            [
                new(
                    Refusals.Year(request.DeliveryYear),
                    stage,
                    result.LoadScale,
                    result.PortfolioUcapMw,
                    default,
                    [.. result.Classes.Select(rated => new OutlookClass(rated, rated.Rating))],
                    [.. result.Resources.Select(resource => WithTerms(result, resource))]
                ),
            ]
        );
    }

    /// <summary>A draft that missed a verdict, a cohort or a floor would make the wrong ratings final.</summary>
    private void CheckIsCurrent(StudyOrder order, OutlookInputs facts)
    {
        if (InForce(order.Inputs, order.Today) != InForce(Standing.Concerning(order.Study, facts).Inputs, today))
        {
            throw Refusal.NotNow(
                $"Validated submissions, cohorts or floors have changed since outlook '{request.Study}' was started. Run it again, and post that."
            );
        }

        string InForce(OutlookInputs inputs, DateOnly day) =>
            string.Join(
                '\n',
                (IEnumerable<string>)
                    [
                        .. inputs
                            .Submissions.Where(row => row.VerdictOn(day) == Outlook.Verdict.Validated)
                            .Select(row => $"{row.Key()} {row.ValidTo} {row.Value}"),
                        .. inputs
                            .Claims.Where(claim => claim.UprateOf is not null)
                            .Select(claim => $"{claim.Resource} enlarges {claim.UprateOf}"),
                        .. inputs
                            .Claims.Where(claim => order.Study.Settings.Floors && Cohorts.Of(claim, day) is not null)
                            .Select(claim => $"{claim.Resource} {Cohorts.Of(claim, day)}"),
                        .. inputs
                            .Floors.Where(floor => order.Study.Settings.Floors && floor.Posted <= day)
                            .Select(floor => $"{floor.Key()} {floor.ValueOn(day)}"),
                    ]
            );
    }

    private async Task RecordAsync(Fact fact, int version)
    {
        var held = await change.StandingAsync(fact);
        if (held is { Withdrawn: false, Accreditation: { } replaced })
        {
            PostedFacts.Keep(fact.Accreditation, replaced);
        }

        if (held is { Withdrawn: false, Years: { } year })
        {
            PostedFacts.Keep(fact.Years, year);
        }

        // A revision of its own even where the values are the same, so that the record shows who posted them.
        fact.Origin = PostedFacts.OriginOf(version, request.Study);
        fact.Revision = (held?.Revision ?? 0) + 1;
        if (await Intake.TakeAsync(change, Services.Elcc, fact, revise: false) is { Faults: [var fault, ..] } refused)
        {
            throw Refusal.NotNow(
                Refusals.Brief($"{refused.Table}, {refused.Key}, {fault.Field}: {fault.Cause}. Nothing was posted.")
            );
        }
    }
}
