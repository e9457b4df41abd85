using System.Text;
using Capsettle.Contracts;
using Capsettle.Platform;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Capsettle.Tests.Support;
using RabbitMQ.Client;

namespace Capsettle.Tests.Deployed;

/// <summary>A server that is there, but refuses or holds up the work.</summary>
[Collection(nameof(Deployment))]
public class ServerLimitTests(Deployment deployment)
{
    private static Fact Price =>
        new()
        {
            Revision = 1,
            Prices = new()
            {
                DeliveryYear = "2030/2031",
                Auction = "BRA",
                Lda = "RTO",
                Price = "1",
            },
        };

    [Fact]
    public void Large_results_go_in_parcels_that_the_broker_takes()
    {
        var bill = new Bill { Lines = { Enumerable.Repeat(new ChargeLine { Seller = new string('S', 110) }, 365) } };
        var results = Enumerable.Range(0, 1200).Select(i => new Result { Key = $"{i}", Bill = bill }).ToList();
        var parcels = Packing.InParcels(results).ToList();
        Assert.Equal(
            results.Select(result => result.Key),
            parcels.SelectMany(parcel => parcel).Select(result => result.Key)
        );
        Assert.All(parcels, parcel =>
            Assert.InRange(new Parcel { Results = { parcel } }.CalculateSize() * 4 / 3, 1 << 20, 8 << 20)
        );
    }

    [Fact]
    public async Task A_subscribers_full_queue_holds_up_neither_other_facts_nor_the_settlement()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "full");
        await outsider.OnChannelAsync(async channel =>
        {
            await channel.QueueDeclareAsync(
                "test.brim",
                durable: true,
                exclusive: false,
                autoDelete: false,
                new Dictionary<string, object?> { ["x-max-length"] = 0, ["x-overflow"] = "reject-publish" }
            );
            await channel.QueueBindAsync("test.brim", Broker.Events, "brimming.verdict");
            await channel.BasicPublishAsync(
                Broker.Facts,
                "",
                mandatory: true,
                new BasicProperties { ReplyTo = "test.brim" },
                Encoding.UTF8.GetBytes("[]")
            );
        });
        try
        {
            await outsider.PublishAsync([Price]);
            await outsider.HearOutcomesAsync();
            Assert.Contains("test.brim refused a receipt", deployment["gateway"].Log);

            // More verdicts than the outbox sends at once.
            var market = deployment.Client("brimming");
            await market.SubmitAsync(
                Enumerable
                    .Range(0, 120)
                    .Select(i => new Fact
                    {
                        Replacements = new()
                        {
                            Id = $"R{i}",
                            Seller = "S1",
                            Resource = "G",
                            SourceType = "resource",
                            Source = "H",
                            UcapMw = "1",
                            Submitted = "2025-06-15",
                        },
                    })
            );
            var facts = new Scenario(2025).Unit("F", 9, 10);
            await market.SubmitAsync(Generated.Facts(facts.WriteTo));
            Assert.Equal((await facts.Settle()).Files["credits.csv"], (await Generated.FilesOf(market))["credits.csv"]);
            Assert.Equal(120L, await UnsentAsync());
        }
        finally
        {
            await outsider.OnChannelAsync(channel => channel.QueueDeleteAsync("test.brim"));
        }

        await Tools.EventuallyAsync(async () => await UnsentAsync() is 0L, "the verdicts are sent");

        Task<object?> UnsentAsync() =>
            deployment.SqlAsync(
                "select count(*) from commitments.outbox where market = 'brimming' and topic <> '' and sent = 0"
            );
    }

    [Theory]
    [InlineData("login", "nologin", "login")]
    [InlineData("standby", "set default_transaction_read_only = on", "reset default_transaction_read_only")]
    public async Task A_database_that_refuses_everything_is_waited_for_and_no_message_is_blamed(
        string market,
        string refuse,
        string mend
    )
    {
        await using var outsider = await Outsider.JoinAsync(deployment, market);
        await deployment.SqlAsync($"alter role commitments {refuse}");
        try
        {
            await deployment.SqlAsync(
                "select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'commitments'"
            );
            var logged = deployment["gateway"].Log.Length;
            await outsider.PublishAsync([Price]);
            await Tools.EventuallyAsync(
                () => Task.FromResult(deployment["gateway"].Log[logged..].Split("Waiting for a service").Length > 2),
                "the gateway has tried twice"
            );
        }
        finally
        {
            await deployment.SqlAsync($"alter role commitments {mend}");
        }

        await outsider.HearOutcomesAsync();
        Assert.Equal(Outcome.Accepted, outsider.Outcomes.First().Status);
    }

    [Fact]
    public async Task A_broker_that_is_short_of_memory_still_shows_its_error_queues()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "alarm");
        await deployment.SqlAsync(
            "alter role commitments nologin; select pg_terminate_backend(pid, 5000) from pg_stat_activity where usename = 'commitments'"
        );
        try
        {
            // The fact is with the gateway before the alarm, and is stored after it, so its receipt blocks that connection.
            await outsider.PublishAsync([Price]);
            await deployment.Servers.RabbitMqCtlAsync("set_vm_memory_high_watermark", "absolute", "1");
            await deployment.SqlAsync("alter role commitments login");
            await Tools.EventuallyAsync(
                async () =>
                    await deployment.SqlAsync("select 1 from commitments.head where market = 'alarm'") is not null,
                "the fact is stored"
            );
            Assert.Equal("None.", (await deployment.RunAsync("errors", "list")).Output.Trim());
        }
        finally
        {
            await deployment.SqlAsync("alter role commitments login");
            await deployment.Servers.RabbitMqCtlAsync("set_vm_memory_high_watermark", "0.4");
        }

        await outsider.HearOutcomesAsync();
    }

    [Fact]
    public async Task The_database_takes_a_markets_lock_back_from_a_replica_that_goes_silent()
    {
        await using var database = new PostgresDatabase(
            $"{(await deployment.ReadyAsync()).Postgres("charges")};Options=-c application_name=ours"
        );
        await using var session = await database.OpenAsync("charges", TestContext.Current.CancellationToken);
        await session.BeginAsync();
        Assert.Equal("2min", await session.ScalarAsync<string>("show idle_in_transaction_session_timeout"));

        // The same, sooner. The replica must take it for an outage, and try its work again.
        var backend = await session.ScalarAsync<int>(
            "set local idle_in_transaction_session_timeout = 1; select pg_backend_pid()"
        );
        await Tools.EventuallyAsync(
            async () => await deployment.SqlAsync($"select 1 from pg_stat_activity where pid = {backend}") is null,
            "the session is ended"
        );
        Assert.True(Outage.IsCauseOf(await Assert.ThrowsAnyAsync<Exception>(session.CommitAsync)));
    }
}
