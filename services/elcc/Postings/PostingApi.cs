using System.Globalization;
using Capsettle.Contracts;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Outlook;
using Capsettle.Market;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Elcc.Postings;

public sealed class PostingApi(Node node) : PostingService.PostingServiceBase
{
    private const string Table = "submissions";

    public override Task<RatingPosting> PostStudy(PostStudyRequest request, ServerCallContext context) =>
        node.CommitAsync(
            request.Market,
            Caller.Of(context),
            change => new Poster(change, request).PostAsync(),
            context.CancellationToken
        );

    public override async Task<ListPostingsResponse> ListPostings(
        AdministrationRequest request,
        ServerCallContext context
    )
    {
        var postings = await ReadAsync(request.Market, store => store.ListAsync(), context);
        foreach (var posting in postings)
        {
            posting.Years.Clear();
            posting.Floors.Clear();
        }

        return new ListPostingsResponse { Postings = { postings } };
    }

    public override async Task<RatingPosting> GetPosting(GetPostingRequest request, ServerCallContext context) =>
        await ReadAsync(request.Market, store => store.ListAsync(request.Version), context) is [var posting]
            ? posting
            : throw Refusal.NotFound($"Market '{Markets.OrLive(request.Market)}' has no posting {request.Version}.");

    public override async Task<CheckOfferResponse> CheckOffer(CheckOfferRequest request, ServerCallContext context)
    {
        var year = Refusals.Year(request.DeliveryYear);
        var mw =
            double.TryParse(
                request.OfferMw,
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var number
            ) && double.IsFinite(number)
                ? number
                : throw Refusal.Invalid("offer_mw: it must be a decimal number of 0 or more, such as 12.5.");
        var records = new PostingRecord(await ReadAsync(request.Market, store => store.RecordsAsync(), context));
        var (accredited, offerMw, capped, allowed) = Refusals.Checked(
            () => records.CheckOffer(request.Resource, year, mw, Standing.Today(node)),
            Refusal.NotNow
        );
        return new CheckOfferResponse
        {
            Resource = accredited.Resource,
            DeliveryYear = $"{year}",
            Stage = accredited.Stage.Name(),
            Version = accredited.Version,
            AccreditedUcapMw = Reports.Rounded(accredited.UcapMw),
            OfferMw = offerMw,
            Capped = capped,
            Allowed = allowed,
        };
    }

    public override Task<SubmissionRow> SubmitInformation(
        SubmitInformationRequest request,
        ServerCallContext context
    ) =>
        node.CommitAsync(
            request.Market,
            Caller.Of(context),
            async change =>
            {
                var row = new SubmissionFact
                {
                    Resource = request.Resource.Trim(),
                    Parameter = request.Parameter.Trim(),
                    Value = request.Value.Trim(),
                    Submitted = Standing.Today(change).ToText(),
                    ValidFrom = request.ValidFrom.Trim(),
                    ValidTo = request.ValidTo.Trim(),
                    Documents = string.Join(';', request.Documents),
                };

                // Sent again on the same day, it may amend a submission that is pending, but never takes back a verdict.
                var held = await HeldAsync(change, Keys.Of(row.Resource, row.Parameter, row.Submitted, row.ValidFrom));
                return held is null or { Decided: "" } ? await RecordAsync(change, row)
                    : (held.Value, held.ValidTo, held.Documents) == (row.Value, row.ValidTo, row.Documents)
                        ? await RecordAsync(change, held.Clone())
                    : throw Refusal.NotNow(
                        $"Today's submission of this parameter already has its verdict: {held.Verdict}. Submit the new value on a later day."
                    );
            },
            context.CancellationToken
        );

    public override Task<SubmissionRow> DecideSubmission(DecideSubmissionRequest request, ServerCallContext context) =>
        node.CommitAsync(
            request.Market,
            Caller.Of(context),
            async change =>
            {
                var held = await HeldAsync(change, request.Id)
                    ?? throw Refusal.NotFound(
                        Refusals.Brief($"Market '{change.Market}' has no submission '{request.Id}'.")
                    );
                return request.Verdict is not ("validated" or "invalid")
                        ? throw Refusal.Invalid("verdict: it must be validated or invalid.")
                    : held.Decided.Length == 0
                        ? await RecordAsync(
                            change,
                            new SubmissionFact(held)
                            {
                                Verdict = request.Verdict,
                                Decided = Standing.Today(change).ToText(),
                                Reason = request.Reason,
                            }
                        )
                    : held.Verdict == request.Verdict ? await RecordAsync(change, held.Clone())
                    : throw Refusal.NotNow(
                        $"It was found {held.Verdict} on {held.Decided}. A new value needs a new submission."
                    );
            },
            context.CancellationToken
        );

    public override async Task<Administration> GetAdministration(
        AdministrationRequest request,
        ServerCallContext context
    )
    {
        var (id, order) = await StudyStore.ReadAsync(
            node,
            request.Market,
            store => store.OfRecordAsync(),
            context.CancellationToken
        );
        return Standing.Of(
            id,
            order,
            await Standing.InputsAsync(node, request.Market, context.CancellationToken),
            Standing.Today(node)
        );
    }

    private static Task<SubmissionFact?> HeldAsync(Change change, string key) =>
        change.Books.ReadAsync(null, (ElccBook common) =>
            common.Current(Table, key)?.Body is Fact { Withdrawn: false } fact ? fact.Submissions : null
        );

    /// <summary>A refusal after the fact is taken undoes the commit.</summary>
    private static async Task<SubmissionRow> RecordAsync(Change change, SubmissionFact row)
    {
        var (_, order) = await StudyStore.In(change).OfRecordAsync();
        var outcome = await Intake.TakeAsync(change, Services.Elcc, new Fact { Submissions = row }, revise: true);
        if (outcome.Faults is [var fault, ..])
        {
            throw Refusal.Invalid($"{fault.Field}: {fault.Cause}.");
        }

        var submission = Register.Read(row);
        var submissions = new Submissions(order.Study, [submission]);
        if (submissions.Problems().FirstOrDefault() is { } problem)
        {
            throw Refusal.Invalid($"{problem.Column}: {problem.Message}");
        }

        var answer = AdministrationRows.Of(submission, submissions, Standing.Today(change));
        if (outcome.Status == Outcome.Accepted)
        {
            change.Announce($"submission.{answer.Verdict}", answer);
        }

        return answer;
    }

    private async Task<T> ReadAsync<T>(string market, Func<PostingStore, Task<T>> read, ServerCallContext context)
    {
        await using var session = await node.Database.OpenAsync(node.Name, context.CancellationToken);
        return await read(new PostingStore(session, StudyStore.MarketNamed(market)));
    }
}
