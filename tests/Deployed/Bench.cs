using System.Collections.Concurrent;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Gateway.Api;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Tests.Deployed;

/// <summary>
/// The five services in this process, on PostgreSQL, with the test standing between them. It says which parcels wait,
/// and what happens around each call, so that a race comes out the same way every time.
/// </summary>
internal sealed class Bench(Deployment deployment) : IBus, IAsyncDisposable
{
    public const string Database = "bench";

    /// <summary>A week of the market of <see cref="Facts"/>.</summary>
    public const string Week = "2025-W28";

    private readonly ConcurrentDictionary<string, Node> nodes = [];
    private readonly ConcurrentQueue<OutboxMessage> waiting = [];
    private readonly List<Task> relays = [];
    private CancellationTokenSource stop = new();

    public MarketClient Market { get; private set; } = null!;

    /// <summary>The service whose parcels stay on their queue, until <see cref="DeliverAsync"/>.</summary>
    public string? Away { get; set; }

    /// <summary>Runs before each call to a service, with the service's name and the method's.</summary>
    public Func<string, string, Task> BeforeCall { get; set; } = (_, _) => Task.CompletedTask;

    /// <summary>Sees each reply of a service, and may change it.</summary>
    public Action<object> AfterCall { get; set; } = _ => { };

    public Peers Peers => new(service => new Between(this, service));

    public Node this[string service] => nodes[service];

    /// <summary>One resource of 9 MW that has committed 10, at $200, and one LSE. A week bills $1,680.</summary>
    public static Scenario Facts() => new Scenario(2025).Unit("G", 9, 10);

    public static async Task<Bench> StartAsync(Deployment deployment)
    {
        await deployment.ReadyAsync();
        if (await deployment.SqlAsync($"select 1 from pg_database where datname = '{Database}'") is null)
        {
            await deployment.SqlAsync($"create database {Database}");
        }

        var bench = new Bench(deployment);
        bench.Market = new MarketClient(
            FrontDoor.Local(bench.Peers),
            $"m{Guid.NewGuid():N}",
            TestContext.Current.CancellationToken
        );
        await bench.RestartAsync();
        await bench.LoadAsync(Facts());
        await bench.Market.CatchUpAsync();
        return bench;
    }

    /// <summary>The facts of a scenario, without revisions, so that those which differ correct the ones held.</summary>
    public static List<Fact> Corrections(Scenario scenario) =>
        Generated.Facts(scenario.WriteTo).ConvertAll(fact => new Fact(fact) { Revision = 0 });

    public Task<List<Outcome>> LoadAsync(Scenario scenario) => Market.SubmitAsync(Corrections(scenario));

    /// <summary>Every process ends, and new ones start with nothing in memory. The queues are kept.</summary>
    public async Task RestartAsync(Func<Task>? meanwhile = null)
    {
        await DisposeAsync();
        await (meanwhile?.Invoke() ?? Task.CompletedTask);
        stop = new CancellationTokenSource();
        foreach (var service in Embedded.Modules)
        {
            nodes[service.Name] = NewReplica(service);
            await nodes[service.Name].MigrateAsync(stop.Token);
        }

        // What an earlier test left unsent is none of this one's business.
        await SqlAsync(
            string.Concat(
                Services.All.Select(service => $"delete from {service}.outbox where market <> '{Market.Name}';")
            )
        );
        relays.AddRange(nodes.Values.Select(node => node.Outbox.RelayAsync(this, stop.Token)));
    }

    public Node NewReplica(Service service) =>
        new(
            service,
            new PostgresDatabase($"{deployment.Postgres(database: Database)};Maximum Pool Size=4"),
            new Surroundings(Cache.None, TimeProvider.System, NullLogger.Instance, Peers, HasBroker: false)
        );

    public Task<object?> SqlAsync(string sql) => deployment.SqlAsync(sql, database: Database);

    public Task<Backup> BackUpAsync() => Backup.TakeAsync(deployment, Market.Name, Database);

    public Task UntilAParcelWaitsAsync() =>
        Tools.EventuallyAsync(() => Task.FromResult(!waiting.IsEmpty), "a parcel waits");

    public async Task DeliverAsync()
    {
        Away = null;
        while (waiting.TryDequeue(out var message))
        {
            await SendAsync(message, CancellationToken.None);
        }
    }

    public async Task<MarketStatus> StatusAsync() =>
        await Market.Market.GetStatusAsync(new MarketRequest { Market = Market.Name }, Market.Options);

    public async Task<RecoverResponse> RecoverAsync(long billedThrough = 0, params Statement[] copies) =>
        await Market.Market.RecoverAsync(
            new RecoverRequest
            {
                Market = Market.Name,
                BilledThrough = billedThrough,
                Statements = { copies },
            },
            Market.Options
        );

    /// <summary>Closes the week, and gives what each party has been billed for it in all.</summary>
    public async Task<string[]> BillAsync()
    {
        Assert.Empty((await Market.CloseAsync(Week)).Gaps);
        return Ledgers.Billed(await Market.StatementsAsync());
    }

    public async Task SendAsync(OutboxMessage message, CancellationToken cancel)
    {
        if (message.Receiver == Away)
        {
            waiting.Enqueue(message);
        }
        else
        {
            await nodes[message.Receiver].ReceiveAsync(Parcel.Parser.ParseFrom(message.Body), cancel);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await Task.WhenAll(relays);
        foreach (var node in nodes.Values)
        {
            await node.Database.DisposeAsync();
        }

        nodes.Clear();
    }

    private sealed class Between(Bench bench, string service) : UnaryCalls
    {
        public override AsyncUnaryCall<TResponse> AsyncUnaryCall<TRequest, TResponse>(
            Method<TRequest, TResponse> method,
            string? host,
            CallOptions options,
            TRequest request
        )
        {
            return new(CallAsync(), Task.FromResult(Metadata.Empty), () => Status.DefaultSuccess, () => [], () => { });

            async Task<TResponse> CallAsync()
            {
                await bench.BeforeCall(service, method.Name);
                var response = await bench[service].CallLocally().AsyncUnaryCall(method, host, options, request);
                bench.AfterCall(response);
                return response;
            }
        }
    }
}
