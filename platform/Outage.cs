using System.Net.Sockets;
using Npgsql;
using RabbitMQ.Client.Exceptions;

namespace Capsettle.Platform;

/// <summary>Tells a server that is away, which is worth waiting for, from a fault in the work itself.</summary>
public static class Outage
{
    public static bool IsCauseOf(Exception error) =>
        error switch
        {
            // Classes 08, 53, 57 and 58: the connection, the server's resources, a shutdown, its disks. 25P03: a
            // transaction left idle. 25006: a standby.
            PostgresException server => server.IsTransient
                || server.SqlState[..2] is "08" or "53" or "57" or "58"
                || server.SqlState is "25P03" or "25006"
                || IsRefusedLogin(server),
            NpgsqlException or TimeoutException or SocketException or OperationCanceledException => true,
            _ when IsBroker(error) => true,
            _ => error.InnerException is { } inner && IsCauseOf(inner),
        };

    /// <summary>
    /// Whether the database refused the password, or has no such database. At a start that is a wrong setting; later it
    /// is a change under way, and no message's fault.
    /// </summary>
    public static bool IsRefusedLogin(Exception error) =>
        error is PostgresException { SqlState: ['2', '8', ..] or "3D000" };

    public static bool IsReadOnly(Exception error) => error is PostgresException { SqlState: "25006" };

    /// <summary>Libraries wrap it, so the causes are searched too.</summary>
    public static bool IsOutOfMemory(Exception error) =>
        error is OutOfMemoryException || (error.InnerException is { } inner && IsOutOfMemory(inner));

    /// <summary>What a caller is told of an outage. The server's own words can name hosts and roles.</summary>
    public static string Describe(Exception error)
    {
        if (IsReadOnly(error))
        {
            return "The database is read-only.";
        }

        return IsBroker(error) ? "The broker is not reachable." : "The database is not reachable.";
    }

    public static bool IsBroker(Exception error) => error is BrokerUnreachableException or RabbitMQClientException;
}
