using Capsettle.Contracts;
using Capsettle.Tests.Support;
using StackExchange.Redis;

namespace Capsettle.Tests.Deployed;

[Collection(nameof(Deployment))]
public class FaultTests(Deployment deployment, OlderBuild older) : IClassFixture<OlderBuild>
{
    /// <summary>CAPSETTLE_FAULT_SEEDS names one seed, or a range such as 1-30. A seed fixes the facts and the order of faults, not their timing.</summary>
    public static TheoryData<int> Seeds =>
        (Environment.GetEnvironmentVariable("CAPSETTLE_FAULT_SEEDS") ?? "1-2").Split('-').Select(int.Parse).ToArray()
            is var range
            ? [.. Enumerable.Range(range[0], range[^1] - range[0] + 1)]
            : [];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task Through_crashes_and_repeats_no_cent_is_lost_or_doubled(int seed)
    {
        try
        {
            Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
            await using var outsider = await Outsider.JoinAsync(deployment, FaultRun.MarketOf(seed));
            await older.StartAsync(deployment);
            await using var audit = await StatementAudit.StartAsync(deployment.Client(FaultRun.MarketOf(seed)));
            await new FaultRun(deployment, seed, outsider, audit).RunAsync();
        }
        catch (Exception error)
            when (error is not Xunit.Sdk.SkipException
                && !error.Message.StartsWith("$XunitDynamicSkip$", StringComparison.Ordinal)
            )
        {
            var logs = string.Join(
                '\n',
                deployment.Hosts.Select(host =>
                    $"-- {host.Service}\n{string.Join('\n', host.Log.Split('\n').TakeLast(8))}"
                )
            );
            throw new InvalidOperationException(
                $"Replay with: CAPSETTLE_FAULT_SEEDS={seed} scripts/test --filter Through_crashes\n{logs}",
                error
            );
        }
    }

    [Fact]
    public async Task Without_the_broker_facts_wait_in_the_outbox_and_without_Redis_answers_are_the_same()
    {
        var (market, facts) = ((await deployment.ReadyAsync()).Client("outage"), Generated.Market(3));
        await deployment.Servers.StopAsync(Servers.Redis);
        await deployment.Servers.StopAsync(Servers.RabbitMq);
        try
        {
            Assert.All(await market.SubmitAsync(Generated.Facts(facts.WriteTo)), outcome =>
                Assert.Equal(Outcome.Accepted, outcome.Status)
            );
            var status = await market.Market.GetStatusAsync(new MarketRequest { Market = market.Name }, market.Options);
            Assert.True(status.Services.Single(service => service.Service == Services.Commitments).Progress.Unsent > 0);
            Assert.True(status.Services.Single(service => service.Service == Services.Elcc).Lag > 0);
        }
        finally
        {
            await deployment.Servers.StartAsync(Servers.RabbitMq);
        }

        var prices = new ListRequest { Market = market.Name };
        Generated.AssertSameFiles((await facts.Settle()).Files, await Generated.FilesOf(market));
        Assert.NotEmpty((await market.Commitments.ListPricesAsync(prices, market.Options)).Prices);

        // Once Redis is back, each new version of the prices and obligations is cached there.
        await deployment.Servers.StartAsync(Servers.Redis);
        await using var redis = await ConnectAsync();
        var revision = 1;
        await Tools.EventuallyAsync(
            async () =>
            {
                await market.SubmitAsync([
                    new Fact
                    {
                        Prices = new()
                        {
                            DeliveryYear = "2030/2031",
                            Auction = "BRA",
                            Lda = "RTO",
                            Price = $"{++revision}",
                        },
                    },
                    new Fact
                    {
                        Obligations = new()
                        {
                            Lse = "L",
                            Zone = "PECO",
                            Start = "2030-06-01",
                            End = "2030-06-01",
                            UcapMw = $"{revision}",
                        },
                    },
                ]);
                await market.CatchUpAsync();
                Assert.Equal(
                    $"{revision}.000000",
                    (await market.Commitments.ListPricesAsync(prices, market.Options)).Prices[^1].Price
                );
                await market.Allocation.ListObligationsAsync(new(prices) { Lse = "L" }, market.Options);
                return redis
                        .GetServers()[0]
                        .Keys(pattern: "capsettle:outage:*")
                        .Select(key => key.ToString().Split(':')[2])
                        .Distinct()
                        .Count() == 2;
            },
            "Redis holds prices and obligations"
        );
    }

    private Task<ConnectionMultiplexer> ConnectAsync() =>
        ConnectionMultiplexer.ConnectAsync($"127.0.0.1:{deployment.Servers.Ports[Servers.Redis]},allowAdmin=true");
}
