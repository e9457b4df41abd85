using System.Security.Cryptography;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Postings;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Google.Protobuf;
using Grpc.Core;

namespace Capsettle.Elcc.Jobs;

public sealed class StudyApi(Node node) : StudyService.StudyServiceBase
{
    private const int MostUnfinished = 20;

    public override async Task<StudyJob> StartStudy(StartStudyRequest request, ServerCallContext context)
    {
        var id = StudyStore.CheckId(request.Id);
        var cancel = context.CancellationToken;
        if (request.Name.Length > FactColumn.MaxLength || request.Name.Any(char.IsControl))
        {
            throw Refusal.Invalid($"name: it has at most {FactColumn.MaxLength} characters, and no control character.");
        }

        var digest = Convert.ToHexStringLower(
            SHA256.HashData(new StartStudyRequest(request) { Market = "" }.ToByteArray())
        );
        if (await StudyStore.ReadAsync(node, request.Market, RepeatedAsync, cancel) is { } known)
        {
            return known;
        }

        var order = StudyOrder.Of(
            request,
            await Standing.InputsAsync(node, request.Market, cancel),
            Standing.Today(node)
        );
        Refusals.Checked(order.Begin, Refusal.Invalid);
        var input = StudyPack.Compress(StudyJson.Write(order));
        return await node.CommitAsync(
            request.Market,
            Caller.Of(context),
            async change =>
            {
                var store = StudyStore.In(change);
                if (await RepeatedAsync(store) is { } raced)
                {
                    return raced;
                }

                if (await store.CountUnfinishedAsync() >= MostUnfinished)
                {
                    throw Refusal.NotNow(
                        $"Market '{change.Market}' has {MostUnfinished} studies that have not ended. Wait for one, or cancel one."
                    );
                }

                await store.AddAsync(id, order.Kind, request.Name, digest, input, change.Stamp.By);
                return await store.JobAsync(id);
            },
            cancel
        );

        async Task<StudyJob?> RepeatedAsync(StudyStore store) =>
            await store.DigestAsync(id) is not { } held ? null
            : held == digest ? await store.JobAsync(id)
            : throw Refusal.Invalid($"id: '{id}' was given to another study. Choose a new one.");
    }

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
            store => store.ListAsync(below, size + 1),
            context.CancellationToken
        );
        return new ListStudiesResponse
        {
            Studies = { rows.Take(size).Select(row => row.Job) },
            NextPageToken = rows.Count > size ? $"{rows[size - 1].Number}" : "",
        };
    }

    public override Task<StudyJob> GetStudy(StudyRequest request, ServerCallContext context) =>
        StudyStore.ReadAsync(node, request.Market, store => store.JobAsync(request.Id), context.CancellationToken);

    public override Task<StudyReport> GetStudyReport(StudyRequest request, ServerCallContext context) =>
        StudyStore.ReadAsync(node, request.Market, store => store.ReportAsync(request.Id), context.CancellationToken);

    public override async Task<StudyJob> CancelStudy(StudyRequest request, ServerCallContext context)
    {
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
