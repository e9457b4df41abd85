using Capsettle.Allocation.Rules;
using Capsettle.Contracts;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using StackExchange.Redis;

namespace Capsettle.Tests.Deployed;

[Collection(nameof(Deployment))]
public class FaultTests(Deployment deployment)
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
            await RunAsync(seed);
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
                await market.Allocation.ListObligationsAsync(prices, market.Options);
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

    /// <summary>On a slow machine the outages in a row can outlast a client's patience. Every call is safe to repeat.</summary>
    private static async Task InsistAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (Grpc.Core.RpcException away) when (away.StatusCode == Grpc.Core.StatusCode.Unavailable)
        {
            await call();
        }
    }

    private Task<ConnectionMultiplexer> ConnectAsync() =>
        ConnectionMultiplexer.ConnectAsync($"127.0.0.1:{deployment.Servers.Ports[Servers.Redis]},allowAdmin=true");

    private async Task RunAsync(int seed)
    {
        await using var outsider = await Outsider.JoinAsync(deployment, $"faults-{seed}");
        var (random, market, events) = (
            new Random(seed),
            deployment.Client($"faults-{seed}"),
            Generated.Turbulent(seed)
        );
        var periods = PeriodsOf(seed, events);
        var faults = FaultsOf(random, market.Name);
        var calls = new List<Task>();

        // A client waits out an outage only once its server has answered, and a market exists only once it has a fact.
        await market.SubmitAsync(events[..1]);
        foreach (var (fault, stage) in faults.Zip(events.Chunk((events.Length / faults.Length) + 1)))
        {
            // Calls and messages are still under way when the fault strikes.
            var closing = periods[random.Next(periods.Count)].Name;
            calls.Add(InsistAsync(() => market.CloseAsync(closing, withGaps: true)));
            calls.AddRange(
                stage[..(stage.Length / 4)].Chunk(20).Select(batch => InsistAsync(() => market.SubmitAsync(batch)))
            );
            foreach (var batch in stage[(stage.Length / 4)..].Chunk(random.Next(5, 40)))
            {
                await outsider.PublishAsync(batch);
            }

            await Task.Delay(random.Next(300), TestContext.Current.CancellationToken);
            await fault();
        }

        await Task.WhenAll(calls);
        await outsider.HearOutcomesAsync();
        Assert.DoesNotContain(outsider.Outcomes, outcome => outcome.Status == Outcome.Refused);
        var embedded = await Generated.Market(seed).Settle();
        Generated.AssertSameFiles(embedded.Files, await Generated.FilesOf(market));

        foreach (var period in periods)
        {
            Assert.Empty((await market.CloseAsync(period.Name)).Gaps);
        }

        var statements = await market.StatementsAsync();
        Assert.NotEmpty(statements);
        Assert.All(periods, period =>
            Assert.Equal(
                Ledgers.Owed(embedded, row =>
                    period.Bills(
                        Capsettle.Market.Terms.To<Capsettle.Market.Charge>(row["charge"]),
                        DateOnly.Parse(row["date"])
                    )
                ),
                Ledgers.Billed(statements.Where(statement => statement.Period == period.Name))
            )
        );

        // The broker may deliver a statement again, but only as the same event.
        await outsider.HearUntilAsync(() => Delivered().Count >= statements.Count, "billing has every statement");
        Assert.Equal(statements, Delivered());
        Assert.Empty((await market.Errors.ListErrorsAsync(new ErrorsRequest(), market.Options)).Messages);

        List<Statement> Delivered() =>
            [
                .. outsider
                    .Heard.Where(heard => (string)heard["type"]! == "capsettle.v1.statement")
                    .DistinctBy(heard => heard.ToJsonString())
                    .Select(heard => Statement.Parser.ParseJson(heard["data"]!.ToJsonString()))
                    .OrderBy(statement => statement.Number),
            ];
    }

    /// <summary>A close approves the requests that start in its period, which the embedded run would not know of. So no request starts in these.</summary>
    private static List<BillingPeriod> PeriodsOf(int seed, Fact[] events)
    {
        var year = Generated.YearOf(seed).StartYear + 1;
        var starts = events
            .Where(fact => fact.Replacements is not null)
            .Select(fact => DateOnly.Parse(fact.Replacements.Start))
            .ToList();
        var week = Enumerable
            .Range(1, 20)
            .Select(number => BillingPeriod.Parse($"{year}-W{number:D2}")!)
            .First(period => !starts.Exists(period.Days.Contains));
        return [week, BillingPeriod.Parse($"{year}-06")!, BillingPeriod.Parse($"{year}-08")!];
    }

    /// <summary>Every seed has every kind of fault, in an order of its own.</summary>
    private Func<Task>[] FaultsOf(Random random, string market)
    {
        var victims = deployment.Hosts.ToArray();
        random.Shuffle(victims);
        var (crashPostgres, crashBroker, share) = (random.Next(2) == 0, random.Next(2) == 0, random.Next(2, 4));
        Func<Task>[] faults =
        [
            .. victims[..4]
                .Select(host =>
                    (Func<Task>)(
                        async () =>
                        {
                            await host.KillAsync();
                            host.Start();
                        }
                    )
                ),
            () => RestartAsync(Servers.Postgres, crashPostgres),
            () => RestartAsync(Servers.RabbitMq, crashBroker),
            () => RestartAsync(Servers.Redis, crash: true),
            async () =>
            {
                await using var redis = await ConnectAsync();
                await redis.GetServers()[0].FlushAllDatabasesAsync();
            },
            // Old parcels and events come round again, among the new ones.
            .. Enumerable.Repeat<Func<Task>>(
                () =>
                    deployment.SqlAsync(
                        string.Concat(
                            Services.All.Select(service =>
                                $"update {service}.outbox set sent = 0 where market = '{market}' and sent = 1 and number % {share} = 0;"
                            )
                        )
                    ),
                2
            ),
        ];
        random.Shuffle(faults);
        return faults;
    }

    private async Task RestartAsync(string server, bool crash)
    {
        await deployment.Servers.StopAsync(server, crash);
        await deployment.Servers.StartAsync(server);
    }
}
