using Capsettle.Allocation.Rules;
using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Grpc.Core;

namespace Capsettle.Tests.Deployed;

/// <summary>One seed of the fault test: a market's facts come in stages, with a close and a fault in each.</summary>
internal sealed class FaultRun(Deployment deployment, int seed, Outsider outsider, StatementAudit audit)
{
    private readonly Random random = new(seed);
    private readonly MarketClient market = deployment.Client(MarketOf(seed));
    private readonly List<Task> calls = [];
    private List<BillingPeriod> periods = [];
    private Backup backup = null!;

    public static string MarketOf(int seed) => $"faults-{seed}";

    public async Task RunAsync()
    {
        var events = Generated.Turbulent(seed);
        periods = PeriodsOf(events);

        // A client waits out an outage only once its server has answered.
        await market.Market.GetStatusAsync(new MarketRequest(), market.Options);
        var half = events.Length / 2;
        await StartUnderOlderRulesAsync(events[..half]);

        var faults = Faults();
        var stages = events[half..].Index().GroupBy(each => each.Index % faults.Length, each => each.Item);
        foreach (var (fault, stage) in faults.Zip(stages))
        {
            await fault([.. stage]);
        }

        await Task.WhenAll(calls);
        await AssertAllIsBilledOnceAsync();
        await AssertNoLostConnectionCameBackAsync();
    }

    /// <summary>
    /// On a slow machine the outages in a row can outlast a client's patience. Every call is safe to repeat.
    /// </summary>
    private static async Task InsistAsync(Func<Task> call)
    {
        try
        {
            await call();
        }
        catch (RpcException away) when (away.StatusCode is StatusCode.Unavailable or StatusCode.Aborted)
        {
            await call();
        }
    }

    /// <summary>Every seed has each of these, in an order of its own.</summary>
    private Func<Fact[], Task>[] Faults()
    {
        Func<Fact[], Task>[] faults =
        [
            KillAsync,
            RestartServerAsync,
            RepeatAsync,
            FreezeAsync,
            QueueBehindACloseAsync,
            RewindAsync,
        ];
        random.Shuffle(faults);
        return faults;
    }

    /// <summary>
    /// A close approves the requests that start in its period, which the embedded run would not know of. So no request
    /// starts in these.
    /// </summary>
    private List<BillingPeriod> PeriodsOf(Fact[] events)
    {
        var year = Generated.YearOf(seed).StartYear + 1;
        var week = Generated.WeekWithoutRequests(events, year);
        return [week, BillingPeriod.Parse($"{year}-06")!, BillingPeriod.Parse($"{year}-08")!];
    }

    private void StartClose()
    {
        var period = periods[random.Next(periods.Count)].Name;
        calls.Add(InsistAsync(() => audit.CloseAsync(period, withGaps: true)));
    }

    private async Task SubmitAsync(IEnumerable<Fact> facts)
    {
        await InsistAsync(async () =>
            Assert.DoesNotContain(await market.SubmitAsync(facts), outcome => outcome.Status == Outcome.Refused)
        );
        audit.Confirm(facts);
    }

    private async Task PublishAsync(Fact[] facts)
    {
        foreach (var batch in facts.Chunk(random.Next(5, 40)))
        {
            await outsider.PublishAsync(batch);
            audit.Confirm(batch);
        }
    }

    /// <summary>Leaves a close, calls and messages under way, for a fault to strike.</summary>
    private async Task StirAsync(Fact[] stage)
    {
        StartClose();
        var quarter = stage.Length / 4;
        calls.AddRange(stage[..quarter].Chunk(20).Select(SubmitAsync));
        await PublishAsync(stage[quarter..]);
        await Task.Delay(random.Next(200), market.Options.CancellationToken);
    }

