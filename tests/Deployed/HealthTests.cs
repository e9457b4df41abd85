using Capsettle.Contracts;
using Capsettle.Platform.Access;
using Capsettle.Platform.Books;
using Capsettle.Platform.Calls;
using Capsettle.Platform.Hosting;
using Capsettle.Tests.Access;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Google.Protobuf;
using Grpc.Core;
using Npgsql;

namespace Capsettle.Tests.Deployed;

/// <summary>What looks healthy is healthy, and what is not healthy holds nobody up.</summary>
[Collection(nameof(Deployment))]
public class HealthTests(Deployment deployment)
{
    [Fact]
    public async Task A_replica_is_not_ready_while_its_book_is_unreadable_or_too_large_and_blames_no_fact()
    {
        await (await deployment.ReadyAsync()).SqlAsync("create database unfit");
        var host = deployment.NewReplica(Services.Charges);
        host.Settings["CAPSETTLE_POSTGRES"] = deployment.Postgres(database: "unfit");
        host.Settings["CAPSETTLE_RABBITMQ"] += "none";
        host.Settings["DOTNET_GCHeapHardLimit"] = $"{96 << 20:X}";
        var key = ServiceKey.From(new Settings(_ => Credentials.ServiceKey));
        using var calls = RemoteCalls.ToPeer(Services.Charges, host.Address, key);
        host.Start();
        try
        {
            await host.ReadyAsync("ready");
            await SqlAsync("insert into charges.head values ('live', 1)");
            await AssertUnfitAsync("cannot read its journal");

            await SqlAsync("update charges.head set seq = 0");
            await host.ReadyAsync("ready");

            // 150 MB of text, which takes twice that in memory.
            var large = new Result
            {
                Kind = "listing",
                Listing = new Listing { Resource = new string('x', 1_000_000) },
            };
            await SqlAsync(
                $"""
                insert into charges.journal
                select 'live', n, 'listing', n, 1, '\x{Convert.ToHexString(
                    large.ToByteArray()
                )}', 0, '' from generate_series(1, 150) as n;
                update charges.head set seq = 150
                """
            );
            await AssertUnfitAsync("has run out of memory");
        }
        finally
        {
            await host.KillAsync();
        }

        Task<object?> SqlAsync(string sql) => deployment.SqlAsync(sql, database: "unfit");

        // The gateway waits out Unavailable. Any other failure sends the fact to the error queue.
        async Task AssertUnfitAsync(string cause)
        {
            await Tools.EventuallyAsync(async () => !await host.IsHealthyAsync("ready"), "it is not ready");
            var refusal = await Assert.ThrowsAsync<RpcException>(() =>
                new NodeService.NodeServiceClient(calls.Invoker).SubmitAsync(new SubmitRequest()).ResponseAsync
            );
            Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
            Assert.Contains(cause, refusal.Status.Detail);
        }
    }

    [Fact]
    public async Task A_service_whose_database_is_read_only_is_neither_up_nor_ready()
    {
        await (await deployment.ReadyAsync()).SqlAsync("alter role testing set default_transaction_read_only = on");
        try
        {
            await deployment.SqlAsync(
                "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'testing'"
            );
            Run status = null!;
            await Tools.EventuallyAsync(
                async () =>
                    (status = await deployment.RunAsync("status")).Output.Contains("The database is read-only."),
                "status says so"
            );
            Assert.Equal(1, status.Status);
            Assert.False(await deployment[Services.Testing].IsHealthyAsync("ready"));
        }
        finally
        {
            await deployment.SqlAsync("alter role testing reset default_transaction_read_only");
        }
    }

    [Fact]
    public async Task Status_says_when_it_does_not_know_whether_a_period_is_out_of_date()
    {
        await using var bench = await Bench.StartAsync(deployment);
        Assert.Empty((await bench.StatusAsync()).OutOfDateUnknown);

        var timeOut = new RpcException(new Status(StatusCode.DeadlineExceeded, ""));
        bench.BeforeCall = (_, method) => method == "ListOutOfDate" ? throw timeOut : Task.CompletedTask;
        Assert.NotEmpty((await bench.StatusAsync()).OutOfDateUnknown);
    }

    [Fact]
    public async Task A_caller_who_leaves_in_mid_commit_does_not_cost_the_book()
    {
        await using var bench = await Bench.StartAsync(deployment);
        var charges = bench[Services.Charges];
        var cancel = TestContext.Current.CancellationToken;
        var before = await CommonBookAsync();

        using var caller = new CancellationTokenSource();
        await charges.CommitAsync(
            bench.Market.Name,
            "test",
            async change =>
            {
                await change.RecordAsync([
                    new Result
                    {
                        Kind = "listing",
                        Key = "H",
                        Version = 1,
                        Listing = new(),
                    },
                ]);
                await caller.CancelAsync();
                return true;
            },
            caller.Token
        );
        Assert.Same(before, await CommonBookAsync());

        Task<Book> CommonBookAsync() =>
            charges.ReadAsync(bench.Market.Name, books => books.ReadAsync(null, (Book book) => book), cancel);
    }

    [Fact]
    public async Task A_replica_that_freezes_with_the_markets_lock_loses_the_lock_and_its_turn()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
        var market = (await deployment.ReadyAsync()).Client("frozen");
        await market.SubmitAsync(Bench.Corrections(Bench.Facts()));
        await market.CatchUpAsync();
        var frozen = deployment[Services.Allocation];
        using var calls = RemoteCalls.ToPeer(
            Services.Allocation,
            frozen.Address,
            ServiceKey.From(new Settings(_ => Credentials.ServiceKey))
        );

        // The replica is frozen while it waits for the lock, which then falls to it.
        await using var holder = new NpgsqlConnection($"{deployment.Postgres()};Pooling=false");
        await holder.OpenAsync(market.Options.CancellationToken);
        await new NpgsqlCommand(
            "begin; select from allocation.head where market = 'frozen' for update",
            holder
        ).ExecuteNonQueryAsync(market.Options.CancellationToken);
        _ = new NodeService.NodeServiceClient(calls.Invoker).SubmitAsync(
            new SubmitRequest { Market = market.Name },
            market.Options
        );
        await Tools.EventuallyAsync(
            async () =>
                await deployment.SqlAsync(
                    "select 1 from pg_stat_activity where usename = 'allocation' and wait_event_type = 'Lock'"
                )
                    is not null,
            "the replica waits for the market"
        );
        await frozen.FreezeAsync();
        try
        {
            await holder.CloseAsync();
            Assert.Equal(ClosePeriodResponse.Closed, (await market.CloseAsync(Bench.Week)).Status);
            Assert.Contains("Another replica froze", deployment.ReplicasOf(Services.Allocation)[1].Log);

            // Every other call would go to the frozen replica, and show it as down, if it were still in turn.
            for (var call = 0; call < 4; call++)
            {
                Assert.Equal(0, (await deployment.RunAsync("status", "--market", market.Name)).Status);
            }
        }
        finally
        {
            await frozen.ThawAsync();
        }
    }
}
