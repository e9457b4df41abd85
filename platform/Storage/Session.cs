using System.Data.Common;
using Dapper;

namespace Capsettle.Platform.Storage;

/// <summary>
/// A connection to one service's tables. In its SQL, <c>$.journal</c> names the service's own journal.
/// </summary>
public sealed class Session(DbConnection connection, string prefix, Func<ValueTask> release, CancellationToken cancel)
    : IAsyncDisposable
{
    public DbConnection Connection => connection;

    /// <summary>What the database needs done at the start of each transaction.</summary>
    internal Func<Session, Task>? OnBegin { get; init; }

    public DbTransaction? Transaction { get; private set; }

    public CancellationToken Cancel { get; private set; } = cancel;

    /// <summary>Lets the rest of the session's work run to its end, even if its caller leaves.</summary>
    internal void IgnoreCancellation() => Cancel = CancellationToken.None;

    public string Sql(string sql) => sql.Replace("$.", prefix, StringComparison.Ordinal);

    public async Task BeginAsync()
    {
        if (Transaction is not null)
        {
            await Transaction.DisposeAsync();
        }

        Transaction = await connection.BeginTransactionAsync(Cancel);
        if (OnBegin is not null)
        {
            await OnBegin(this);
        }
    }

    /// <summary>A commit is never cancelled: one that was cut short would leave its outcome unknown.</summary>
    public async Task CommitAsync()
    {
        await Transaction!.CommitAsync(CancellationToken.None);
        await Transaction.DisposeAsync();
        Transaction = null;
    }

    /// <summary>For SQL that holds its own values, which Dapper would otherwise remember for ever.</summary>
    internal Task<int> ExecuteOnceAsync(string sql, object values) =>
        connection.ExecuteAsync(
            new CommandDefinition(Sql(sql), values, Transaction, flags: CommandFlags.NoCache, cancellationToken: Cancel)
        );

    public Task<int> ExecuteAsync(string sql, object? values = null) => connection.ExecuteAsync(Command(sql, values));

    public Task<T?> ScalarAsync<T>(string sql, object? values = null) =>
        connection.ExecuteScalarAsync<T>(Command(sql, values));

    public async Task<List<T>> QueryAsync<T>(string sql, object? values = null) =>
        (await connection.QueryAsync<T>(Command(sql, values))).AsList();

    public Task<DbDataReader> ReadAsync(string sql, object? values = null) =>
        connection.ExecuteReaderAsync(Command(sql, values));

    public async ValueTask DisposeAsync()
    {
        try
        {
            if (Transaction is not null)
            {
                await Transaction.DisposeAsync();
            }
        }
        finally
        {
            await release();
        }
    }

    private CommandDefinition Command(string sql, object? values) =>
        new(Sql(sql), values, Transaction, cancellationToken: Cancel);
}
