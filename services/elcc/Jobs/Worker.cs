using Capsettle.Platform.Nodes;
using Microsoft.Extensions.Logging;

namespace Capsettle.Elcc.Jobs;

/// <summary>Every replica works on the oldest unfinished study, so all of them share it, and studies end in the order in which they were started.</summary>
internal static partial class Worker
{
    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(250),
        AfterFault = TimeSpan.FromSeconds(2);

    public static async Task RunAsync(Node node, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            var pause = LookAgain;
            try
            {
                while (await OldestAsync(node, stop) is [var (market, id)])
                {
                    using var shift = new Shift(node, market, id, stop);
                    await shift.WorkAsync();
                }
            }
            catch (Exception error)
            {
                if (!stop.IsCancellationRequested)
                {
                    node.Log.StudiesPaused(error.Message);
                }

                pause = AfterFault;
            }

            await Task.Delay(pause, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Work on studies was interrupted, and will be tried again: {Cause}")]
    public static partial void StudiesPaused(this ILogger log, string cause);

    [LoggerMessage(LogLevel.Error, "Study {Id} of market {Market} met a fault")]
    public static partial void StudyFaulted(this ILogger log, Exception error, string id, string market);

    private static async Task<List<(string Market, string Id)>> OldestAsync(Node node, CancellationToken stop)
    {
        await using var session = await node.Database.OpenAsync(node.Name, stop);
        return await session.QueryAsync<(string, string)>(
            $"select market, id from $.studies where {StudyStore.Unfinished} order by started_at, market, number limit 1"
        );
    }
}
