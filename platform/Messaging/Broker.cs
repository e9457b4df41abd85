using Capsettle.Contracts;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Platform.Messaging;

/// <summary>
/// A plain AMQP connection for the outside world's messages. It is made again when it is next needed after a failure.
/// </summary>
public sealed class Broker(Uri address, string name) : IAsyncDisposable
{
    public const string Facts = "capsettle.facts";
    public const string Events = "capsettle.events";
    public const string Billing = "capsettle.billing";

    /// <summary>RabbitMQ 4 drops a message after 20 deliveries unless its queue says otherwise.</summary>
    public const int DeliveryLimit = int.MaxValue;

    private const string LiveStatements = $"{Markets.Live}.statement.";
    private const string LiveClosing = $"{Markets.Live}.closing";

    private readonly SemaphoreSlim connectionLock = new(1);
    private IConnection? connection;
    private IChannel? publisher;

    public string User { get; } = new ConnectionFactory { Uri = address }.UserName;

    /// <summary>The broker drops a connection that has been silent for two to three times this long.</summary>
    public TimeSpan Heartbeat { get; init; } = TimeSpan.FromSeconds(30);

    public static string ErrorsOf(string queue) => $"{queue}_error";

    public static bool IsOwnQueue(string queue) => queue.StartsWith("capsettle.", StringComparison.Ordinal);

    /// <summary>
    /// Declares a queue with an exchange of the same name in front, so that a user can be allowed to write to this
    /// queue alone.
    /// </summary>
    public static async Task DeclareQueueAsync(IChannel channel, string queue, CancellationToken cancel)
    {
        var arguments = new Dictionary<string, object?>
        {
            ["x-queue-type"] = "quorum",
            ["x-delivery-limit"] = DeliveryLimit,
        };
        await channel.ExchangeDeclareAsync(queue, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
        await channel.QueueDeclareAsync(
            queue,
            durable: true,
            exclusive: false,
            autoDelete: false,
            arguments,
            cancellationToken: cancel
        );
        await channel.QueueBindAsync(queue, queue, "", cancellationToken: cancel);
    }

    /// <summary>The same broker and user, on a connection of its own.</summary>
    public Broker Another(string purpose, TimeSpan? heartbeat = null) =>
        new(address, purpose) { Heartbeat = heartbeat ?? Heartbeat };

    public async Task ConnectAsync(CancellationToken cancel) => await ConnectedAsync(cancel);

    /// <summary>
    /// Opens a channel on which a publish completes when the broker confirms, and fails when the broker refuses.
    /// </summary>
    public async Task<IChannel> OpenChannelAsync(CancellationToken cancel)
    {
        var connected = await ConnectedAsync(cancel);
        return await OpenAsync(connected.Connection, cancel);
    }

    /// <summary>
    /// The broker confirms an event that reaches no queue, and drops it. One that billing needs is handed back instead,
    /// so that this call fails and the event stays in the outbox.
    /// </summary>
    public async Task PublishEventAsync(string topic, byte[] body, string trace, CancellationToken cancel)
    {
        var connected = await ConnectedAsync(cancel);
        try
        {
            await connected.Publisher.BasicPublishAsync(
                Events,
                topic,
                mandatory: IsForBilling(topic),
                EventProperties(trace),
                body,
                cancel
            );
        }
        catch (PublishException returned) when (returned.IsReturn)
        {
            // Billing's queue or its binding has gone, and the next attempt needs both.
            await using var channel = await OpenAsync(connected.Connection, cancel);
            await DeclareEventsAsync(channel, cancel);
            throw;
        }
    }

    public static BasicProperties EventProperties(string? trace) =>
        new()
        {
            Persistent = true,
            ContentType = CloudEvent.ContentType,
            Headers = trace is { Length: > 0 } ? new Dictionary<string, object?> { ["traceparent"] = trace } : null,
        };

    public async ValueTask DisposeAsync()
    {
        if (connection is not null)
        {
            await connection.AbortAsync(TimeSpan.FromSeconds(2));
            await connection.DisposeAsync();
        }

        connection = null;
        publisher = null;
    }

    private static bool IsForBilling(string topic) =>
        topic == LiveClosing || topic.StartsWith(LiveStatements, StringComparison.Ordinal);

    private static Task<IChannel> OpenAsync(IConnection connection, CancellationToken cancel) =>
        connection.CreateChannelAsync(
            new CreateChannelOptions(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true),
            cancel
        );

    private async Task<(IConnection Connection, IChannel Publisher)> ConnectedAsync(CancellationToken cancel)
    {
        await connectionLock.WaitAsync(cancel);
        try
        {
            if (publisher is not { IsOpen: true })
            {
                await DisposeAsync();
                var factory = new ConnectionFactory
                {
                    Uri = address,
                    AutomaticRecoveryEnabled = false,
                    RequestedConnectionTimeout = TimeSpan.FromSeconds(5),
                    RequestedHeartbeat = Heartbeat,

                    // The broker's own ceiling. A message over the client's would close the connection each time that
                    // it came round.
                    MaxInboundMessageBodySize = 512 << 20,
                };

                // An amqps address alone would take a certificate made out to another host.
                factory.Ssl.AcceptablePolicyErrors = System.Net.Security.SslPolicyErrors.None;
                connection = await factory.CreateConnectionAsync($"capsettle {name}", cancel);
                var channel = await OpenAsync(connection, cancel);
                await DeclareEventsAsync(channel, cancel);
                publisher = channel;
            }

            return (connection!, publisher);
        }
        finally
        {
            connectionLock.Release();
        }
    }

    /// <summary>
    /// Billing's queue exists before any statement is sent, so none is dropped for want of a listener.
    /// </summary>
    private async Task DeclareEventsAsync(IChannel channel, CancellationToken cancel)
    {
        await channel.ExchangeDeclareAsync(Events, ExchangeType.Topic, durable: true, cancellationToken: cancel);
        if (name == Services.Allocation)
        {
            await DeclareQueueAsync(channel, Billing, cancel);
            await channel.QueueBindAsync(Billing, Events, $"{LiveStatements}*", cancellationToken: cancel);
            await channel.QueueBindAsync(Billing, Events, LiveClosing, cancellationToken: cancel);
        }
    }
}
