using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Grpc.Core;

namespace Capsettle.Elcc.Jobs;

public sealed class StudyApi(Node node) : StudyService.StudyServiceBase
{
    public override Task<StudyJob> StartStudy(StartStudyRequest request, ServerCallContext context) =>
        StudyQueue.StartAsync(node, request, exposure: null, context);

    public override async Task<ListStudiesResponse> ListStudies(ListStudiesRequest request, ServerCallContext context)
    {
        var size = Page.Size(request.PageSize, usual: 100, largest: 1000);
        var below =
            request.PageToken.Length == 0 ? long.MaxValue
            : long.TryParse(request.PageToken, out var number) ? number
            : throw Refusal.Invalid("page_token: it is not one that this list gave.");
        var rows = await StudyStore.ReadAsync(
            node,
            request.Market,
            store => store.ListAsync(below, size + 1, request.Seller),
            context.CancellationToken
        );
        return new ListStudiesResponse
        {
            Studies = { rows.Take(size).Select(row => row.Job) },
            NextPageToken = rows.Count > size ? $"{rows[size - 1].Number}" : "",
        };
    }

    public override Task<StudyJob> GetStudy(StudyRequest request, ServerCallContext context) =>
        StudyStore.ReadAsync(
            node,
            request.Market,
            store => store.JobAsync(request.Id, request.Seller),
            context.CancellationToken
        );

    public override Task<StudyReport> GetStudyReport(StudyRequest request, ServerCallContext context) =>
        StudyStore.ReadAsync(
            node,
            request.Market,
            store => store.ReportAsync(request.Id, request.Seller),
            context.CancellationToken
        );

    public override async Task<StudyJob> CancelStudy(StudyRequest request, ServerCallContext context)
    {
        // Another seller's study is not found.
        await GetStudy(request, context);
        var job = await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            change =>
                StudyStore.EndAsync(change, request.Id, StudyJob.Cancelled, $"It was cancelled by {change.Stamp.By}."),
            context.CancellationToken
        );
        return job.State == StudyJob.Cancelled
            ? job
            : throw Refusal.NotNow($"Study '{job.Id}' has already ended: its state is {job.State}.");
    }
}

/// <summary>A study of a seller's risk comes from the gateway with what the market says of that seller.</summary>
public sealed class RiskStudyApi(Node node) : RiskStudyService.RiskStudyServiceBase
{
    public override Task<StudyJob> StartRiskStudy(StartRiskStudyRequest request, ServerCallContext context) =>
        StudyQueue.StartAsync(node, request.Study, request.Exposure, context);
}
