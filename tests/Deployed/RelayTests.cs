using System.Threading.Channels;
using Capsettle.Charges;
using Capsettle.Contracts;
using Capsettle.Platform.Messaging;
using Capsettle.Platform.Storage;
using Microsoft.Extensions.Logging.Abstractions;

namespace Capsettle.Tests.Deployed;

public sealed class RelayTests : IBus
{
    private readonly Channel<long> sent = Channel.CreateUnbounded<long>();
    private int bytesInHand;
    private int mostInHand;

    [Fact]
    public async Task A_backlog_of_large_parcels_is_relayed_in_order_and_a_few_MiB_at_a_time()
    {
        var cancel = TestContext.Current.CancellationToken;
        await using var database = new SqliteDatabase(SqliteDatabase.InMemory);
        await database.MigrateAsync(Services.Charges, typeof(ChargesModule).Assembly, cancel);
        int[] mebibytes = [3, 3, 3, 1, 1, 6, 3, 3];
        await using (var session = await database.OpenAsync(Services.Charges, cancel))
        {
            foreach (var (number, size) in mebibytes.Index())
            {
                await Outbox.AddAsync(session, Markets.Live, Services.Allocation, number, "", new byte[size << 20], 0);
            }
        }

        using var stop = new CancellationTokenSource();
        var relay = new Outbox(Services.Charges, database, NullLogger.Instance).RelayAsync(this, stop.Token);
        for (var id = 1; id <= mebibytes.Length; id++)
        {
            Assert.Equal(id, await sent.Reader.ReadAsync(cancel));
        }

        await stop.CancelAsync();
        await relay;
        Assert.InRange(mostInHand, 6 << 20, 7 << 20);
    }

    async Task IBus.SendAsync(OutboxMessage message, CancellationToken cancel)
    {
        mostInHand = Math.Max(mostInHand, Interlocked.Add(ref bytesInHand, message.Body.Length));
        sent.Writer.TryWrite(message.Id);
        await Task.Delay(20, cancel);
        Interlocked.Add(ref bytesInHand, -message.Body.Length);
    }
}
