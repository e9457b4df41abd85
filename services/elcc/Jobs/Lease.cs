using Capsettle.Elcc.Engine;
using Capsettle.Platform.Nodes;
using Capsettle.Platform.Storage;

namespace Capsettle.Elcc.Jobs;

/// <summary>
/// One worker's hold on its chunks of one study. It only spares others the same work: a chunk's outcome is the same
/// whoever simulates it, so a lease that is wrongly taken for lost costs time and nothing else. Every call is safe to repeat.
/// </summary>
internal sealed class Lease(Node node, string market, string id)
{
    public static readonly TimeSpan Length = TimeSpan.FromSeconds(10);

    private const string Study = "market = @market and id = @id";

    private readonly string worker =
        $"{Environment.MachineName}:{Environment.ProcessId}:{Guid.NewGuid().ToString("N")[..6]}";

    private long Now => node.Clock.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Takes or extends the lease, and shows how far this worker is if no other is further. False once the study has ended.</summary>
    public Task<bool> RenewAsync(Place place, CancellationToken cancel) =>
        WhileRunningAsync(
            session =>
                session.ExecuteAsync(
                    $"""
                    insert into $.study_workers (market, id, worker, lease_until) values (@market, @id, @worker, @until) on conflict (market, id, worker) do update set lease_until = @until;
                    update $.studies set stage = @Stage, pass = @Pass, chunks_done = @ChunksDone where {Study} and (pass < @Pass or (pass = @Pass and chunks_done < @ChunksDone))
                    """,
                    new
                    {
                        market,
                        id,
                        worker,
                        until = Now + (long)Length.TotalMilliseconds,
                        place.Stage,
                        place.Pass,
                        place.ChunksDone,
                    }
                ),
            cancel
        );

    /// <summary>Takes some chunks that no living worker holds, and says how many are done. Null once the study has ended.</summary>
    public async Task<(int[] Mine, int Done)?> ClaimAsync(string pass, int most, CancellationToken cancel)
    {
        (int[] Mine, int Done)? claim = null;
        await WhileRunningAsync(
            async session =>
            {
                var taken = await session.QueryAsync<(long Chunk, long Done)>(
                    $"""
                    select chunk, cast(case when outcome is null then 0 else 1 end as bigint) from $.study_chunks where {Study} and pass = @pass
                    and (outcome is not null or worker in (select worker from $.study_workers where {Study} and lease_until > @Now and worker <> @worker))
                    """,
                    new
                    {
                        market,
                        id,
                        pass,
                        worker,
                        Now,
                    }
                );
                int[] mine =
                [
                    .. Enumerable.Range(0, Round.Chunks).Except(taken.Select(row => (int)row.Chunk)).Take(most),
                ];
                await session.ExecuteAsync(
                    "insert into $.study_chunks (market, id, pass, chunk, worker) values (@market, @id, @pass, @chunk, @worker) on conflict (market, id, pass, chunk) do update set worker = @worker",
                    Array.ConvertAll(mine, chunk => new
                    {
                        market,
                        id,
                        pass,
                        chunk,
                        worker,
                    })
                );
                claim = (mine, taken.Count(row => row.Done == 1));
            },
            cancel
        );
        return claim;
    }

    public Task<bool> SaveAsync(string pass, ChunkOutcome[] outcomes, CancellationToken cancel)
    {
        var rows = Array.ConvertAll(outcomes, outcome => new
        {
            market,
            id,
            pass,
            worker,
            chunk = outcome.Chunk,
            json = StudyJson.Write(outcome),
        });
        return WhileRunningAsync(
            async session =>
            {
                var saved = await session.ExecuteAsync(
                    $"update $.study_chunks set outcome = @json, worker = @worker where {Study} and pass = @pass and chunk = @chunk and outcome is null",
                    rows
                );
                await session.ExecuteAsync(
                    $"update $.study_workers set chunks = chunks + @saved where {Study} and worker = @worker",
                    new
                    {
                        market,
                        id,
                        worker,
                        saved,
                    }
                );
            },
            cancel
        );
    }

    public async Task<List<string>> OutcomesAsync(string pass, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        return await session.QueryAsync<string>(
            $"select outcome from $.study_chunks where {Study} and pass = @pass and outcome is not null",
            new
            {
                market,
                id,
                pass,
            }
        );
    }

    /// <summary>Frees its chunks at once, and does not count as lost.</summary>
    public async Task LeaveAsync(CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await session.ExecuteAsync(
            $"update $.study_workers set lease_until = 0 where {Study} and worker = @worker",
            new
            {
                market,
                id,
                worker,
            }
        );
    }

    /// <summary>The update locks the study's row, so workers take turns.</summary>
    private async Task<bool> WhileRunningAsync(Func<Session, Task> work, CancellationToken cancel)
    {
        await using var session = await node.Database.OpenAsync(node.Name, cancel);
        await session.BeginAsync();
        if (
            await session.ExecuteAsync(
                $"update $.studies set state = 'running' where {Study} and {StudyStore.Unfinished}",
                new { market, id }
            ) == 0
        )
        {
            return false;
        }

        await work(session);
        await session.CommitAsync();
        return true;
    }
}

/// <summary>How far a worker has come.</summary>
internal sealed record Place(string Stage, int Pass, int ChunksDone);
