using System.Reflection;
using Capsettle.Platform.Books;
using Capsettle.Platform.Hosting;
using DbUp;
using Google.Protobuf;
using Microsoft.Extensions.Logging;
using Npgsql;
using NpgsqlTypes;

namespace Capsettle.Platform.Storage;

/// <summary>Each service has the schema of its own name, which its role owns.</summary>
public sealed class PostgresDatabase(string connectionString) : Database
{
    private readonly NpgsqlDataSource source = NpgsqlDataSource.Create(WithDefaults(connectionString));

    // Names this process's transactions, so that other replicas can hold them against its pulse.
    private readonly string processName = $"capsettle {Guid.NewGuid():N}";

    public override bool IsShared => true;

    public override bool IsDurable => true;

    internal override string KeyIsAmongSql => "key = any(@keys)";

    public override async Task MigrateAsync(string service, Assembly ownScripts, CancellationToken cancel)
    {
        // Replicas that start together take turns. The lock goes with the transaction, even if the process dies.
        await using var session = await OpenAsync(service, cancel);
        if (
            !await session.ScalarAsync<bool>(
                "select exists (select from pg_namespace where nspname = @service)",
                new { service }
            )
        )
        {
            await session.ExecuteAsync($"create schema if not exists {service}");
        }

        await session.BeginAsync();
        await session.ExecuteAsync(
            "set local idle_in_transaction_session_timeout = 0; select pg_advisory_xact_lock(hashtext(@name))",
            new { name = $"capsettle migrate {service}" }
        );

        // A pool would keep this connection open, though nothing uses it again.
        var unpooled = $"{WithDefaults(connectionString)};Pooling=false";
        Upgrade(
            DeployChanges.To.PostgresqlDatabase(unpooled).JournalToPostgresqlTable(service, "migrations"),
            "Postgres",
            $"{service}.",
            ownScripts
        );
    }

    public override async Task<Session> OpenAsync(string service, CancellationToken cancel)
    {
        var connection = await source.OpenConnectionAsync(cancel);
        return new Session(connection, $"{service}.", connection.DisposeAsync, cancel) { OnBegin = PrepareAsync };
    }

    public override ValueTask DisposeAsync() => source.DisposeAsync();

    /// <summary>Starts to show that this process is alive, and to free the locks of replicas that are not.</summary>
    internal Pulse StartPulse(ILogger log) => new(WithDefaults(connectionString), processName, log);

    internal override string IsRestoredSql(string commit) =>
        $"coalesce(not ({commit}.xmin = {commit}.written_by), false)";

    internal override object ListOf(IEnumerable<string> keys) => keys.ToArray();

    internal override async Task InsertAsync(Session session, string table, IEnumerable<object?[]> rows)
    {
        await using var copy = await ((NpgsqlConnection)session.Connection).BeginBinaryImportAsync(
            session.Sql($"copy $.{table} from stdin (format binary)"),
            session.Cancel
        );
        foreach (var row in rows)
        {
            copy.StartRow();
            foreach (var value in row)
            {
                switch (value)
                {
                    case string text:
                        copy.Write(text, NpgsqlDbType.Text);
                        break;
                    case long number:
                        copy.Write(number, NpgsqlDbType.Bigint);
                        break;
                    default:
                        copy.WriteNull();
                        break;
                }
            }
        }

        await copy.CompleteAsync(session.Cancel);
    }

    internal override async Task AppendAsync(
        Session session,
        string market,
        long seq,
        IReadOnlyList<Entry> entries,
        Stamp stamp
    )
    {
        await using var copy = await ((NpgsqlConnection)session.Connection).BeginBinaryImportAsync(
            session.Sql(
                "copy $.journal (market, seq, kind, key, version, body, recorded_at, recorded_by) from stdin (format binary)"
            ),
            session.Cancel
        );
        foreach (var entry in entries)
        {
            seq += entry.Length;
            copy.StartRow();
            copy.Write(market, NpgsqlDbType.Text);
            copy.Write(seq, NpgsqlDbType.Bigint);
            copy.Write(entry.Kind, NpgsqlDbType.Text);
            copy.Write(entry.Key, NpgsqlDbType.Text);
            copy.Write(entry.Version, NpgsqlDbType.Bigint);
            copy.Write(entry.Body?.ToByteArray() ?? [], NpgsqlDbType.Bytea);
            copy.Write(stamp.At, NpgsqlDbType.Bigint);
            copy.Write(stamp.By, NpgsqlDbType.Text);
        }

        await copy.CompleteAsync(session.Cancel);
    }

    private async Task PrepareAsync(Session session)
    {
        // Without this time-out, a replica whose machine vanishes with no other to see its pulse stop would keep its
        // market locked until TCP noticed. It is set in each transaction because a pooler refuses it as a start-up
        // option.
        var readOnly = await session.ScalarAsync<string>(
            $"set local idle_in_transaction_session_timeout = '120s'; set local application_name = '{processName}'; show transaction_read_only"
        );

        // After a failover the pool may hold connections to what is now a standby.
        if (readOnly == "on")
        {
            source.Clear();
        }
    }

    private static string WithDefaults(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder
        {
            MaxPoolSize = 10,
            Timeout = 5,
            CommandTimeout = 120,
            GssEncryptionMode = GssEncryptionMode.Disable,
            TcpKeepAlive = true,
        };
        var refusal = new SettingException(
            $"{Settings.Prefix}POSTGRES is not a connection string such as Host=db;Database=capsettle;Username=charges;Password=..."
        );
        NpgsqlConnectionStringBuilder given;
        try
        {
            given = new NpgsqlConnectionStringBuilder(connectionString);
        }
        catch (ArgumentException)
        {
            throw refusal;
        }

        foreach (var key in given.Keys)
        {
            settings[key] = given[key];
        }

        return string.IsNullOrWhiteSpace(settings.Host) ? throw refusal : settings.ToString();
    }
}
