using Capsettle.Contracts;
using Capsettle.Platform;
using Capsettle.Platform.Messaging;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Gateway.Amqp;

/// <summary>Tells a publisher what became of its message.</summary>
internal static class Receipts
{
    public static async Task SendAsync(
        IChannel channel,
        FactMessage message,
        BasicProperties asked,
        ILogger log,
        string? type = null
    )
    {
        var market = message
            .Events.Select(one => one.Market)
            .FirstOrDefault(name => name.Length > 0 && Markets.IsValid(name), Markets.Live);
        var receipt = message.ReceiptEvent(market, TimeProvider.System.GetUtcNow().ToUnixTimeMilliseconds());
        var properties = Broker.EventProperties(asked.Header("traceparent"));
        properties.CorrelationId = asked.CorrelationId ?? asked.MessageId;
        properties.Type = type;

        // A reply to one of capsettle's own queues would let a publisher write where it may not.
        var isReply = asked.ReplyTo is { Length: > 0 } && !Broker.IsOwnQueue(asked.ReplyTo);
        var exchange = isReply ? "" : Broker.Events;
        var key = isReply ? asked.ReplyTo! : $"{market}.receipt";
        try
        {
            await channel.BasicPublishAsync(exchange, key, mandatory: false, properties, receipt);
        }
        catch (PublishException)
        {
            // One sender's full queue must not hold up everybody's facts. Sending the message again gets another
            // receipt.
            log.ReceiptRefused(key);
        }
    }
}
