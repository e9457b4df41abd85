using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Capsettle.Platform.Nodes;

/// <summary>Hosts services in one process, on the in-memory bus and SQLite.</summary>
public sealed class EmbeddedServices : IAsyncDisposable
{
    private readonly Dictionary<string, CallInvoker> calls = [];
    private readonly List<Node> nodes = [];
    private readonly CancellationTokenSource stop = new();
    private Task<ParcelBus>? bus;
    private Task backgroundWork = Task.CompletedTask;

    private EmbeddedServices() => Peers = new Peers(service => calls[service]);

    public Peers Peers { get; }

    public IReadOnlyList<Node> Nodes => nodes;

    /// <summary>Without a file, each service has a database of its own in memory, and none waits for another.</summary>
    public static async Task<EmbeddedServices> StartAsync(
        IReadOnlyList<Service> services,
        string? file,
        Cache cache,
        TimeProvider clock,
        ILogger log,
        CancellationToken cancel
    )
    {
        var host = new EmbeddedServices();
        var onDisk = file is null ? null : new SqliteDatabase(file);
        var surroundings = new Surroundings(cache, clock, log, host.Peers, HasBroker: false);
        foreach (var service in services)
        {
            var node = new Node(service, onDisk ?? new SqliteDatabase(SqliteDatabase.InMemory), surroundings);
            host.nodes.Add(node);
            host.calls[service.Name] = node.CallLocally();
        }

        // Facts can be taken while the bus starts: their parcels wait in the outbox.
        host.bus = Task.Run(host.StartBusAsync, cancel);
        foreach (var node in host.nodes)
        {
            await node.MigrateAsync(cancel);
        }

        if (file is not null)
        {
            await host.ResendAsync(cancel);
        }

        List<Task> work = [host.RelayAsync(host.bus)];
        if (file is not null)
        {
            work.AddRange(
                services.Zip(host.nodes, (service, node) => Task.Run(() => service.WorkAsync(node, host.stop.Token)))
            );
            work.AddRange(host.nodes.Select(node => node.States.LetGoOfIdleBooksAsync(host.stop.Token)));
        }

        host.backgroundWork = Task.WhenAll(work);
        return host;
    }

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        try
        {
            await backgroundWork;
        }
        catch (OperationCanceledException) when (backgroundWork.IsCanceled)
        {
            // Cancellation is how the background work ends. Only a fault in it is passed on.
        }

        var startedBus = await bus!;
        await startedBus.DisposeAsync();
        foreach (var database in nodes.Select(node => node.Database).Distinct())
        {
            await database.DisposeAsync();
        }

        stop.Dispose();
    }

    /// <summary>
    /// Sends again each parcel that was not applied, since the in-memory bus loses what it holds when the process ends.
    /// </summary>
    private async Task ResendAsync(CancellationToken cancel)
    {
        foreach (var sender in nodes)
        {
            foreach (var market in await sender.MarketsAsync(cancel))
            {
                foreach (var receiver in nodes)
                {
                    var applied = (await receiver.ProgressAsync(market, cancel)).Applied.GetValueOrDefault(sender.Name);
                    await sender.Outbox.ResendAsync(market, receiver.Name, applied, cancel);
                }
            }
        }
    }

    private async Task<ParcelBus> StartBusAsync()
    {
        var started = ParcelBus.InMemory(nodes);
        await started.StartAsync(CancellationToken.None);

        // The bus is slow to carry its first parcel. An empty one, which changes nothing, pays that while files are read.
        await started.SendEmptyParcelAsync(nodes[0].Name);
        return started;
    }

    private async Task RelayAsync(Task<ParcelBus> starting)
    {
        var started = await starting;
        await Task.WhenAll(nodes.Select(node => Task.Run(() => node.Outbox.RelayAsync(started, stop.Token))));
    }
}
