using Capsettle.Cli.Cases;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Elcc.Jobs;
using Capsettle.Elcc.Outlook;
using Capsettle.Files;
using Capsettle.Files.Tables;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;
using Scenario = Capsettle.Tests.Support.Scenario;

namespace Capsettle.Tests.Elcc;

/// <summary>The five services on a file, as `serve` runs them, with a clock that the test sets. It begins on 15 December 2026.</summary>
internal sealed class StudyServer : TimeProvider, IAsyncDisposable
{
    private readonly Scratch scratch = new();
    private EmbeddedServices services;

    public static CallOptions Options => new(cancellationToken: TestContext.Current.CancellationToken);

    public DateOnly Today { get; set; } = new(2026, 12, 15);

    public MarketClient Client => services.Client(TestContext.Current.CancellationToken);

    public Peers Peers => services.Peers;

    public static async Task<StudyServer> StartAsync()
    {
        var server = new StudyServer();
        await server.RestartAsync();
        return server;
    }

    public static StartStudyRequest Request(
        string kind,
        Study study,
        string id = "",
        IEnumerable<Deployment> forecast = null
    ) =>
        new()
        {
            Id = id,
            Kind = kind,
            StudyJson = StudyJson.Write(new StudyPack(study) { Forecast = [.. forecast ?? []] }),
        };

    public static IEnumerable<Deployment> Solar(double firstMw) =>
        Enumerable.Range(0, 10).Select(i => new Deployment("solar", new(2027 + i), firstMw + 50 * i));

    public static async Task<string> RefusedAsync<T>(AsyncUnaryCall<T> call, StatusCode code)
    {
        var refusal = await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync);
        Assert.True(refusal.StatusCode == code, $"{refusal.Status}");
        return refusal.Status.Detail;
    }

    public static async Task<StudyJob> UntilAsync(MarketClient client, string id, Func<StudyJob, bool> holds)
    {
        StudyJob job = null;
        await Tools.EventuallyAsync(
            async () =>
                holds(job = await client.Studies.GetStudyAsync(new StudyRequest { Market = client.Name, Id = id }))
                || job.HasEnded,
            $"study {id} is that far"
        );
        Assert.True(holds(job), $"{job}");
        return job;
    }

    public static async Task<StudyReport> ReportAsync(MarketClient client, string id)
    {
        await UntilAsync(client, id, job => job.State == StudyJob.Done);
        return await client.Studies.GetStudyReportAsync(new StudyRequest { Market = client.Name, Id = id });
    }

    public override DateTimeOffset GetUtcNow() => new(Today, new TimeOnly(17, 0), TimeSpan.Zero);

    public async Task RestartAsync()
    {
        await (services?.DisposeAsync() ?? ValueTask.CompletedTask);
        services = await EmbeddedServices.StartAsync(
            Embedded.Modules,
            scratch["market.db"],
            Cache.None,
            this,
            NullLogger.Instance,
            CancellationToken.None
        );
    }

    public async Task<StudyReport> RunAsync(StartStudyRequest request) =>
        await ReportAsync(Client, (await Client.Studies.StartStudyAsync(request)).Id);

    public AsyncUnaryCall<RatingPosting> PostAsync(string id, string year = "", string stage = "") =>
        Client.Postings.PostStudyAsync(
            new PostStudyRequest
            {
                Study = id,
                DeliveryYear = year,
                Stage = stage,
            },
            Caller.Named("planner")
        );

    public async Task<Administration> AdministrationAsync() =>
        await Client.Postings.GetAdministrationAsync(new AdministrationRequest());

    public async Task<List<RecordedFact>> FactsAsync(string table) =>
        [.. (await Client.Market.ListFactsAsync(new ListFactsRequest { Table = table })).Facts];

    /// <summary>Why the fact was refused; blank if it was not.</summary>
    public async Task<string> SendAsync(Fact fact) =>
        string.Join(' ', (await Client.SubmitAsync([fact]))[0].Faults.Select(fault => $"{fault.Field}: {fault.Cause}"));

    public async Task LoadAsync(Scenario market)
    {
        market.WriteTo(scratch["case"]);
        var findings = new Findings();
        await Case.Read(new DiskPath(scratch["case"]), ReadOptions.Default, findings).LoadAsync(Client);
        Assert.Empty(findings.Errors);
    }

    public async ValueTask DisposeAsync()
    {
        await services.DisposeAsync();
        scratch.Dispose();
    }
}