    /// <summary>The older build makes the first bills, because the current replicas of charges are frozen.</summary>
    private async Task StartUnderOlderRulesAsync(Fact[] facts)
    {
        var isForCharges = facts.ToLookup(fact => FactTable.Of(fact)!.Rule.Owner == Services.Charges);
        var current = deployment.ReplicasOf(Services.Charges);
        await Task.WhenAll(current.Select(host => host.FreezeAsync()));
        try
        {
            await SubmitAsync(isForCharges[false]);
            await Tools.EventuallyAsync(
                async () =>
                {
                    // The frozen replicas hold some parcels, so all are sent until the older one has had them.
                    await SendAgainAsync($"receiver = '{Services.Charges}'");
                    return await deployment.SqlAsync(
                        $"select 1 from charges.journal where market = '{market.Name}' and kind = 'bill'"
                    )
                        is not null;
                },
                "the older build has made bills"
            );
        }
        finally
        {
            await Task.WhenAll(current.Select(host => host.ThawAsync()));
        }

        await SubmitAsync(isForCharges[true]);
        backup = await Backup.TakeAsync(deployment, market.Name);
    }

    private async Task KillAsync(Fact[] stage)
    {
        await StirAsync(stage);
        var victim = deployment.Hosts[random.Next(deployment.Hosts.Count)];
        await victim.KillAsync();
        victim.Start();
    }

    /// <summary>Seeds take turns through the three servers, since the broker takes long to start.</summary>
    private async Task RestartServerAsync(Fact[] stage)
    {
        await StirAsync(stage);
        string[] servers = [Servers.Redis, Servers.Postgres, Servers.RabbitMq];
        var server = servers[seed % servers.Length];
        await deployment.Servers.StopAsync(server, crash: random.Next(2) == 0);
        await deployment.Servers.StartAsync(server);
        Assert.True(await outsider.IsBoundAsync(), "The broker has lost a durable binding.");
    }

    /// <summary>Old parcels and events come round again, among the new ones.</summary>
    private async Task RepeatAsync(Fact[] stage)
    {
        await StirAsync(stage);
        await SendAgainAsync($"number % {random.Next(2, 4)} = 0");
    }

    private Task<object?[]> SendAgainAsync(string condition) =>
        Task.WhenAll(
            Services.All.Select(service =>
                deployment.SqlAsync(
                    $"""
                    update {service}.outbox set sent = 0 where id in (
                      select id from {service}.outbox where market = '{market.Name}' and sent = 1 and {condition} for update skip locked)
                    """
                )
            )
        );

    /// <summary>
    /// One of two replicas freezes. In every other seed it stays frozen until the others have done its work, and in
    /// the rest it wakes while they may still be waiting for it.
    /// </summary>
    private async Task FreezeAsync(Fact[] stage)
    {
        await StirAsync(stage);
        var service = random.Next(2) == 0 ? Services.Charges : Services.Allocation;
        var frozen = deployment.ReplicasOf(service)[random.Next(2)];
        await frozen.FreezeAsync();
        try
        {
            StartClose();
            await (seed % 2 == 0 ? calls[^1] : Task.Delay(random.Next(1000), market.Options.CancellationToken));
        }
        finally
        {
            await frozen.ThawAsync();
        }
    }

    /// <summary>
    /// The broker confirms facts that the gateway cannot take yet, and the close is asked for at once.
    /// </summary>
    private async Task QueueBehindACloseAsync(Fact[] stage)
    {
        await deployment["gateway"].FreezeAsync();
        try
        {
            await PublishAsync(stage);
            StartClose();
        }
        finally
        {
            await deployment["gateway"].ThawAsync();
        }
    }

