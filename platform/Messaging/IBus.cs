namespace Capsettle.Platform.Messaging;

/// <summary>
/// A row of the outbox: a parcel for another service, or an event with its topic for the outside world.
/// </summary>
public sealed record OutboxMessage(long Id, string Receiver, string Topic, string Trace, byte[] Body);

public interface IBus
{
    /// <summary>Completes once the broker has taken charge of the message.</summary>
    Task SendAsync(OutboxMessage message, CancellationToken cancel);
}
