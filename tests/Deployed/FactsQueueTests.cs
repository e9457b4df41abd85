using Capsettle.Cli.Operating;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Grpc.Core;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Capsettle.Tests.Deployed;

/// <summary>
/// G is 2 MW short, which is $3,360 in a week at $240. L1 is known from the start. Seven more LSEs of its size come
/// through the broker, so a close that has them all credits $420 to each.
/// </summary>
[Collection(nameof(Deployment))]
public class FactsQueueTests(Deployment deployment)
{
    private const string Week = "2025-W28";

    private static readonly string[] WholeBill =
    [
        .. Enumerable.Range(1, 8).Select(lse => $"lse L{lse} 420.00"),
        "seller S1 3360.00",
    ];

    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    [Fact]
    public async Task A_close_waits_for_messages_that_a_frozen_gateway_holds()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cannot freeze a process with a signal.");
        await using var outsider = await Outsider.JoinAsync(deployment, "frozen-gateway");
        await AwaitClearAsync(await LoadAsync("frozen-gateway"));
        var other = deployment.NewReplica("gateway");
        other.Start();
        try
        {
            await other.ReadyAsync();
            using var server = new Server($"http://{other.Address}");
            var market = server.Client("frozen-gateway", Cancel);
            await SignalAsync("STOP");
            await PublishLsesAsync(outsider);

            Assert.NotEqual(FactsQueueStatus.Clear, (await QueueAsync(market)).State);
            Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync(Week)).Status);
            Assert.Equal(WholeBill, Ledgers.Billed(await market.StatementsAsync()));
        }
        finally
        {
            await SignalAsync("CONT");
            await other.KillAsync();
        }

        Task SignalAsync(string signal) =>
            Tools.RunAsync("sh", ["-c", $"kill -{signal} {deployment["gateway"].ProcessId}"]);
    }

    [Fact]
    public async Task A_close_says_that_it_cannot_while_a_reader_that_takes_no_turns_holds_messages()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "held");
        var market = await LoadAsync("held");
        await AwaitClearAsync(market);

        // It reads as a gateway of release 0.1.0 does, and stores nothing.
        await using (var broker = new Broker(deployment.Amqp, "test"))
        {
            var channel = await broker.OpenChannelAsync(Cancel);
            await channel.BasicConsumeAsync(Broker.Facts, false, new AsyncEventingBasicConsumer(channel), Cancel);
            await PublishLsesAsync(outsider);
            var order = new ClosePeriodRequest { Market = market.Name, Period = Week };
            var hurried = new CallOptions(deadline: DateTime.UtcNow.AddSeconds(5));
            using var once = RemoteCalls.ToServer(
                new Uri(deployment.Url),
                Access.Credentials.KeyOf("operator"),
                TimeSpan.Zero
            );
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                new AllocationService.AllocationServiceClient(once.Invoker)
                    .ClosePeriodAsync(order, hurried)
                    .ResponseAsync
            );
            Assert.StartsWith("Nothing was closed", refusal.Status.Detail);
            Assert.Contains("2 clients are reading", refusal.Status.Detail);
            Assert.Contains("Facts queue: behind", (await deployment.RunAsync("status")).Output);
            Assert.Empty(await market.StatementsAsync());
        }

        await market.CloseAsync(Week);
        Assert.Equal(WholeBill, Ledgers.Billed(await market.StatementsAsync()));
    }

    [Fact]
    public async Task A_close_finds_a_market_that_is_still_on_the_queue_and_does_not_wait_for_a_steady_feed_to_end()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "fed");
        await using var feeder = await Outsider.JoinAsync(deployment, "feed");
        using var stop = new CancellationTokenSource();
        var feeding = FeedAsync();
        try
        {
            await outsider.PublishAsync(Generated.Facts(new Scenario(2025).Unit("G", 8, 10).WriteTo));
            await PublishLsesAsync(outsider);
            var market = deployment.Client("fed");
            await market.CloseAsync(Week);
            Assert.False(feeding.IsCompleted);
            Assert.Equal(WholeBill, Ledgers.Billed(await market.StatementsAsync()));
        }
        finally
        {
            await stop.CancelAsync();
            await feeding;
        }

        async Task FeedAsync()
        {
            for (var lse = 1; !stop.IsCancellationRequested; lse++)
            {
                await feeder.PublishAsync([Obligation(lse)]);
            }
        }
    }

    [Fact]
    public async Task A_confirmed_fact_that_was_refused_is_a_warning_at_its_own_markets_close()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "refusing");
        var market = await LoadAsync("refusing");
        await outsider.PublishAsync([Obligation(2, "-100")]);

        var warned = await deployment.RunAsync("close", Week, "--market", market.Name);
        Assert.Contains("ucap_mw: -100 is negative", warned.Output + warned.Errors);
        Assert.Equal(1, (await QueueAsync(market)).Refused);
        Assert.Empty((await (await LoadAsync("unrefused")).CloseAsync(Week)).Warnings);

        var id = Assert.Single((await market.CloseAsync(Week)).Warnings).Origin.Split(' ')[1];
        await PublishLsesAsync(outsider);
        Assert.Equal(0, (await deployment.RunAsync("errors", "discard", id)).Status);
        Assert.Empty((await market.CloseAsync(Week)).Warnings);
        Assert.Equal(WholeBill, Ledgers.Billed(await market.StatementsAsync()));
    }

    [Fact]
    public async Task An_event_that_a_gateway_refuses_over_HTTP_is_listed_and_no_close_warns_of_it()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "posted");
        var market = await LoadAsync("posted");
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Authorization = new("Bearer", Access.Credentials.KeyOf("publisher"));
        using var body = new StringContent(outsider.EventOf(Obligation(2, "-100")).ToJsonString());
        using var reply = await http.PostAsync($"{deployment.Url}/v1/events", body, Cancel);

        Assert.Contains("ucap_mw: -100 is negative", Assert.Single(await ListAsync(market)).Reason);
        Assert.Empty((await market.CloseAsync(Week)).Warnings);
    }

    [Fact]
    public async Task The_count_of_further_refused_messages_follows_those_that_are_named()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "many-refused");
        var market = await LoadAsync("many-refused");
        for (var message = 1; message <= 22; message++)
        {
            await outsider.PublishAsync([Obligation(2, $"-{message}")]);
        }

        var warnings = (await market.CloseAsync(Week)).Warnings;
        await deployment.SqlAsync("delete from commitments.failures");

        Assert.StartsWith("message ", warnings[0].Origin);
        Assert.Equal("2 more messages", warnings[20].Origin);
    }

    [Fact]
    public async Task No_close_passes_facts_that_a_service_failed_on_until_they_are_replayed()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "failing");
        var market = await LoadAsync("failing");
        await using (await FailingAsync("allocation", market.Name))
        {
            await outsider.PublishAsync(Enumerable.Range(2, 7).Select(lse => Obligation(lse)));
            var refusal = await Assert.ThrowsAsync<RpcException>(() => market.CloseAsync(Week, withGaps: true));
            Assert.Equal(StatusCode.FailedPrecondition, refusal.StatusCode);
            Assert.Contains("were confirmed but are not stored", refusal.Status.Detail);
            Assert.Equal([FailedMessage.FailedAgain], await ReplayAsync(market));
        }

        Assert.Equal([FailedMessage.Handled], await ReplayAsync(market));
        await market.CloseAsync(Week);
        Assert.Equal(WholeBill, Ledgers.Billed(await market.StatementsAsync()));
    }

    [Fact]
    public async Task A_replayed_parcel_is_followed_to_its_outcome()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "parcels");
        var market = await LoadAsync("parcels");
        await using (await FailingAsync("charges", market.Name))
        {
            var price = new PriceFact
            {
                DeliveryYear = "2025/2026",
                Auction = "BRA",
                Lda = "RTO",
                Price = "300",
            };
            await market.SubmitAsync([new Fact { Prices = price }]);
            await Tools.EventuallyAsync(async () => (await ListAsync(market)).Count > 0, "the parcel has failed");
            Assert.Equal([FailedMessage.FailedAgain], await ReplayAsync(market));
        }

        Assert.Equal([FailedMessage.Handled], await ReplayAsync(market));
        Assert.Empty(await ListAsync(market));
    }

    [Fact]
    public async Task Every_reader_sees_every_message_that_failed_and_those_that_an_older_gateway_left()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "readers");
        var bodies = Enumerable.Range(2, 12).Select(lse => outsider.EventOf(Obligation(lse, "-1")).ToJsonString());
        foreach (var body in bodies)
        {
            await outsider.PublishAsync(body, Broker.ErrorsOf(Broker.Facts));
        }

        var market = deployment.Client("readers");
        var lists = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => ListAsync(market)));
        Assert.All(lists, list => Assert.Equal(12, list.DistinctBy(message => message.Body).Count()));
        Assert.All(lists, list =>
            Assert.Equal(lists[0].Select(one => one.Id).Order(), list.Select(one => one.Id).Order())
        );
    }

    private static Fact Obligation(int lse, string mw = "100") =>
        new()
        {
            Revision = 1,
            Obligations = new()
            {
                Lse = $"L{lse}",
                Zone = "PECO",
                Start = "2025-06-01",
                End = "2026-05-31",
                UcapMw = mw,
            },
        };

    private static async Task PublishLsesAsync(Outsider outsider)
    {
        for (var lse = 2; lse <= 8; lse++)
        {
            await outsider.PublishAsync([Obligation(lse)]);
        }
    }

    private static async Task<FactsQueueStatus> QueueAsync(MarketClient market) =>
        (await market.Market.GetStatusAsync(new MarketRequest { Market = market.Name }, market.Options)).FactsQueue;

    private static Task AwaitClearAsync(MarketClient market) =>
        Tools.EventuallyAsync(
            async () => (await QueueAsync(market)).State == FactsQueueStatus.Clear,
            "the facts queue is clear"
        );

    private static async Task<List<FailedMessage>> ListAsync(MarketClient market) =>
        [.. (await market.Errors.ListErrorsAsync(new ErrorsRequest(), market.Options)).Messages];

    private static async Task<List<string>> ReplayAsync(MarketClient market)
    {
        var reply = await market.Errors.ReplayErrorsAsync(new ErrorsRequest(), market.Options);
        return [.. reply.Messages.Select(message => message.Outcome).Distinct()];
    }

    private async Task<MarketClient> LoadAsync(string name)
    {
        var market = deployment.Client(name);
        await market.SubmitAsync(Generated.Facts(new Scenario(2025).Unit("G", 8, 10).WriteTo));
        await market.CatchUpAsync();
        return market;
    }

    /// <summary>Makes a service fail on every change to a market, as a fault in its code would.</summary>
    private async Task<IAsyncDisposable> FailingAsync(string service, string market)
    {
        var table = $"alter table {service}.journal";
        await deployment.SqlAsync($"{table} add constraint failing check (market <> '{market}') not valid");
        return new Afterwards(() => deployment.SqlAsync($"{table} drop constraint failing"));
    }

    private sealed class Afterwards(Func<Task> undo) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync() => await undo();
    }
}
