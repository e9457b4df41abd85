using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Gateway;
using Capsettle.Gateway.Scratch;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Coordination;
using Capsettle.Platform.Hosting;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Tests.Deployed;

/// <summary>Outbox rows go once they are old and applied. Each MW short is $1,680 a week.</summary>
[Collection(nameof(Deployment))]
public class PruningTests(Deployment deployment)
{
    private static CancellationToken Cancel => TestContext.Current.CancellationToken;

    private static DateTimeOffset NextWeek => DateTimeOffset.UtcNow + OutboxRetention.Kept + TimeSpan.FromMinutes(1);

    [Fact]
    public async Task Only_old_rows_that_were_applied_go_so_a_parcel_that_the_broker_lost_is_still_sent_again()
    {
        await using var bench = await Bench.StartAsync(deployment);
        Assert.Equal(0, await bench.Peers.PruneOutboxesAsync(bench.Market.Name, DateTimeOffset.UtcNow, Cancel));
        var stored = (await bench.Peers.StoredMarketsAsync(prefix: "", Cancel))[bench.Market.Name];
        Assert.Contains(stored, part => part.HasOldOutboxRows(NextWeek));
        var measured = Assert.Single(await bench.Peers.StoredMarketsAsync(bench.Market.Name, Cancel));
        Assert.All(measured, part => Assert.InRange(part.Bytes, part.Entries, 1000 * part.Entries));

        bench.Away = Services.Testing;
        await bench.LoadAsync(WithIcap(7));
        await bench.UntilAParcelWaitsAsync();
        Assert.NotEqual(0, await bench.Peers.PruneOutboxesAsync(bench.Market.Name, NextWeek, Cancel));
        Assert.Equal(Services.Testing, await ReceiversInOutboxesAsync(bench));

        bench.Away = null;
        Assert.Equal(["lse L1 5040.00", "seller S1 5040.00"], await bench.BillAsync());
        Assert.Empty((await bench.StatusAsync()).Doubts);
    }

    [Theory]
    [InlineData(Services.Testing)]
    [InlineData(Services.Allocation)]
    public async Task A_receiver_that_goes_back_behind_pruned_parcels_is_found_and_recovered(string receiver)
    {
        await using var bench = await Bench.StartAsync(deployment);
        var backup = await bench.BackUpAsync();
        await bench.LoadAsync(WithIcap(7));
        await bench.Market.CatchUpAsync();
        await bench.Peers.PruneOutboxesAsync(bench.Market.Name, NextWeek, Cancel);
        Assert.Equal("", await ReceiversInOutboxesAsync(bench));
        await bench.RestartAsync(() => backup.RewindAsync([receiver]));

        var refusal = await Assert.ThrowsAsync<RpcException>(bench.BillAsync);
        Assert.Matches($"{receiver} has lost a parcel .* Run 'capsettle recover'", refusal.Status.Detail);
        Assert.Contains((await bench.StatusAsync()).Doubts, doubt => doubt.Kind == Doubt.Rewound);
        Assert.Equal(0, await bench.Peers.PruneOutboxesAsync(bench.Market.Name, NextWeek, Cancel));

        Assert.NotEmpty((await bench.RecoverAsync()).Doubts);
        Assert.Equal(["lse L1 5040.00", "seller S1 5040.00"], await bench.BillAsync());
    }

    [Fact]
    public async Task Housekeeping_on_SQLite_leaves_only_an_event_that_was_never_sent()
    {
        await using var services = await Embedded.StartAsync(Cancel);
        var market = services.Client(Cancel);
        await market.SubmitAsync(Bench.Corrections(Bench.Facts()));
        var files = await Generated.FilesOf(market);
        var charges = services.Nodes.Single(node => node.Name == Services.Charges);
        await using (var session = await charges.Database.OpenAsync(charges.Name, Cancel))
        {
            for (var number = 1; number <= 450; number++)
            {
                await Outbox.AddAsync(session, Markets.Live, Services.Public, number, "topic", [], at: 0);
            }

            await session.ExecuteAsync("update $.outbox set retry_at = 9e18, sent = number <> 7 where topic <> ''");
        }

        var scratch = new ScratchMarkets(services.Peers, new ScratchPolicy(new Settings(_ => null)));
        await new Housekeeping(services.Peers, scratch, NullLogger.Instance).TidyAsync(NextWeek, Cancel);

        var left = new List<long>();
        foreach (var node in services.Nodes)
        {
            await using var session = await node.Database.OpenAsync(node.Name, Cancel);
            left.AddRange(await session.QueryAsync<long>("select number from $.outbox"));
        }

        Assert.Equal([7], left);
        Generated.AssertSameFiles(files, await Generated.FilesOf(market));
    }

    private static Scenario WithIcap(int mw) => Bench.Facts().Change("capacity", "resource=G", $"icap_mw={mw}");

    private static Task<object?> ReceiversInOutboxesAsync(Bench bench)
    {
        var rows = Services.All.Select(service =>
            $"select receiver from {service}.outbox where market = '{bench.Market.Name}'"
        );
        return bench.SqlAsync(
            $"select coalesce(string_agg(receiver, ' '), '') from ({string.Join(" union ", rows)}) as kept"
        );
    }
}