    /// <summary>
    /// Some or all of the schemas go back to the backup, under running services and with parcels on their way. Then the
    /// test does as the manual says: it recovers with billing's copies, and sends every fact again.
    /// </summary>
    private async Task RewindAsync(Fact[] stage)
    {
        StartClose();
        await Task.WhenAll(calls);
        await deployment.ReadyAsync();
        var booked = new List<Statement>();
        await InsistAsync(async () => booked = await audit.RunAsync());
        await outsider.HearUntilAsync(
            () => Delivered().Count >= booked.Count && DeliveredClosings().Count >= audit.ClosingsAudited,
            "billing has every statement and closing"
        );

        // A recovery that is not needed must do no harm. It also gives every service a commit to lose.
        await market.Market.RecoverAsync(
            new RecoverRequest { Market = market.Name, BilledThrough = booked.Count },
            market.Options
        );
        await SubmitAsync(stage);
        var stored = await audit.StoredAsync();
        string[] services = random.Next(2) == 0 ? [.. Services.All] : [Services.All[random.Next(Services.All.Count)]];
        await (random.Next(2) == 0 ? backup.RestoreAsync(services) : backup.RewindAsync(services));

        var refusal = await Assert.ThrowsAsync<RpcException>(() => market.CloseAsync(periods[0].Name, withGaps: true));
        Assert.Contains("capsettle recover", refusal.Status.Detail);
        var order = new RecoverRequest
        {
            Market = market.Name,
            BilledThrough = booked.Count,
            Statements = { Delivered() },
            Closings = { DeliveredClosings() },
        };
        await InsistAsync(() => market.Market.RecoverAsync(order, market.Options).ResponseAsync);

        // A gap's message can quote a fact's origin, so a fact comes again as a publisher would send it: unchanged.
        await SubmitAsync(stored);
    }

    private async Task AssertAllIsBilledOnceAsync()
    {
        await outsider.HearOutcomesAsync();
        Assert.DoesNotContain(outsider.Outcomes, outcome => outcome.Status == Outcome.Refused);
        var embedded = await Generated.Market(seed).Settle();
        Generated.AssertSameFiles(embedded.Files, await Generated.FilesOf(market));

        foreach (var period in periods)
        {
            Assert.Empty((await audit.CloseAsync(period.Name, withGaps: false)).Gaps);
        }

        var statements = await audit.RunAsync();
        Assert.NotEmpty(statements);
        Assert.All(periods, period =>
            Assert.Equal(
                Ledgers.Owed(embedded, row => period.Bills(row["charge"].To<Charge>(), DateOnly.Parse(row["date"]))),
                Ledgers.Billed(statements.Where(statement => statement.Period == period.Name))
            )
        );

        // The broker may deliver a statement again, but only as the same event.
        await outsider.HearUntilAsync(() => Delivered().Count >= statements.Count, "billing has every statement");
        Assert.Equal(statements, Delivered());
        Assert.Empty((await market.Errors.ListErrorsAsync(new ErrorsRequest(), market.Options)).Messages);

        // The older build wrote first, and never after the newer one.
        var versions = await deployment.SqlAsync(
            $"select string_agg(rules_version::text, ' ' order by number) from charges.commits where market = '{market.Name}'"
        );
        Assert.Matches($"^({RulesVersion.Current - 1} )+({RulesVersion.Current} ?)+$", (string)versions!);
    }

    /// <summary>A service replaces the bus that lost its broker. The old one must not read beside the new.</summary>
    private Task AssertNoLostConnectionCameBackAsync() =>
        outsider.OnChannelAsync(async channel =>
            Assert.InRange(await channel.ConsumerCountAsync(ParcelBus.QueueOf(Services.Elcc)), 0u, 1u)
        );

    private List<Closing> DeliveredClosings() =>
        [.. outsider.Data("closing").Select(data => Closing.Parser.ParseJson(data.ToJsonString())).Distinct()];

    private List<Statement> Delivered() =>
        [
            .. outsider
                .Heard.Where(heard => (string)heard["type"]! == "capsettle.v1.statement")
                .DistinctBy(heard => heard.ToJsonString())
                .Select(heard => Statement.Parser.ParseJson(heard["data"]!.ToJsonString()))
                .OrderBy(statement => statement.Number),
        ];
}
