using Microsoft.Extensions.Logging;
using Npgsql;

namespace Capsettle.Platform.Storage;

/// <summary>
/// Frees the locks of a replica that froze in mid-commit. Each process runs one statement every second on a connection
/// of its own, and that statement ends the transactions of any process whose pulse has stopped. A time-out could not
/// tell a frozen replica from one with much to recompute.
/// </summary>
internal sealed class Pulse : IDisposable
{
    private const string EndFrozenTransactions = """
        select count(pg_terminate_backend(pid)) from pg_stat_activity
        where usename = current_user and application_name || ' pulse' in (
          select application_name from pg_stat_activity
          where usename = current_user and application_name like 'capsettle % pulse'
          group by application_name having max(state_change) < now() - interval '6 seconds')
        """;

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly TaskCompletionSource stop = new();

    public Pulse(string connectionString, string processName, ILogger log)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString)
        {
            ApplicationName = $"{processName} pulse",
            Pooling = false,
            CommandTimeout = 5,
        };

        // It has a thread of its own, so that it beats however busy the thread pool is.
        new Thread(() => Beat(settings.ToString(), log)) { IsBackground = true }.Start();
    }

    public void Dispose() => stop.TrySetResult();

    private void Beat(string connectionString, ILogger log)
    {
        do
        {
            try
            {
                using var connection = new NpgsqlConnection(connectionString);
                connection.Open();
                using var command = new NpgsqlCommand(EndFrozenTransactions, connection);
                do
                {
                    if (command.ExecuteScalar() is long and > 0)
                    {
                        log.FrozenReplica();
                    }
                } while (!stop.Task.Wait(Interval));
            }
            catch (Exception error) when (error is NpgsqlException or OutOfMemoryException || Outage.IsCauseOf(error))
            {
                // The health check reports a database that is away. The pulse only has to connect again.
            }
        } while (!stop.Task.Wait(Interval));
    }
}
