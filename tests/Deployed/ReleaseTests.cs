using Capsettle.Cli.Settling;
using Capsettle.Contracts;
using Capsettle.Market;
using Capsettle.Platform;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Grpc.Core;
using Microsoft.Data.Sqlite;
using Microsoft.Extensions.Logging.Abstractions;
using Npgsql;

namespace Capsettle.Tests.Deployed;

/// <summary>Two releases meet in one store. The fault test runs a second build itself.</summary>
[Collection(nameof(Deployment))]
public class ReleaseTests(Deployment deployment)
{
    [Fact]
    public async Task Release_0_1_0_may_write_until_newer_rules_have_and_then_takes_the_store_for_away()
    {
        await using var bench = await Bench.StartAsync(deployment);
        var firstReleasesLock = LockOfFirstRelease("charges.head", bench.Market.Name);

        // The market is now as 0.1.0 leaves it. No result will change, and the newer rules must be recorded anyway.
        await bench.RestartAsync(() =>
            bench.SqlAsync($"delete from charges.commits where market = '{bench.Market.Name}'")
        );
        Assert.NotNull(await bench.SqlAsync(firstReleasesLock));

        await bench.Market.CatchUpAsync();
        var refusal = await Assert.ThrowsAsync<PostgresException>(() => bench.SqlAsync(firstReleasesLock));
        Assert.Contains("The store is newer", refusal.MessageText);
        Assert.True(refusal.IsTransient);
    }

    [Fact]
    public async Task Every_commit_records_its_release_and_its_rules()
    {
        await using var bench = await Bench.StartAsync(deployment);
        var release = typeof(Node).Assembly.GetName().Version!.ToString(fieldCount: 3);
        foreach (var service in Services.All)
        {
            var recorded = await bench.SqlAsync(
                $"select string_agg(distinct release || ' ' || rules_version, ', ') from {service}.commits where market = '{bench.Market.Name}'"
            );
            Assert.Equal($"{release} {RulesVersion.Current}", recorded);
        }
    }

    [Fact]
    public async Task A_replica_neither_commits_nor_answers_once_newer_rules_have_written()
    {
        await using var bench = await Bench.StartAsync(deployment);
        var ours = $"where market = '{bench.Market.Name}'";
        await bench.SqlAsync(
            $"update commitments.commits set rules_version = rules_version + 1, release = '9.0.0', written_by = default {ours}"
        );
        var entries = await bench.SqlAsync($"select seq from commitments.head {ours}");

        var refusal = await Assert.ThrowsAsync<UnfitReplicaException>(() =>
            bench.LoadAsync(Bench.Facts().Unit("H", 1, 2))
        );
        Assert.Equal(StatusCode.Unavailable, refusal.StatusCode);
        Assert.Matches($"The store is newer.*release 9.0.0.*rules version {RulesVersion.Current + 1}", refusal.Message);
        Assert.Equal(entries, await bench.SqlAsync($"select seq from commitments.head {ours}"));
        Assert.Contains((await bench.StatusAsync()).Services, service => service.Down == refusal.Message);
    }

    [Fact]
    public async Task No_period_is_closed_while_one_service_has_older_rules()
    {
        await using var bench = await Bench.StartAsync(deployment);
        bench.AfterCall = reply =>
        {
            if (reply is Progress { Service: Services.Testing } progress)
            {
                progress.RulesVersion = 0;
            }
        };

        var refusal = await Assert.ThrowsAsync<RpcException>(() => bench.Market.CloseAsync(Bench.Week, withGaps: true));
        Assert.Matches("testing works under rules version 0.*Finish the upgrade", refusal.Status.Detail);
        Assert.Equal(Doubt.MixedRules, Assert.Single((await bench.StatusAsync()).Doubts).Kind);
        Assert.Empty(await bench.Market.StatementsAsync());
    }

    [Fact]
    public async Task A_file_with_an_unknown_kind_says_that_it_is_newer_and_release_0_1_0_cannot_write_to_it()
    {
        using var scratch = new Scratch();
        var cancel = TestContext.Current.CancellationToken;
        await using (
            var services = await EmbeddedServices.StartAsync(
                Embedded.Modules,
                scratch["market.db"],
                Cache.None,
                TimeProvider.System,
                NullLogger.Instance,
                cancel
            )
        )
        {
            await services.Client(cancel).SubmitAsync(Bench.Corrections(Bench.Facts()));
        }

        await using (var file = new SqliteConnection($"Data Source={scratch["market.db"]};Pooling=false"))
        {
            file.Open();
            var firstReleasesLock = new SqliteCommand(LockOfFirstRelease("commitments_head", Markets.Live), file);
            Assert.Contains(
                "The store is newer",
                Assert.Throws<SqliteException>(firstReleasesLock.ExecuteScalar).Message
            );
            const string NewerEntry = """
                update commitments_head set seq = seq + 1;
                insert into commitments_journal select market, seq, 'tariffs', '', 1, x'', 0, '' from commitments_head
                """;
            new SqliteCommand(NewerEntry, file).ExecuteNonQuery();
        }

        var run = await Run.Of(
            "serve",
            "--database",
            scratch["market.db"],
            "--listen",
            $"127.0.0.1:{Tools.FreePort()}"
        );
        Assert.Equal(1, run.Status);
        Assert.Matches("^error: The store is newer than this program.*unknown kind 'tariffs'", run.Errors);
    }

    /// <summary>The statement with which release 0.1.0 begins every commit.</summary>
    private static string LockOfFirstRelease(string head, string market) =>
        $"insert into {head} as head values ('{market}', 0) on conflict (market) do update set seq = head.seq returning seq";
}
