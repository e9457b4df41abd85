using System.Text;
using System.Text.Json.Nodes;
using Capsettle.Contracts;
using Capsettle.Platform;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Contracts;
using Capsettle.Tests.Support;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Tests.Deployed;

/// <summary>A market system and a billing system in one: it publishes facts, and hears all of one market's events on a queue of its own.</summary>
internal sealed class Outsider(Deployment deployment, string market) : IAsyncDisposable
{
    private readonly Lazy<Broker> broker = new(() => new Broker(deployment.Amqp, "test"));
    private int events;

    public string Queue => $"test.{market}";

    /// <summary>Every event heard so far, repeats too. Each has been held against the contracts.</summary>
    public List<JsonNode> Heard { get; } = [];

    private string ProbeTopic => $"{market}.probe";

    public static async Task<Outsider> JoinAsync(Deployment deployment, string market)
    {
        var outsider = new Outsider(await deployment.ReadyAsync(), market);
        await outsider.OnChannelAsync(async channel =>
        {
            // A quorum queue, as billing's is.
            await Broker.DeclareQueueAsync(channel, outsider.Queue, TestContext.Current.CancellationToken);
            await channel.QueueBindAsync(outsider.Queue, Broker.Events, $"{market}.#");
        });

        // All markets share the error queue, and a test before may have had its events refused on purpose.
        await deployment.SqlAsync("delete from commitments.failures");
        return outsider;
    }

    public JsonObject EventOf(Fact fact)
    {
        var table = FactTable.Of(fact)!;
        var data = new JsonObject { ["revision"] = fact.Revision, ["withdrawn"] = fact.Withdrawn };
        foreach (var column in table.Columns.Where(column => column.Get(table.RowOf(fact)) != ""))
        {
            data[column.Name] = column.IsFlag ? column.Get(table.RowOf(fact)) == "true" : column.Get(table.RowOf(fact));
        }

        return new JsonObject
        {
            ["specversion"] = "1.0",
            ["type"] = $"capsettle.v1.{table.Name}",
            ["source"] = "/test",
            ["id"] = $"{++events}",
            ["market"] = market,
            ["data"] = data,
        };
    }

    public Task PublishAsync(IEnumerable<Fact> facts) =>
        PublishAsync(new JsonArray([.. facts.Select(EventOf)]).ToJsonString());

    public Task PublishAsync(string body, string queue = Broker.Facts) =>
        OnChannelAsync(channel =>
            channel
                .BasicPublishAsync(
                    queue,
                    "",
                    mandatory: true,
                    new BasicProperties { Persistent = true, ReplyTo = Queue },
                    Encoding.UTF8.GetBytes(body)
                )
                .AsTask()
        );

    public IEnumerable<JsonNode> Data(string type) =>
        Heard.Where(heard => (string)heard["type"]! == $"capsettle.v1.{type}").Select(heard => heard["data"]!);

    public IEnumerable<Outcome> Outcomes =>
        Data("receipt").SelectMany(receipt => Receipt.Parser.ParseJson(receipt.ToJsonString()).Outcomes);

    /// <summary>Until each event made by <see cref="EventOf"/> has its outcome.</summary>
    public Task HearOutcomesAsync() =>
        HearUntilAsync(
            () =>
                Outcomes.Where(outcome => outcome.EventSource == "/test").DistinctBy(outcome => outcome.EventId).Count()
                == events,
            "every event has an outcome"
        );

    public async Task HearUntilAsync(Func<bool> holds, string what)
    {
        try
        {
            await Tools.EventuallyAsync(
                async () =>
                {
                    await OnChannelAsync(HearAllAsync);
                    return holds();
                },
                what
            );
        }
        catch (Xunit.Sdk.TrueException error)
        {
            var types = Heard.CountBy(heard => (string)heard["type"]!);
            var binding = await IsBoundAsync() ? "still has" : "has lost";
            throw new TimeoutException(
                $"{error.Message} It has heard: {string.Join(", ", types)}. The broker {binding} its binding.",
                error
            );
        }
    }

    /// <summary>Whether the broker still routes the market's events to this queue.</summary>
    public async Task<bool> IsBoundAsync()
    {
        var isBound = true;
        await OnChannelAsync(async channel =>
        {
            try
            {
                await channel.BasicPublishAsync(
                    Broker.Events,
                    ProbeTopic,
                    mandatory: true,
                    new BasicProperties(),
                    ReadOnlyMemory<byte>.Empty
                );
            }
            catch (PublishException returned) when (returned.IsReturn)
            {
                isBound = false;
            }
        });
        return isBound;
    }

    private async Task HearAllAsync(IChannel channel)
    {
        while (await channel.BasicGetAsync(Queue, autoAck: false) is { } got)
        {
            if (got.RoutingKey != ProbeTopic)
            {
                Heard.Add(JsonNode.Parse(got.Body.Span)!);
                Published.AssertDescribes(got.Exchange, got.RoutingKey, Heard[^1]);
            }

            await channel.BasicAckAsync(got.DeliveryTag, multiple: false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await OnChannelAsync(channel => channel.QueueDeleteAsync(Queue));
        await broker.Value.DisposeAsync();
    }

    /// <summary>As a careful client does, it tries again until the broker confirms.</summary>
    public Task OnChannelAsync(Func<IChannel, Task> work) =>
        Tools.EventuallyAsync(
            async () =>
            {
                try
                {
                    await using var channel = await broker.Value.OpenChannelAsync(
                        TestContext.Current.CancellationToken
                    );
                    await work(channel);
                    return true;
                }
                catch (Exception error) when (Outage.IsCauseOf(error) || error is IOException)
                {
                    return false;
                }
            },
            "the broker answers"
        );
}
