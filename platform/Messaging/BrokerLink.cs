using System.Diagnostics;
using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Capsettle.Platform.Messaging;

/// <summary>
/// Joins a node to RabbitMQ for as long as its host runs. The host starts and answers whether or not the broker does.
/// </summary>
internal sealed class BrokerLink(Node node, Uri address) : BackgroundService, IBus, IHealthCheck
{
    // A send that hangs holds its outbox rows locked, so it is given up and tried again.
    private static readonly TimeSpan SendLimit = TimeSpan.FromSeconds(10);

    private readonly Broker events = new(address, node.Name);
    private volatile ParcelBus? parcels;

    public async Task SendAsync(OutboxMessage message, CancellationToken cancel)
    {
        using var activity =
            message.Trace.Length > 0
                ? Telemetry.Source.StartActivity(
                    $"{node.Name} send to {message.Receiver}",
                    ActivityKind.Producer,
                    message.Trace
                )
                : null;
        message = message with { Trace = activity?.Id ?? message.Trace };
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(SendLimit);
        var sending =
            message.Receiver == Services.Public
                ? events.PublishEventAsync(message.Topic, Abridging.ToFit(message.Body), message.Trace, limit.Token)
                : parcels!.SendAsync(message, limit.Token);
        await sending.WaitAsync(limit.Token);
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            parcels?.IsConnected == true
                ? HealthCheckResult.Healthy()
                : HealthCheckResult.Unhealthy("The broker is not reachable.")
        );

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await using (events)
        {
            while (!stoppingToken.IsCancellationRequested)
            {
                await using var bus = await ConnectAsync(stoppingToken);
                parcels = bus;
                await RelayWhileConnectedAsync(bus, stoppingToken);
            }
        }
    }

    /// <summary>
    /// The bus library waits up to half a minute to reconnect, and gives up on a refused login. So a bus that loses its
    /// broker is replaced.
    /// </summary>
    private async Task RelayWhileConnectedAsync(ParcelBus bus, CancellationToken stop)
    {
        using var connected = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var relay = node.Outbox.RelayAsync(this, connected.Token);
        do
        {
            await Task.Delay(TimeSpan.FromSeconds(1), stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        } while (!stop.IsCancellationRequested && bus.IsConnected);
        await connected.CancelAsync();
        await relay;
    }

    private async Task<ParcelBus> ConnectAsync(CancellationToken stop)
    {
        while (true)
        {
            try
            {
                // The plain client fails at once, so the bus starts only when the broker is there.
                await events.ConnectAsync(stop);
                var bus = ParcelBus.RabbitMq(address, node, () => parcels);
                await bus.StartAsync(stop);
                return bus;
            }
            catch (Exception error) when (!stop.IsCancellationRequested)
            {
                node.Log.Waiting("the broker", error.Message);
                await Task.Delay(TimeSpan.FromSeconds(1), stop);
            }
        }
    }
}
