using System.Buffers;
using System.Reflection;
using System.Text.Json.Nodes;
using Capsettle.Platform.Books;
using DbUp;
using DbUp.Sqlite.Helpers;
using Google.Protobuf;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Capsettle.Platform.Storage;

/// <summary>One connection, used in turn. Each service's tables start with its name.</summary>
public sealed class SqliteDatabase : Database
{
    public const string InMemory = ":memory:";

    private readonly SqliteConnection connection;
    private readonly SemaphoreSlim connectionLock = new(1);

    public SqliteDatabase(string path)
    {
        IsDurable = path != InMemory;
        connection = new SqliteConnection(
            new SqliteConnectionStringBuilder
            {
                DataSource = path,
                Pooling = false,
                DefaultTimeout = 2,
            }.ToString()
        );
        try
        {
            connection.Open();
            using var command = connection.CreateCommand();

            // The books in memory assume that no other process writes to the file.
            command.CommandText =
                "pragma locking_mode = exclusive; pragma journal_mode = wal; pragma synchronous = full; begin exclusive; commit;";
            command.ExecuteNonQuery();
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    public override bool IsShared => false;

    public override bool IsDurable { get; }

    internal override string KeyIsAmongSql => "key in (select value from json_each(@keys))";

    public override async Task MigrateAsync(string service, Assembly ownScripts, CancellationToken cancel)
    {
        await using var session = await OpenAsync(service, cancel);
        using var shared = new SharedConnection(connection);
        Upgrade(
            DeployChanges.To.SqliteDatabase(shared).JournalToSqliteTable($"{service}_migrations"),
            "Sqlite",
            $"{service}_",
            ownScripts
        );
    }

    public override async Task<Session> OpenAsync(string service, CancellationToken cancel)
    {
        await connectionLock.WaitAsync(cancel);
        return new Session(connection, $"{service}_", Release, cancel);
    }

    public override async ValueTask DisposeAsync()
    {
        await connectionLock.WaitAsync();
        await connection.DisposeAsync();
        connectionLock.Release();
    }

    /// <summary>A copy of the file is the file, and holds all five journals at one moment.</summary>
    internal override string IsRestoredSql(string commit) => "false";

    internal override object ListOf(IEnumerable<string> keys) =>
        new JsonArray([.. keys.Select(key => JsonValue.Create(key))]).ToJsonString();

    internal override Task InsertAsync(Session session, string table, IEnumerable<object?[]> rows)
    {
        var places = string.Join(", ", rows.First().Select(_ => "?"));
        var sql = session.Sql($"insert into $.{table} values ({places})");
        Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out var prepared));
        using var insert = prepared;
        foreach (var row in rows)
        {
            for (var i = 0; i < row.Length; i++)
            {
                Check(
                    row[i] switch
                    {
                        string text => raw.sqlite3_bind_text(insert, i + 1, text),
                        long number => raw.sqlite3_bind_int64(insert, i + 1, number),
                        _ => raw.sqlite3_bind_null(insert, i + 1),
                    }
                );
            }

            Check(raw.sqlite3_step(insert));
            Check(raw.sqlite3_reset(insert));
        }

        return Task.CompletedTask;
    }

    /// <summary>
    /// SQLite's own calls are used, since a command would look up and bind all eight values again for each of 100,000
    /// rows.
    /// </summary>
    internal override Task AppendAsync(
        Session session,
        string market,
        long seq,
        IReadOnlyList<Entry> entries,
        Stamp stamp
    )
    {
        Check(
            raw.sqlite3_prepare_v2(
                connection.Handle,
                session.Sql("insert into $.journal values (?, ?, ?, ?, ?, ?, ?, ?)"),
                out var prepared
            )
        );
        using var insert = prepared;
        Check(raw.sqlite3_bind_text(insert, 1, market));
        Check(raw.sqlite3_bind_int64(insert, 7, stamp.At));
        Check(raw.sqlite3_bind_text(insert, 8, stamp.By));
        var body = new ArrayBufferWriter<byte>();
        foreach (var entry in entries)
        {
            seq += entry.Length;
            body.ResetWrittenCount();
            entry.Body?.WriteTo(body);
            Check(raw.sqlite3_bind_int64(insert, 2, seq));
            Check(raw.sqlite3_bind_text(insert, 3, entry.Kind));
            Check(raw.sqlite3_bind_text(insert, 4, entry.Key));
            Check(raw.sqlite3_bind_int64(insert, 5, entry.Version));
            Check(raw.sqlite3_bind_blob(insert, 6, body.WrittenSpan));
            Check(raw.sqlite3_step(insert));
            Check(raw.sqlite3_reset(insert));
        }

        return Task.CompletedTask;
    }

    private void Check(int code) => SqliteException.ThrowExceptionForRC(code, connection.Handle);

    private ValueTask Release()
    {
        connectionLock.Release();
        return ValueTask.CompletedTask;
    }
}
