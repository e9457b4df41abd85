using System.Text;
using Capsettle.Contracts;
using Capsettle.Platform.Messaging;
using Capsettle.Tests.Billing;
using Capsettle.Tests.Support;
using Google.Protobuf;
using Npgsql;
using RabbitMQ.Client;

namespace Capsettle.Tests.Deployed;

/// <summary>
/// Outbox rows that the broker will not take as they are. They are written as release 0.1.0 leaves them.
/// </summary>
[Collection(nameof(Deployment))]
public class OutboxTests(Deployment deployment)
{
    private static readonly string LongText = new('x', 10_000);

    [Fact]
    public async Task A_statement_or_closing_over_the_brokers_limit_arrives_abridged_with_its_money_whole()
    {
        await using var billing = await Outsider.JoinAsync(deployment, "oversize");
        var statement = new Statement
        {
            Number = 7,
            Difference = "12.00",
            Charges =
            {
                new ChargeTotal { Charge = "deficiency", Difference = "12.00" },
            },
            Lines = { Enumerable.Repeat(new ChargeLine { Resource = LongText }, 1700) },
        };
        var closing = new Closing
        {
            Charged = "12.00",
            Withheld = { Enumerable.Repeat(new Gap { Message = LongText }, 1700) },
        };
        await AddAsync(
            Services.Allocation,
            "oversize",
            Services.Public,
            "oversize.statement.seller",
            EventOf(statement)
        );
        await AddAsync(Services.Allocation, "oversize", Services.Public, "oversize.closing", EventOf(closing));
        await billing.HearUntilAsync(
            () => billing.Data("statement").Any() && billing.Data("closing").Any(),
            "both arrive"
        );

        var heard = billing.Data("statement").First();
        statement.Lines.Clear();
        Assert.Equal(statement, Statement.Parser.ParseJson(heard.ToJsonString()));
        Assert.Equal("lines", (string)heard.Parent!["abridged"]!);

        heard = billing.Data("closing").First();
        Assert.Equal("12.00", (string)heard["charged"]!);
        Assert.Equal(100, heard["withheld"]!.AsArray().Count);
        Assert.Equal("withheld", (string)heard.Parent!["abridged"]!);

        static byte[] EventOf(IMessage data) =>
            CloudEvent.Write(Services.Allocation, data.Descriptor.Name, 1, "oversize", 0, data);
    }

    [Fact]
    public async Task One_result_over_the_brokers_limit_reaches_its_receiver_whole()
    {
        await deployment.ReadyAsync();
        var gaps = Enumerable.Range(0, 1700).Select(i => new Gap { Subject = $"{i}", Message = LongText });
        var result = new Result
        {
            Kind = "bill",
            Key = "G|2025",
            Version = 1,
            Bill = new Bill { Gaps = { gaps } },
        };
        var parcel = new Parcel
        {
            Market = "pieces",
            Sender = Services.Charges,
            Number = 1,
            Results = { result },
        };
        await AddAsync(Services.Charges, "pieces", Services.Allocation, "", parcel.ToByteArray());

        object? stored = null;
        await Tools.EventuallyAsync(
            async () =>
                (
                    stored = await deployment.SqlAsync(
                        "select body from allocation.journal where market = 'pieces' and kind = 'bill'"
                    )
                )
                    is not null,
            "allocation has the bill"
        );
        Assert.Equal(result, Result.Parser.ParseFrom((byte[])stored!));
        await Tools.EventuallyAsync(
            async () => await deployment.SqlAsync("select count(*) from allocation.pieces") is 0L,
            "the pieces are deleted"
        );
    }

    [Fact]
    public async Task Rows_that_the_broker_keeps_refusing_hold_up_no_other_market()
    {
        await using var billing = await Outsider.JoinAsync(deployment, "beside");

        // No topic can be this long. There are more of these rows than the relay takes at once.
        await AddAsync(
            Services.Allocation,
            "stuck",
            Services.Public,
            new string('t', 300),
            Encoding.UTF8.GetBytes("{}"),
            copies: 220
        );
        try
        {
            var market = deployment.Client("beside");
            await market.SubmitAsync(Bench.Corrections(Bench.Facts()));
            await market.CloseAsync(Bench.Week);
            await billing.HearUntilAsync(() => billing.Data("statement").Count() >= 2, "billing has both statements");
            Assert.Equal(
                220L,
                await deployment.SqlAsync("select count(*) from allocation.outbox where market = 'stuck' and sent = 0")
            );
        }
        finally
        {
            await deployment.SqlAsync("delete from allocation.outbox where market = 'stuck'");
        }
    }

    [Fact]
    public async Task A_live_closing_reaches_billing_after_the_broker_has_lost_billings_queue()
    {
        await using var outsider = await Outsider.JoinAsync(deployment, "unbound");
        await outsider.OnChannelAsync(channel => channel.QueueDeleteAsync(Broker.Billing));
        var body = CloudEvent.Write(
            Services.Allocation,
            "Closing",
            1,
            Markets.Live,
            0,
            new Closing { Charged = "12.00" }
        );

        await AddAsync(Services.Allocation, "unbound", Services.Public, "live.closing", body);

        await Tools.EventuallyAsync(
            async () =>
                await deployment.SqlAsync(
                    "select count(*) from allocation.outbox where market = 'unbound' and sent = 0"
                )
                    is 0L,
            "the closing is sent"
        );
        await outsider.OnChannelAsync(async channel =>
            Assert.Equal(body, (await channel.BasicGetAsync(Broker.Billing, autoAck: true))?.Body.ToArray())
        );
    }

    private async Task AddAsync(
        string sender,
        string market,
        string receiver,
        string topic,
        byte[] body,
        int copies = 1
    )
    {
        await using var connection = new NpgsqlConnection($"{deployment.Postgres(sender)};Pooling=false");
        await connection.OpenAsync();
        await using var insert = new NpgsqlCommand(
            $"""
            insert into {sender}.outbox (market, receiver, number, topic, trace, created_at, body)
            select '{market}', '{receiver}', number, '{topic}', '', 0, @body from generate_series(1, {copies}) as number
            """,
            connection
        );
        insert.Parameters.AddWithValue("body", body);
        await insert.ExecuteNonQueryAsync();
    }
}
