using Capsettle.Contracts;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;

namespace Capsettle.Platform.Coordination;

/// <summary>The SQL of turns. Every replica of allocation sees the same ones.</summary>
internal sealed class TurnStore(Node node)
{
    /// <summary>
    /// Takes or prolongs a turn, and says whether the other side has none. A turn is committed before the others are
    /// looked at, so of two that race at least one sees the other.
    /// </summary>
    public async Task<bool> TakeAsync(TurnRequest turn, CancellationToken cancel)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var values = new
        {
            turn.Id,
            market = Markets.OrLive(turn.Market),
            isClose = turn.IsClose ? 1 : 0,
            now,
            endsAt = now + (long)Turn.Lease.TotalMilliseconds,
        };
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await session.ExecuteAsync(
            "insert into $.turns values (@Id, @market, @isClose, @endsAt) on conflict (id) do update set ends_at = @endsAt",
            values
        );
        var others = await session.ScalarAsync<long>(
            "select count(*) from $.turns where market = @market and is_close <> @isClose and ends_at > @now",
            values
        );
        if (others > 0 && !turn.Insists)
        {
            await DeleteAsync(session, turn);
        }

        return others == 0;
    }

    public async Task EndAsync(TurnRequest turn, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await DeleteAsync(session, turn);
    }

    /// <summary>Turns whose holders died go with it.</summary>
    private static Task<int> DeleteAsync(Session session, TurnRequest turn) =>
        session.ExecuteAsync(
            "delete from $.turns where id = @Id or ends_at < @now",
            new { turn.Id, now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() }
        );
}
