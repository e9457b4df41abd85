using System.Security.Cryptography;
using System.Text;
using Capsettle.Contracts;
using Capsettle.Elcc.Engine;
using Capsettle.Platform;
using Capsettle.Platform.Nodes;

namespace Capsettle.Elcc.Jobs;

/// <summary>
/// One replica's work on one study. There is no coordinator to lose: each replica follows the whole analysis, which is a pure
/// function of its outcomes, and they share out the chunks of its large rounds. The first to reach the end stores the result.
/// </summary>
internal sealed class Shift(Node node, string market, string id, CancellationToken stop) : IDisposable
{
    // A smaller round is quicker to repeat in each replica than to pass through the database.
    private const int FewestSharedDraws = 2000;

    // A study that takes down every process that tries it must not be tried for ever.
    private const int MostLostWorkers = 10;

    private static readonly int Threads = Environment.ProcessorCount,
        ChunksAtOnce = Math.Max(8, Threads);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMilliseconds(500),
        LookAgain = TimeSpan.FromMilliseconds(100);

    private readonly Lease lease = new(node, market, id);
    private readonly CancellationTokenSource over = CancellationTokenSource.CreateLinkedTokenSource(stop);
    private readonly Lock gate = new();
    private volatile Place place = new("", 0, 0);

    public async Task WorkAsync()
    {
        if (!await lease.RenewAsync(place, stop))
        {
            return;
        }

        var beating = BeatAsync();
        try
        {
            var (state, cause, report) = await TryAsync();
            await PatientlyAsync(cancel =>
                node.CommitAsync(
                    market,
                    node.Name,
                    change => StudyStore.EndAsync(change, id, state, cause, report),
                    cancel
                )
            );
        }
        catch (Exception) when (over.IsCancellationRequested)
        {
            // It was cancelled, or finished by another replica, or this one is stopping.
        }
        finally
        {
            await over.CancelAsync();
            await beating.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            using var limit = new CancellationTokenSource(Lease.Length);
            await lease.LeaveAsync(limit.Token);
        }
    }

    public void Dispose() => over.Dispose();

    /// <summary>It names the build too, so that during an upgrade no replica takes an outcome from another engine.</summary>
    private static string NameOf(Round round) =>
        $"{round.Number}-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{typeof(Simulator).Module.ModuleVersionId}{StudyJson.Write(round)}")), 0, 8)}";

    private async Task<(string State, string Cause, StudyReport? Report)> TryAsync()
    {
        var (job, order) = await PatientlyAsync(cancel =>
            StudyStore.ReadAsync(
                node,
                market,
                async store => (await store.JobAsync(id), await store.OrderAsync(id)),
                cancel
            )
        );
        if (job.Workers.Count(worker => worker.State == "lost") >= MostLostWorkers)
        {
            return (
                StudyJob.Failed,
                $"{MostLostWorkers} workers were lost while running it. It may need more memory than the service has.",
                null
            );
        }

        try
        {
            var run = order.Begin();
            var simulator = new Simulator(run.Modelled);
            while (run.Round() is { } round)
            {
                place = new(round.Stage, round.Number, 0);
                run.Complete(
                    round.Draws() < FewestSharedDraws
                        ? await SimulateAsync(simulator, round, [.. Enumerable.Range(0, Round.Chunks)])
                        : await ShareAsync(simulator, round)
                );
            }

            return (StudyJob.Done, "", run.Report());
        }
        catch (StudyException refused)
        {
            return (StudyJob.Failed, Refusals.Cause(refused), null);
        }
        catch (Exception error) when (error is not OperationCanceledException && !over.IsCancellationRequested)
        {
            node.Log.StudyFaulted(error, id, market);
            return (
                StudyJob.Failed,
                Refusals.Brief($"The service met a fault, which its log describes: {error.Message}"),
                null
            );
        }
    }

    private async Task<IEnumerable<ChunkOutcome>> ShareAsync(Simulator simulator, Round round)
    {
        var pass = NameOf(round);
        while (await PatientlyAsync(cancel => lease.ClaimAsync(pass, ChunksAtOnce, cancel)) is var (mine, done))
        {
            place = place with { ChunksDone = done };
            if (mine.Length > 0)
            {
                var outcomes = await SimulateAsync(simulator, round, mine);
                await PatientlyAsync(cancel => lease.SaveAsync(pass, outcomes, cancel));
            }
            else if (done < Round.Chunks)
            {
                await Task.Delay(LookAgain, over.Token);
            }
            else if (
                await PatientlyAsync(cancel => lease.OutcomesAsync(pass, cancel)) is { Count: Round.Chunks } stored
            )
            {
                return stored.Select(StudyJson.Read<ChunkOutcome>);
            }
        }

        await over.CancelAsync();
        throw new OperationCanceledException(over.Token);
    }

    /// <summary>On a thread of its own, so that the pool keeps one for heartbeats and calls.</summary>
    private Task<ChunkOutcome[]> SimulateAsync(Simulator simulator, Round round, int[] chunks) =>
        Task.Factory.StartNew(
            () => simulator.Run(round, chunks, Threads, CountChunk, over.Token),
            over.Token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private void CountChunk()
    {
        lock (gate)
        {
            place = place with { ChunksDone = place.ChunksDone + 1 };
        }
    }

    private async Task BeatAsync()
    {
        try
        {
            do
            {
                await Task.Delay(Heartbeat, over.Token);
            } while (await PatientlyAsync(cancel => lease.RenewAsync(place, cancel)));
        }
        finally
        {
            await over.CancelAsync();
        }
    }

    /// <summary>Waits out a database that is away, and so keeps the work in hand.</summary>
    private async Task<T> PatientlyAsync<T>(Func<CancellationToken, Task<T>> call)
    {
        while (true)
        {
            try
            {
                return await call(over.Token);
            }
            catch (Exception error) when (Outage.IsCauseOf(error) && !over.IsCancellationRequested)
            {
                node.Log.Waiting("the database", error.Message);
                await Task.Delay(Heartbeat, over.Token);
            }
        }
    }
}
